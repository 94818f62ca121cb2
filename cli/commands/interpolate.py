"""karnama interpolate"""

from argparse import Namespace
from pathlib import Path

from ...common.settings.employment import METHODS
from ..arguments import Commands, add_command, add_config, add_out
from ..output import report_findings, say, write_csv

MOST_FINDINGS = 30


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "interpolate",
        interpolate,
        "estimate employment by sector in the years between benchmarks, with 90 percent bands",
        "karnama interpolate sectors.csv --out employment.csv --choices-out choices.csv",
        "karnama interpolate sectors.csv --out employment.csv --method monotone_spline",
    )
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="columns sector, year, employed (blank between benchmarks), then any indicators, and any of "
        "employed_total, employed_ilo, employed_pct.GROUP and employed.GROUP",
    )
    add_out(parser)
    parser.add_argument(
        "--method",
        type=_method,
        choices=METHODS,
        metavar="M",
        help=f"{', '.join(METHODS)} (default: as in the settings, else auto)",
    )
    parser.add_argument("--total-out", type=Path, metavar="CSV", help="also write the sum over sectors, with its band")
    parser.add_argument("--choices-out", type=Path, metavar="CSV", help="also write what auto chose, and why")
    add_config(parser)


def _method(given: str) -> str:
    return given.lower().replace("-", "_")


def interpolate(args: Namespace) -> int:
    from ...common.errors import DataError, UsageError
    from ...common.settings import load_settings
    from ...models import employment
    from ...tasks.adapters.employment_columns import split_aggregates
    from ...tasks.adapters.employment_file import read_sectors

    outs = [path.resolve() for path in (args.out, args.total_out, args.choices_out) if path]
    if len(set(outs)) < len(outs):
        raise UsageError("--out, --total-out and --choices-out must name different files")
    settings = load_settings(args.config).employment
    if args.method:
        settings = settings.model_copy(update={"method": args.method})
    given = read_sectors(args.file, settings)
    for line in given.notes:
        say(f"note: {line}")
    for line in given.warnings:
        say(f"warning: {line}")
    try:
        sectors, aggregates = split_aggregates(given, settings)
        result = employment.interpolate(
            sectors, settings, series=given.series, total=given.total, aggregates=aggregates
        )
    except DataError as error:
        raise DataError(f"{args.file}: {error}") from None

    findings = sorted(result.findings, key=lambda finding: finding.check == "method_applies")
    report_findings(findings[:MOST_FINDINGS])
    if len(findings) > MOST_FINDINGS:
        say(f"and {len(findings) - MOST_FINDINGS} more; the column method shows every stand-in")
    for frame, out in (
        (result.by_sector, args.out),
        (result.total, args.total_out),
        (result.choices, args.choices_out),
    ):
        if out:
            write_csv(frame, out, inputs=(args.file, args.config))
    return 0
