"""karnama init"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ..arguments import Commands, add_command
from ..output import say

FOLDERS = {
    "heis": "Household Expenditure and Income Survey releases as SCI names them, and their weight files before 1396",
    "lfs": "Labour Force Survey releases",
    "census": "census samples",
    "macro": "annual, quarterly and monthly series, employment benchmarks and population; see ../examples",
    "accounts": "your own social accounting matrix or supply and use tables",
}


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "init", run, "make an inbox, a commented karnama.toml and example inputs", "karnama init office"
    )
    parser.add_argument("dir", type=Path, metavar="DIR", help="the folder; files already in it are left as they are")


def run(args: Namespace) -> int:
    from ...common.settings.template import settings_template
    from ...demo.examples import example_files

    if args.dir.exists() and not args.dir.is_dir():
        raise UsageError(f"{args.dir} is a file; name a folder, new or old")
    for folder in FOLDERS:
        (args.dir / "inbox" / folder).mkdir(parents=True, exist_ok=True)
    guide = "".join(f"- `{folder}/`: {holds}\n" for folder, holds in FOLDERS.items())
    files = {"karnama.toml": settings_template(), "inbox/README.md": guide}
    # Beside the inbox and not in it, so that synthetic figures reach a lake only on purpose.
    files |= {f"examples/{name}": text for name, text in example_files().items()}
    for name, text in files.items():
        path = args.dir / name
        if path.exists():
            say(f"{path} exists, and is left as it is")
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    say(f"Put SCI's files in {args.dir / 'inbox'}, then run `karnama refresh` in {args.dir}.")
    return 0
