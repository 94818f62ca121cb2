"""karnama publish"""

from argparse import Namespace
from pathlib import Path

from ..arguments import Commands, add_command, add_config, add_lake, add_version


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "publish",
        run,
        "write what may leave the office: a yearbook workbook, the report and SDMX files, with thin cells blank",
        "karnama publish --out yearbook-1403",
        "karnama publish --out salnameh --lang fa --version 3",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write into")
    parser.add_argument("--lang", choices=("en", "fa"), default="en", help="English or Persian (default: en)")
    add_lake(parser)
    add_version(parser)
    add_config(parser)


def run(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...data_lake.lake import Lake
    from ...report import write_publication

    minimum = load_settings(args.config).report.min_respondents
    lake = Lake(args.lake)
    for path in write_publication(lake, args.out, version=args.version, lang=args.lang, min_respondents=minimum):
        print(path)
    return 0
