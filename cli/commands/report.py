"""karnama report"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ..arguments import Commands, add_command, add_lake, add_version
from ..output import say


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "report",
        report,
        "write one version of the lake as a self-contained HTML report",
        "karnama report",
        "karnama report --version 3 --lang fa --out version-3.html",
    )
    add_lake(parser)
    add_version(parser)
    parser.add_argument("--lang", choices=("en", "fa"), default="en", help="English or Persian (default: en)")
    parser.add_argument("--out", type=Path, metavar="HTML", help="where to write (default: in the lake)")


def report(args: Namespace) -> int:
    from ...data_lake.lake import Lake
    from ...report import write_report

    lake = Lake(args.lake)
    out = args.out or lake.root / ("report.html" if args.lang == "en" else f"report-{args.lang}.html")
    if out.is_dir():
        raise UsageError(f"{out} is a folder; name a file with --out")
    write_report(lake, out, version=args.version, lang=args.lang)
    say(f"Wrote {out}")
    return 0
