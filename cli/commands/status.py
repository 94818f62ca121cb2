"""karnama status, karnama versions"""

from argparse import Namespace

from ..arguments import Commands, add_command, add_lake, add_version
from ..printing import add_format, print_rows


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "status", status, "show the lake's tables, and any failed or stale step", "karnama status --warnings"
    )
    add_lake(parser)
    add_version(parser)
    parser.add_argument("--warnings", action="store_true", help="also list every warning on the published tables")

    parser = add_command(commands, "versions", versions, "list the lake's versions", "karnama versions --lake lake")
    add_lake(parser)
    add_format(parser)


def status(args: Namespace) -> int:
    from ...data_lake.describe import step_rows, table_rows
    from ...data_lake.lake import Lake

    lake = Lake(args.lake)
    manifest = lake.manifest(args.version)
    snapshot = lake.snapshot(manifest.version)
    print(f"Version {manifest.version} of {lake.root}, published {manifest.created_at}\n")
    tables = [
        (
            table["table_name"],
            table["row_count"],
            _spans(snapshot.years(table["table_name"])),
            ", ".join(mark for mark in ("synthetic", "stale") if table[mark]),
        )
        for table in table_rows(manifest.steps)
        if table["row_count"]
    ]
    print_rows(("table", "rows", "survey years", "marks"), tables)
    steps = step_rows(manifest.steps)
    if troubled := [(step["step"], step["status"], step["message"]) for step in steps if step["status"] != "current"]:
        print()
        print_rows(("step", "status", "why"), troubled)
    count = sum(step["warnings"] for step in steps)
    print(f"\nWarnings: {count}" + ("; --warnings lists them" if count and not args.warnings else ""))
    if count and args.warnings:
        # A warning with no measured effect is about a whole result.
        query = """
            SELECT step, check_name, message FROM meta.checks WHERE published AND NOT passed
            ORDER BY effect_pct DESC NULLS FIRST, step, check_name, message
        """
        with lake.reading(snapshot.select("meta.checks")), snapshot.connect(["meta.checks"]) as connection:
            print_rows(("step", "check", "message"), connection.execute(query).fetchall())
    return 0


def versions(args: Namespace) -> int:
    from ...data_lake.lake import Lake

    lake = Lake(args.lake)
    snapshot = lake.snapshot()
    with lake.reading(snapshot.select("meta.versions")), snapshot.connect(["meta.versions"]) as connection:
        result = connection.execute("FROM meta.versions ORDER BY version")
        columns, rows = [column[0] for column in result.description], result.fetchall()
    kept = lake.versions()
    print_rows([*columns, "readable"], [(*row, row[0] in kept) for row in rows], args.format)
    return 0


def _spans(years: list[int]) -> str:
    """1383-1396, 1399"""
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ", ".join(f"{start}-{end}" if end > start else str(start) for start, end in zip(starts, ends, strict=True))
