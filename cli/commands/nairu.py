"""karnama nairu"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ..arguments import Commands, add_command, add_config, add_out
from ..output import report_findings, write_csv
from ..progress import progress_bars

SERIES = ("gdp_real", "cpi", "unemployment_pct")
OTHER_TABLES = {
    "filtered": "the estimates from the data up to each period",
    "parameters": "the parameters and their standard errors",
    "tests": "the unit-root and residual tests",
    "revisions": "the estimates as years are added one at a time; it fits the model once more for each",
}


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "nairu",
        nairu,
        "estimate the NAIRU, potential output and core inflation from one file",
        "karnama nairu economy.csv --out nairu.csv",
        "karnama nairu economy.csv --last-year 2019 --out nairu.csv --parameters parameters.csv",
    )
    columns = "columns period (1380, 2001 or 2001Q3), gdp_real, cpi and unemployment_pct; a blank is a missing value"
    columns += ". gdp_real_non_oil and usd_free are used if they are there"
    parser.add_argument("file", type=Path, metavar="FILE", help=columns)
    add_out(parser)
    for name, content in OTHER_TABLES.items():
        parser.add_argument(f"--{name}", type=Path, metavar="CSV", help=f"also write {content}")
    parser.add_argument("--first-year", type=int, metavar="YEAR", help="leave out earlier years")
    parser.add_argument("--last-year", type=int, metavar="YEAR", help="leave out later years")
    add_config(parser)


def nairu(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...tasks.adapters.economy_file import read_economy

    outputs = {name: path for name in OTHER_TABLES if (path := getattr(args, name))} | {"smoothed": args.out}
    paths = [path.resolve() for path in (args.file, *outputs.values())]
    if repeated := [path for path in paths if paths.count(path) > 1]:
        raise UsageError(f"{repeated[0].name} is named twice; the input and each output need a file of their own")
    years = {name: year for name in ("first_year", "last_year") if (year := getattr(args, name)) is not None}
    loaded = load_settings(args.config)
    settings = loaded.nairu.model_copy(update=years)
    required = (*SERIES, *(settings.supply_series or ()))
    economy = read_economy(args.file, required, settings.optional_series, loaded.macro)
    report_findings(economy.findings)

    # Only now, so that a file that cannot be read is refused without waiting for statsmodels.
    from ...models.nairu import estimate_nairu

    with progress_bars() as progress:
        revisions = "revisions" in outputs
        result = estimate_nairu(
            economy.data, settings, revisions=revisions, source=economy.origin, rows=economy.rows, progress=progress
        )
    report_findings(result.findings)
    for name, path in outputs.items():
        write_csv(getattr(result, name), path, [args.file, args.config])
    return 0
