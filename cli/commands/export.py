"""karnama export"""

from argparse import Namespace
from pathlib import Path

from ..arguments import Commands, add_command, add_lake, add_version, table_name


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "export",
        run,
        "write tables as CSV, Excel, Parquet or Stata files",
        "karnama export --out results.xlsx",
        "karnama export core.heis_persons core.heis_jobs --format stata --out microdata",
    )
    parser.add_argument(
        "tables", type=table_name, nargs="*", metavar="TABLE", help="default: every results table, and no microdata"
    )
    parser.add_argument("--out", type=Path, default=Path("export"), help="a folder or a file (default: export)")
    parser.add_argument("--format", choices=("csv", "xlsx", "parquet", "stata"), help="default: as --out ends, or csv")
    add_lake(parser)
    add_version(parser)


def run(args: Namespace) -> int:
    from ...data_lake.export import export
    from ...data_lake.lake import Lake

    for path in export(Lake(args.lake), args.tables, args.out, args.format, args.version):
        print(path)
    return 0
