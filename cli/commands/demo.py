"""karnama demo"""

import shlex
from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ...common.options import parse_models
from ..arguments import Commands, add_command
from ..output import say


def register(commands: Commands) -> None:
    summary = "write a synthetic inbox, refresh a lake from it and write the report"
    parser = add_command(commands, "demo", run, summary, "karnama demo --dir karnama-demo")
    parser.add_argument("--dir", type=Path, default=Path("karnama-demo"), help="where (default: karnama-demo)")
    parser.add_argument(
        "--scale", type=float, default=1, metavar="N", help="multiplies the samples' size: 0.05 to 20 (default: 1)"
    )
    parser.add_argument("--models", default="all", metavar="LIST", help="as for refresh (default: all)")


def run(args: Namespace) -> int:
    from ...demo import write_inbox
    from ...demo.config import SETTINGS
    from ..progress import progress_bars
    from ..refreshing import run_refresh

    inbox, lake, config = args.dir / "inbox", args.dir / "lake", args.dir / "karnama.toml"
    parse_models(args.models)
    _refuse_real_lake(lake)
    with progress_bars() as progress:
        write_inbox(inbox, scale=args.scale, progress=progress)
    say(f"Wrote a synthetic economy to {inbox}.")
    if not config.exists():
        config.write_text(SETTINGS, encoding="utf-8")
    elif config.read_bytes() != SETTINGS.encode():
        say(f"{config} is used as it stands. Delete it to get the demo's own settings.")

    status = run_refresh(inbox, lake, config, args.models)
    query = "select * from results.labour_indicators where breakdown = 'all'"
    say(f'All of it is synthetic. Try: karnama query "{query}" --lake {shlex.quote(str(lake))}')
    if (report := lake / "report.html").is_file():
        say(f"Open the report: {report}")
    return status


def _refuse_real_lake(lake: Path) -> None:
    """Synthetic years must never replace, or mix with, an office's real ones."""
    from ...data_lake.lake import Lake

    store = Lake(lake)
    states = store.manifest().steps.values() if store.current_version() else ()
    if any(state.good and state.good.files and not all(p.synthetic for p in state.good.parts) for state in states):
        raise UsageError(f"{lake} holds real data; name another folder with --dir")
