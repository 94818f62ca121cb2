"""The inbox's macro/ folder: a step for each of its three kinds, so that a revised series leaves the others alone."""

from collections.abc import Iterator
from typing import Any

from ...common.errors import DataError, SetupError
from ...common.findings import note, warning
from ...common.phrases import Phrase
from ...common.settings.macro import MacroSettings
from ...data_lake.lake import Lake
from ...data_lake.tables.macro import EMPLOYMENT_BENCHMARKS, POPULATION, TABLES
from ...readers.strays import named_as_data
from ...readers.text import listed
from ..step import Context, Group, InboxFile, Output, Planning, Skip, Step
from ..unplanned import failing_step
from .population_variants import holds_variants

_COUNTS = (EMPLOYMENT_BENCHMARKS.name, POPULATION.name)
# For each person in the nearest year with a population. A quarter is usual, but either table may be partial.
_FEWEST_EMPLOYED, _MOST_EMPLOYED = 0.002, 5


def plan(planning: Planning) -> Iterator[Step | Skip]:
    by_kind: dict[str, list[InboxFile]] = {}
    for file in sorted(planning.files, key=lambda file: file.name):
        if file.folder != "macro" or planning.remember(file, holds_variants):
            continue
        try:
            found = planning.remember(file, identify)
        except SetupError as error:
            found = {"error": str(error)}
        if "stray" in found:
            yield Skip(f"file-{file.name}", Phrase("to be a table; it was passed over ({why})", why=found["stray"]))
        if "error" in found:
            yield failing_step(f"file-{file.name}", found["error"])
        for kind in found.get("kinds", ()):
            by_kind.setdefault(kind, []).append(file)
    for kind, files in sorted(by_kind.items()):
        args = {"kind": kind} | ({"settings": planning.settings.macro} if kind == "series" else {})
        yield Step(name=f"macro-{kind}", run=ingest, args=args, files=tuple(files))


def identify(file: InboxFile) -> dict[str, Any]:
    """The kinds of table that a file holds, or why it holds none."""
    from ...readers.opening import NotATable
    from ..adapters.macro_layouts import NotMacro, long_tables

    try:
        return {"kinds": sorted({long.kind for long in long_tables(file.path, file.name)[0]})}
    except DataError as error:
        stray = isinstance(error, NotMacro | NotATable) and not named_as_data(file.name)
        return {"stray" if stray else "error": str(error)}


def ingest(context: Context, kind: str, settings: MacroSettings | None = None) -> Output:
    import pandas as pd

    from ..adapters.macro_layouts import long_tables
    from ..adapters.macro_merge import KINDS, drop_replaced, merge
    from ..adapters.macro_rows import typed_rows
    from ..adapters.macro_series import series_tables

    frames, findings = [], []
    for file in context.files:
        tables, passed_over = long_tables(file.path, file.name)
        findings += passed_over
        read = [typed_rows(long) for long in tables if long.kind == kind]
        if not any(len(rows) for rows, _ in read):
            raise DataError(f"{file.name}: has no value in any row")
        frames += [rows.assign(source_file=file.name) for rows, _ in read if len(rows)]
        findings += [finding for _, found in read for finding in found]

    target, previous = KINDS[kind], context.previous
    fresh = pd.concat(frames, ignore_index=True)
    readable = kind != "series" and not any(map(Lake(previous.root).fault_of, previous.parts))
    published = previous.read(target.table.name, target.key) if readable else fresh.iloc[:0]
    standing, without, replaced = drop_replaced(target, fresh, context.files, published)
    rows, merged = merge(target, standing)
    if kind == "series":
        made, derived = series_tables(rows, settings or MacroSettings())
    else:
        made, derived = {target.table.name: rows.rename(columns={"value": target.value})[target.table.column_names]}, []
    return Output(made, findings + replaced + merged + derived, without)


def plan_scale(planning: Planning) -> Iterator[Step]:
    if all(map(planning.lake.has, _COUNTS)):
        yield Step(name="benchmarks-against-population", run=check_scale, reads=_COUNTS)


def check_scale(context: Context) -> Output:
    """A table in thousands that does not say so looks right until it meets one in persons."""
    years = context.lake.sql(f"""
        WITH employed AS (SELECT year, sum(employed) AS employed FROM {EMPLOYMENT_BENCHMARKS.name} GROUP BY year),
             people AS (SELECT year, sum(persons) AS persons FROM {POPULATION.name} GROUP BY year)
        SELECT e.year, employed, arg_min(persons, abs(p.year - e.year)) AS persons
        FROM employed e, people p GROUP BY ALL ORDER BY e.year
    """)
    odd = years.loc[~years["employed"].between(_FEWEST_EMPLOYED * years["persons"], _MOST_EMPLOYED * years["persons"])]
    if odd.empty:
        return Output({}, [note("macro_scale", Phrase("the employment benchmarks are of the population's scale"))])
    year, employed, persons = odd.iloc[0]
    smaller = Phrase("benchmarks") if employed < persons else Phrase("population")
    message = Phrase(
        "the benchmarks of {years} are out of scale with the population: "
        "{employed:,.0f} employed in {year} among {persons:,.0f} people. If the {smaller} table counts "
        "thousands, put (thousand persons) in its title or in the heading of its numbers",
        years=listed([str(year) for year in odd["year"]]),
        employed=employed,
        year=int(year),
        persons=persons,
        smaller=smaller,
    )
    return Output({}, [warning("macro_scale", message, table=EMPLOYMENT_BENCHMARKS.name)])


GROUPS = (
    Group(name="macro", plan=plan, writes=tuple(table.name for table in TABLES), raw=True),
    Group(name="macro-scale", plan=plan_scale, reads=_COUNTS, writes=()),
)
