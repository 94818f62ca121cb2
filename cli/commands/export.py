"""karnama export"""

import sys
from argparse import Namespace
from pathlib import Path

from ..arguments import Commands, add_command, add_config, add_lake, add_version, table_name


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "export",
        run,
        "write whole tables as CSV, Excel, Parquet or Stata files, for use inside the office",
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
    add_config(parser)


def run(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...data_lake.export import export
    from ...data_lake.lake import Lake

    minimum = load_settings(args.config).report.min_respondents
    exported = export(Lake(args.lake), args.tables, args.out, args.format, args.version, minimum)
    for path in exported.files:
        print(path)
    if exported.microdata:
        print(f"Warning: {', '.join(exported.microdata)}: records of single people or households.", file=sys.stderr)
    if exported.confidential_rows:
        print(
            f"Warning: {exported.confidential_rows:,} rows are marked confidential: they rest on fewer than {minimum} "
            "respondents, or would give such a figure back. `karnama publish` writes what may leave the office.",
            file=sys.stderr,
        )
    return 0
