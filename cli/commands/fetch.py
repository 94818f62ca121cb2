"""karnama fetch"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import DataError
from ..arguments import Commands, add_command, add_inbox
from ..output import say


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "fetch",
        run,
        "download Iran's GDP, prices, unemployment and value added from the World Bank",
        "karnama fetch --inbox inbox",
    )
    add_inbox(parser)
    parser.add_argument("--api-url", metavar="URL", help="a mirror to use in place of https://api.worldbank.org/v2")


def run(args: Namespace) -> int:
    from ...data_lake.disk import write_bytes
    from ...readers.world_bank import API, Withdrawn, fetch_series
    from ...readers.world_bank_codes import FETCHED, SERIES
    from ..progress import progress_bars

    with progress_bars() as progress:
        fetched = fetch_series(args.api_url or API, progress)
    if not fetched.series:
        raise DataError(f"no series came, so the inbox is as it was ({next(iter(fetched.faults.values()))})")
    target = args.inbox / FETCHED
    series = (_earlier(target) if fetched.faults and target.exists() else {}) | fetched.series
    for name, fault in fetched.faults.items():
        stays = f"; the {len(series[name])} values fetched earlier stay" if name in series else ""
        say(f"{'warning' if isinstance(fault, Withdrawn) else 'error'}: no value for {name} ({fault}){stays}")
    lines = [f"{name},{year},{value:.15g}\n" for name in SERIES for year, value in series.get(name, {}).items()]
    write_bytes(target.absolute(), "".join(["series,year,value\n", *lines]).encode())
    say(f"Wrote {len(lines):,} values to {target}. Source: World Bank, World Development Indicators (CC BY 4.0).")
    # Trying again may mend an outage, but not a withdrawal.
    return int(not all(isinstance(fault, Withdrawn) for fault in fetched.faults.values()))


def _earlier(file: Path) -> dict[str, dict[int, float]]:
    from ...readers import read_table

    table, series = read_table(file, ("series", "year", "value")), {}
    values = table.numbers("value", required=True).tolist()
    for name, year, value in zip(table.names("series"), table.years("year").tolist(), values, strict=True):
        series.setdefault(name, {})[year] = value
    return series
