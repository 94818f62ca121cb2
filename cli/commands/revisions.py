"""karnama diff, karnama lineage"""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ...common.errors import UsageError
from ..arguments import Commands, add_command, add_lake, add_version, table_name
from ..output import say
from ..printing import add_format, print_rows, printable

if TYPE_CHECKING:
    from ...data_lake.diff import TableDiff

MOST_CAUSES = 8


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "diff",
        diff,
        "show which figures differ between two versions, by how much, and why",
        "karnama diff 3 4",
        "karnama diff 3 4 --table results.labour_indicators --format csv > revisions.csv",
    )
    parser.add_argument("before", type=int, metavar="A", help="the earlier version")
    parser.add_argument("after", type=int, metavar="B", help="the later version")
    parser.add_argument("--table", type=table_name, action="append", help="only this table; may be repeated")
    parser.add_argument(
        "--limit", type=int, default=10, metavar="N", help="figures shown for each table; csv and json list all"
    )
    add_lake(parser)
    add_format(parser)

    parser = add_command(
        commands,
        "lineage",
        lineage,
        "trace a table down to raw file hashes, settings and package versions",
        "karnama lineage results.employment",
    )
    parser.add_argument("table", type=table_name, metavar="TABLE", help="such as results.nairu")
    add_lake(parser)
    add_version(parser)
    add_format(parser)


def diff(args: Namespace) -> int:
    from ...data_lake.diff import diff_versions
    from ...data_lake.lake import Lake

    lake = Lake(args.lake)
    found = diff_versions(lake, args.before, args.after, args.table)
    if args.format == "table":
        for table in found:
            _show_table(table, max(args.limit, 0))
    else:
        _list_changes(found, args.format)
    if not found:
        say(f"No figure differs between versions {args.before} and {args.after}.")
    elif any(lake.snapshot(version).synthetic for version in (args.before, args.after)):
        say("note: these versions hold synthetic data")
    return 0


def _show_table(table: TableDiff, limit: int) -> None:
    print(f"{table.table}: {table.counts}")
    for cause in table.causes[:MOST_CAUSES]:
        print(f"  cause: {printable(cause)}")
    if table.causes[MOST_CAUSES:]:
        print(f"  and {len(table.causes) - MOST_CAUSES} more causes, which --format csv lists")
    if shown := table.largest(limit) or [change for change in table.changes if change.kind == "changed"][:limit]:
        rows = [(c.where, c.column, c.old, c.new, c.difference, c.difference_pct) for c in shown]
        print_rows(("row", "column", "old", "new", "change", "change_pct"), rows)
    print()


def _list_changes(found: list[TableDiff], style: str) -> None:
    rows = []
    for table in found:
        rows += [
            (table.table, c.kind, c.where, c.column, c.old, c.new, c.difference, c.difference_pct, "; ".join(c.causes))
            for c in table.changes
        ] or [(table.table, "counted", table.counts, None, None, None, None, None, "; ".join(table.causes))]
    print_rows(("table", "kind", "row", "column", "old", "new", "change", "change_pct", "causes"), rows, style)


def lineage(args: Namespace) -> int:
    from ...data_lake.lake import Lake
    from ...data_lake.lineage import History, trace

    if args.table.startswith("meta."):
        raise UsageError(f"{args.table} describes the version itself; name a table of core or results")
    history = History(Lake(args.lake), args.version)
    rows = list(trace(history, args.table))
    if not rows:
        say(f"No step has written {args.table} in version {history.manifest.version}.")
    elif args.format == "table":
        # Steps mostly share their packages, and a reader wants to see those once.
        packages = dict.fromkeys((row["name"], row["value"]) for row in rows if row["kind"] == "package")
        rows = [row for row in rows if row["kind"] != "package"]
        rows += [{"kind": "package", "name": name, "value": value} for name, value in packages]
    columns = ("depth", "step", "kind", "name", "from_step", "value")
    print_rows(columns, [[row.get(column) for column in columns] for row in rows], args.format)
    return 0
