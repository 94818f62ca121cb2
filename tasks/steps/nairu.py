"""The NAIRU, potential output and core inflation, from the annual macro series."""

from collections.abc import Iterator

from ...common.settings.nairu import NairuSettings
from ...data_lake.tables import nairu as tables
from ...data_lake.tables.macro import SERIES
from ...data_lake.tables.replication import REPLICATION
from ...readers import fold_name
from ..step import Context, Group, Output, Planning, Skip, Step

_BY_YEAR = f"""
    SELECT
        year AS period,
        any_value(value) FILTER (series = $1) AS gdp_real,
        any_value(value) FILTER (series = $2) AS cpi,
        any_value(value) FILTER (series = $3) AS unemployment_pct,
        string_agg(DISTINCT source_file, ' and ' ORDER BY source_file) AS files
    FROM {SERIES.name} WHERE series IN ($1, $2, $3) GROUP BY year ORDER BY year
"""


def _series(settings: NairuSettings) -> list[str]:
    return [fold_name(name) for name in (settings.gdp_series, settings.cpi_series, settings.unemployment_series)]


def plan(planning: Planning) -> Iterator[Step | Skip]:
    settings, held = planning.settings.nairu, set()
    if planning.lake.has(SERIES.name):
        with planning.lake.connect([SERIES.name], threads=1) as connection:
            held = {name for (name,) in connection.execute(f"SELECT DISTINCT series FROM {SERIES.name}").fetchall()}
    if lacking := [name for name in _series(settings) if name not in held]:
        yield Skip("nairu", f"the annual series {', '.join(lacking)} in the inbox's macro folder")
    else:
        yield Step(name="nairu", run=estimate, args={"settings": settings}, reads=(SERIES.name,))


def estimate(context: Context, settings: NairuSettings) -> Output:
    from ...models.nairu import estimate_nairu
    from ...models.nairu.replication import compare_with_study

    data = context.lake.sql(_BY_YEAR, _series(settings))
    rows = [f"from {files}" for files in data["files"]]
    result = estimate_nairu(data, settings, revisions=True, source=SERIES.name, rows=rows, progress=context.progress)
    frames = {
        tables.NAIRU.name: result.smoothed,
        tables.FILTERED.name: result.filtered,
        tables.PARAMETERS.name: result.parameters,
        tables.TESTS.name: result.tests,
        tables.REVISIONS.name: result.revisions,
        REPLICATION.name: compare_with_study(result, context.lake.synthetic),
    }
    return Output({name: frame for name, frame in frames.items() if len(frame)}, result.findings)


GROUPS = (
    Group(
        name="nairu",
        plan=plan,
        reads=(SERIES.name,),
        writes=(*(table.name for table in tables.TABLES), REPLICATION.name),
        model="nairu",
    ),
)
