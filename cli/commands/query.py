"""karnama query"""

import re
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from ...common.errors import LakeError, UsageError
from ..arguments import Commands, add_command, add_lake, add_version
from ..output import say
from ..printing import add_format, print_rows

MOST_ROWS_IN_A_TABLE = 10_000
# A view takes time to make, so only the tables that a query names get one, unless it may reach others.
_CATALOGUE = re.compile(r"\b(show|pragma|information_schema|duckdb_|pg_|sqlite_|query)", re.I)


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "query",
        run,
        "run SQL on the lake",
        "karnama query \"select * from results.employment where sector = 'agriculture'\"",
        'karnama query "select * from results.labour_indicators" --version 3 --format csv > indicators.csv',
    )
    parser.add_argument("sql", metavar="SQL", help="a query in DuckDB's dialect")
    add_lake(parser)
    add_version(parser)
    add_format(parser)


def run(args: Namespace) -> int:
    import duckdb

    from ...data_lake.describe import table_rows
    from ...data_lake.lake import Lake
    from ...data_lake.tables import declared_tables

    lake = Lake(args.lake)
    manifest = lake.manifest(args.version)
    named = [name for name in declared_tables() if re.search(rf"\b{name.split('.')[1]}\b", args.sql, re.I)]
    # A mistyped name gets DuckDB's suggestion only if the right one is there.
    everything = _CATALOGUE.search(args.sql) or (not named and re.search(r"\w\.[a-z]", args.sql))
    try:
        with lake.connect(manifest.version, None if everything else named) as connection:
            if not connection.extract_statements(args.sql):
                raise UsageError("the query is empty")
            result = connection.execute(args.sql)
            columns = [column[0] for column in result.description or ()]
            rows: Iterator[Any] = chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))
            print_rows(columns, islice(rows, MOST_ROWS_IN_A_TABLE) if args.format == "table" else rows, args.format)
            if next(rows, None):
                say(f"Only the first {MOST_ROWS_IN_A_TABLE:,} rows are shown; --format csv gives them all.")
    except (duckdb.ParserException, duckdb.BinderException, duckdb.CatalogException) as error:
        raise UsageError(str(error)) from None
    except duckdb.Error as error:
        raise LakeError(str(error)) from None
    for state in (state for state in table_rows(manifest.steps) if state["table_name"] in named):
        if state["synthetic"]:
            say(f"note: {state['table_name']} holds synthetic data")
        if state["stale"]:
            say(f"note: {state['table_name']} is stale ({state['stale_reason']})")
    return 0
