"""karnama tabulate"""

import warnings
from argparse import ArgumentTypeError, Namespace
from pathlib import Path

from ..arguments import Commands, add_command, add_lake, add_version
from ..output import say
from ..printing import add_format, print_rows, printable


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "tabulate",
        run,
        "estimate any table from a survey, with design-based errors",
        'karnama tabulate heis --indicator unemployment_pct --by year,sex,province --where "age < 30" --format csv',
        "karnama tabulate heis --quantile net_spending_rial --at 0.9 --by area --year 1399",
        "karnama tabulate lfs --share job_status --by sex --change 1397,1398",
    )
    parser.add_argument("source", choices=("heis", "lfs", "census"), help="the survey")
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--indicator", metavar="NAME", help="as in results.labour_indicators")
    what.add_argument("--mean", metavar="COLUMN", help="the mean of a column or SQL expression")
    what.add_argument("--total", metavar="COLUMN", help="its weighted sum; --total 1 counts people")
    what.add_argument("--share", metavar="COLUMN", help="per cent who meet a condition, or who have each value")
    what.add_argument("--quantile", metavar="COLUMN", help="its median, or the quantile that --at names")
    parser.add_argument("--at", type=float, metavar="P", help="the quantile, between 0 and 1 (default: 0.5)")
    parser.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="COLUMNS",
        help="columns, sex, area, age_group or 'SQL AS name', with commas",
    )
    parser.add_argument(
        "--where", action="append", default=[], metavar="SQL", help="a condition; the design stays whole"
    )
    when = parser.add_mutually_exclusive_group()
    when.add_argument("--year", type=_years, action="extend", metavar="YEARS", help="with commas (default: all)")
    when.add_argument("--change", type=_years, metavar="FROM,TO", help="test the change between two years")
    parser.add_argument(
        "--per", choices=("person", "household"), help="what is counted (default: households, if the column is theirs)"
    )
    parser.add_argument("--config", type=Path, metavar="FILE", help="settings (default: those of the lake's refresh)")
    add_lake(parser)
    add_version(parser)
    add_format(parser)


def run(args: Namespace) -> int:
    from ...tasks.adapters.open_lake import OpenLake

    passed = ("mean", "total", "share", "quantile", "at", "year", "change", "per", "config")
    where = " AND ".join(f"({one})" for one in args.where) if len(args.where) > 1 else next(iter(args.where), None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the notes repeat them
        rows = OpenLake(args.lake, args.version).tabulate(
            args.source,
            args.indicator,
            by=",".join(args.by),
            where=where,
            **{name: getattr(args, name) for name in passed},
        )
    print_rows(list(rows.columns), rows.astype(object).where(rows.notna(), None).to_numpy().tolist(), args.format)
    for line in rows.attrs["notes"]:
        say(printable(line))
    return 0


def _years(text: str) -> list[int]:
    try:
        return [int(year) for year in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a list of years, such as 1395,1396") from None
