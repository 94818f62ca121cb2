"""karnama inspect"""

from argparse import Namespace
from pathlib import Path

from ..arguments import Commands, add_command, add_config
from ..printing import print_rows, printable


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "inspect",
        run,
        "show what a file is taken for: its series or tables, periods, units, first values, and what is left out",
        "karnama inspect inbox/macro/prices.xlsx",
        "karnama inspect inbox/heis/1399.zip",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="any file, archive or folder that Karnama reads")
    parser.add_argument("--sheet", metavar="NAME", help="only this sheet or table")
    add_config(parser)


def run(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...tasks.adapters.inspection import inspect_file

    parts = inspect_file(args.file, args.sheet, load_settings(args.config))
    for at, part in enumerate(parts):
        print("\n" * bool(at) + printable(part.title))
        if part.rows:
            print()
            print_rows(part.columns, part.rows)
        if part.findings:
            print()
        for finding in part.findings:
            print(f"{'refused' if finding.blocks else finding.severity}: {printable(finding.message)}")
    return int(any(finding.blocks for part in parts for finding in part.findings))
