"""karnama demo"""

import shlex
from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ..arguments import Commands, add_command
from ..output import say


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "demo", run, "write a synthetic inbox and refresh a lake from it", "karnama demo --dir karnama-demo"
    )
    parser.add_argument("--dir", type=Path, default=Path("karnama-demo"), help="where (default: karnama-demo)")
    parser.add_argument("--scale", type=float, default=1, metavar="N", help="multiplies the samples' size (default: 1)")


def run(args: Namespace) -> int:
    from ...demo import write_inbox
    from ..progress import progress_bars
    from ..refreshing import run_refresh

    if not 0 < args.scale <= 100:
        raise UsageError(f"--scale must be above 0 and at most 100, not {args.scale:g}")
    inbox, lake, config = args.dir / "inbox", args.dir / "lake", args.dir / "karnama.toml"
    _refuse_real_data(inbox, lake)
    say(f"Writing a synthetic economy to {inbox}.")
    with progress_bars() as progress:
        write_inbox(inbox, scale=args.scale, progress=progress)
    if not config.exists():
        config.write_text("# Settings for the synthetic demo.\n", encoding="utf-8")
    status = run_refresh(inbox, lake, config, "all")
    say(
        f'All of it is synthetic. Try: karnama query "select * from results.employment" --lake {shlex.quote(str(lake))}'
    )
    return status


def _refuse_real_data(inbox: Path, lake: Path) -> None:
    """Synthetic years must never replace, or mix with, an office's real ones."""
    from ...data_lake.lake import Lake
    from ...readers import passed_over

    real = [p for p in inbox.rglob("*") if p.is_file() and "synthetic" not in p.name.lower() and not passed_over(p)]
    if real:
        raise UsageError(
            f"{inbox} holds files that are not the demo's ({real[0].name}); name another folder with --dir"
        )
    store = Lake(lake)
    states = store.manifest().steps.values() if store.current_version() else ()
    if any(state.good and state.good.files and not all(p.synthetic for p in state.good.parts) for state in states):
        raise UsageError(f"{lake} holds real data; name another folder with --dir")
