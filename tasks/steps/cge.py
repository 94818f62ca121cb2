"""The equilibrium model: a step for each scenario, for each batch of draws, for the path and for the replication."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...common.errors import DataError, ModelError
from ...common.findings import warning
from ...common.settings.cge import LATEST_MATRIX, PRINTED_MATRIX, Bands, CgeSettings, DemographicPath, Scenario
from ..adapters.accounts_names import step_of
from ..step import Context, Group, Output, Planning, Read, Skip, Step

if TYPE_CHECKING:
    from ...models.cge import Economy

MATRIX_TABLES = ("results.matrices", "results.sam", "results.accounts")
RESULTS, DRAWS = "results.cge", "results.cge_draws"
DRAWS_PER_STEP = 100


def _scenarios(planning: Planning) -> dict[str, Scenario]:
    settings = planning.settings.cge
    return {name: settings.complete(scenario) for name, scenario in settings.scenarios.items() if scenario.enabled}


def _published(planning: Planning, table: str) -> set[str]:
    return {part.step for part in planning.lake.select(table) if part.rows}


def _matrix_reads(planning: Planning, matrix: str) -> tuple[Read, ...]:
    """Empty if the lake has no such matrix."""
    step = step_of(matrix, _published(planning, "results.matrices"))
    return tuple(Read(table, steps=(step,)) for table in MATRIX_TABLES) if step else ()


def _economy(context: Context, scenario: Scenario) -> tuple[str, int | None, Economy]:
    from ...models.cge.economy import economy_for
    from ..adapters.accounts_lake import stored_matrix

    matrix, year, sam = stored_matrix(context.lake)
    if scenario.matrix not in (LATEST_MATRIX, matrix):
        raise DataError(f"the settings ask for the matrix {scenario.matrix}, but the lake's estimate is {matrix}")
    return matrix, year, economy_for(sam, scenario)


def plan_scenarios(planning: Planning) -> Iterator[Step | Skip]:
    for name, scenario in _scenarios(planning).items():
        if reads := _matrix_reads(planning, scenario.matrix):
            yield Step(name=f"cge-{name}", run=solve_scenario, args={"name": name, "scenario": scenario}, reads=reads)
        else:
            yield Skip(f"cge-{name}", f"the matrix {scenario.matrix}, which is not in results.matrices")


def solve_scenario(context: Context, name: str, scenario: Scenario) -> Output:
    import pandas as pd

    from ...models.cge.scenarios import run_scenario

    matrix, _, economy = _economy(context, scenario)
    outcome = run_scenario(economy, name, scenario, matrix)
    return Output({RESULTS: outcome.results, "results.cge_scenarios": pd.DataFrame([outcome.record])})


def _batches(name: str, bands: Bands) -> dict[str, tuple[int, int]]:
    starts = range(1, bands.draws + 1, DRAWS_PER_STEP)
    return {f"draws-{name}-from-{first}": (first, min(first + DRAWS_PER_STEP - 1, bands.draws)) for first in starts}


def plan_draws(planning: Planning) -> Iterator[Step | Skip]:
    bands, solved = planning.settings.cge.bands, _published(planning, RESULTS)
    for name, scenario in _scenarios(planning).items():
        reads = _matrix_reads(planning, scenario.matrix)
        for step, (first, last) in _batches(name, bands).items():
            if reads and f"cge-{name}" in solved:
                # The count stays out of the fingerprint, so that asking for more draws keeps those already made.
                args = {"name": name, "scenario": scenario, "bands": bands.model_copy(update={"draws": 0})}
                yield Step(name=step, run=solve_batch, args=args | {"first": first, "last": last}, reads=reads)
            else:
                yield Skip(step, f"cge-{name} to be solved")


def solve_batch(context: Context, name: str, scenario: Scenario, bands: Bands, first: int, last: int) -> Output:
    from ...models.cge.draws import solve_draws

    def progress(label: str, done: int, total: int | None) -> None:
        context.progress(f"{name}: {label} {first}-{last}", done, total)

    draws = solve_draws(_economy(context, scenario)[2], scenario, bands, range(first, last + 1), progress)
    return Output({DRAWS: draws.assign(scenario=name)})


def plan_bands(planning: Planning) -> Iterator[Step | Skip]:
    bands, drawn = planning.settings.cge.bands, _published(planning, DRAWS)
    for name in _scenarios(planning) if bands.draws else ():
        batches = tuple(_batches(name, bands))
        if drawn.issuperset(batches):
            reads = (Read(DRAWS, steps=batches), Read(RESULTS, steps=(f"cge-{name}",)))
            yield Step(name=f"bands-{name}", run=make_bands, args={"name": name, "count": bands.draws}, reads=reads)
        else:
            yield Skip(f"bands-{name}", f"all draws of {name} to be solved")


def make_bands(context: Context, name: str, count: int) -> Output:
    from ...models.cge.draws import summarise_draws

    # A batch that failed keeps its last good rows, and those belong to another solution.
    draws = context.lake.sql(f"""
        SELECT variable, sector, draws.change_pct, central_pct, matrix
        FROM {DRAWS} draws JOIN {RESULTS} results USING (variable, sector)
        WHERE abs(central_pct - results.change_pct) < 1e-6 ORDER BY variable, sector, draw
    """)
    if len(draws) != count * sum(part.rows for part in context.lake.select(RESULTS)):
        raise ModelError(f"some draws of {name} failed, so its bands are not renewed")
    return Output({"results.cge_bands": summarise_draws(draws).assign(scenario=name, matrix=draws["matrix"][0])})


def plan_path(planning: Planning) -> Iterator[Step | Skip]:
    settings = planning.settings.cge
    if not settings.path.years:
        return
    if not planning.lake.has("core.population"):
        yield Skip("demographic-path", "a population projection in macro/")
    elif reads := _matrix_reads(planning, settings.path.matrix):
        scenario = settings.complete(Scenario(matrix=settings.path.matrix))
        args = {"scenario": scenario, "path": settings.path, "bands": settings.bands}
        yield Step(name="demographic-path", run=follow_population, args=args, reads=(*reads, "core.population"))
    else:
        yield Skip("demographic-path", f"the matrix {settings.path.matrix}, which is not in results.matrices")


def follow_population(context: Context, scenario: Scenario, path: DemographicPath, bands: Bands) -> Output:
    from ...models.cge.demography import demographic_path, labour_by_year

    matrix, year, economy = _economy(context, scenario)
    year = path.base_year or year
    population = context.lake.sql("SELECT year, age, persons FROM core.population ORDER BY ALL")
    if year is None or year not in population["year"].to_numpy():
        lacking = f"the year of {matrix}: set cge.path.base_year" if year is None else f"the population of {year}"
        return Output({}, [warning("demographic_path", f"there is no demographic path, which needs {lacking}")])
    labour = labour_by_year(population, year, path)
    rows = demographic_path(economy, scenario, labour, bands, path.bands_every, context.progress)
    return Output({"results.cge_path": rows.assign(matrix=matrix)})


def plan_replication(planning: Planning) -> Iterator[Step]:
    # Always the shipped values: a user's own elasticities must not pass for the studies'.
    shipped = CgeSettings()
    scenarios = {name: shipped.complete(scenario) for name, scenario in shipped.scenarios.items()}
    if reads := _matrix_reads(planning, PRINTED_MATRIX):
        yield Step(name="replication-cge", run=replicate, args={"scenarios": scenarios}, reads=reads)


def replicate(context: Context, scenarios: dict[str, Scenario]) -> Output:
    from ...models.cge.replication import caveats, compare, replication_rows
    from ..adapters.accounts_lake import stored_matrix

    _, _, sam = stored_matrix(context.lake)
    compared = compare(sam, scenarios)
    return Output(
        {"results.replication": replication_rows(compared), "results.cge_caveats": caveats(sam, scenarios, compared)}
    )


GROUPS = (
    Group(name="cge", plan=plan_scenarios, reads=MATRIX_TABLES, writes=(RESULTS, "results.cge_scenarios"), model="cge"),
    Group(name="cge-draws", plan=plan_draws, reads=(*MATRIX_TABLES, RESULTS), writes=(DRAWS,), model="cge"),
    Group(name="cge-bands", plan=plan_bands, reads=(DRAWS, RESULTS), writes=("results.cge_bands",), model="cge"),
    Group(
        name="cge-path",
        plan=plan_path,
        reads=(*MATRIX_TABLES, "core.population"),
        writes=("results.cge_path",),
        model="cge",
    ),
    Group(
        name="cge-replication",
        plan=plan_replication,
        reads=MATRIX_TABLES,
        writes=("results.replication", "results.cge_caveats"),
        model="cge",
    ),
)
