"""karnama fetch"""

from argparse import Namespace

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
    from ...readers.world_bank import API, fetch_series
    from ..progress import progress_bars

    with progress_bars() as progress:
        series = fetch_series(args.api_url or API, progress)
    lines = [f"{name},{year},{value:.15g}\n" for name, values in series.items() for year, value in values.items()]
    if not lines:
        raise DataError("the World Bank gave no value for Iran; the inbox is as it was")
    if empty := [name for name, values in series.items() if not values]:
        say(f"warning: the World Bank has no value for {', '.join(empty)}")
    target = args.inbox / "macro" / "world_bank.csv"
    write_bytes(target.absolute(), "".join(["series,year,value\n", *lines]).encode())
    say(f"Wrote {len(lines):,} values to {target}. Source: World Bank, World Development Indicators (CC BY 4.0).")
    return 0
