"""karnama report"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ..arguments import Commands, add_command, add_config, add_lake, add_version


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
    add_config(parser)
    parser.add_argument("--lang", choices=("en", "fa"), default="en", help="English or Persian (default: en)")
    parser.add_argument(
        "--out", type=Path, metavar="HTML", help="where to write (default: the lake, or the version's folder in it)"
    )


def report(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...data_lake.lake import Lake
    from ...report import write_report
    from ...tasks.reports import report_path

    lake = Lake(args.lake)
    version = lake.manifest(args.version).version
    out = args.out or report_path(lake, args.lang)
    if not args.out and version != lake.current_version():
        out = lake.version_folder(version) / out.name  # the lake's own report must stay that of the current version
    if out.is_dir() or (out.exists() and out.suffix.lower() not in (".html", ".htm")):
        raise UsageError(f"{out} exists and is no HTML file; name a file such as report.html with --out")
    minimum = load_settings(args.config).report.min_respondents
    write_report(lake, out, version=version, lang=args.lang, min_respondents=minimum)
    print(out)
    return 0
