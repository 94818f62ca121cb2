"""The equilibrium model: a step for each scenario, for each batch of draws, for the path and for the replication."""

from collections.abc import Iterator
from functools import partial

from ...common.errors import ModelError
from ...common.findings import note, warning
from ...common.phrases import Phrase
from ...common.settings.cge import PRINTED_MATRIX, Bands, CgeSettings, DemographicPath, Scenario
from ..adapters.cge_inputs import EVIDENCE_TABLES, MATRIX_TABLES, WORKFORCE, benchmark, published, scenario_reads
from ..step import Context, Group, Output, Planning, Read, Skip, Step

RESULTS, DRAWS, BANDS, RANKINGS = "results.cge", "results.cge_draws", "results.cge_bands", "results.cge_rankings"
DRAWS_PER_STEP = 100
_SURVEYED = ("core.heis_persons", "core.heis_incomes", "core.heis_households", "core.heis_spending", "core.series")


def plan_workforce(planning: Planning) -> Iterator[Step]:
    if planning.lake.has("core.heis_persons"):
        yield Step(name="workforce", run=measure, reads=_SURVEYED)


def measure(context: Context) -> Output:
    from ..adapters.cge_workforce import measure_workforce

    rows = measure_workforce(context.lake)
    return Output({WORKFORCE: rows} if len(rows) else {})


def plan_calibration(planning: Planning) -> Iterator[Step]:
    scenario = planning.settings.cge.complete(Scenario(calibration="recommended"))
    if reads := scenario_reads(planning, scenario):
        yield Step(name="recommended-calibration", run=list_sources, args={"scenario": scenario}, reads=reads)


def list_sources(context: Context, scenario: Scenario) -> Output:
    from ...models.cge.calibration import sources

    found = benchmark(context.lake, scenario)
    return Output({"results.cge_calibration": sources(scenario, found.evidence, found.year)})


def plan_scenarios(planning: Planning) -> Iterator[Step | Skip]:
    for name, scenario in planning.settings.cge.in_a_refresh().items():
        if reads := scenario_reads(planning, scenario):
            yield Step(name=f"cge-{name}", run=solve_scenario, args={"name": name, "scenario": scenario}, reads=reads)
        else:
            yield Skip(f"cge-{name}", f"the matrix {scenario.matrix}, which is not in results.matrices")


def solve_scenario(context: Context, name: str, scenario: Scenario) -> Output:
    import pandas as pd

    from ...models.cge.scenarios import run_scenario

    found = benchmark(context.lake, scenario)
    outcome = run_scenario(found.economy(), name, found.scenario, found.matrix)
    code, findings = outcome.record["warning_code"], []
    if code:
        # The studies' own wages are known to be absurd, and there is nothing to be done about them.
        tell = note if code == "wage_collapse" and scenario.calibration != "recommended" else warning
        findings.append(
            tell(
                "cge_absurd", Phrase("{scenario}: {text}", scenario=name, text=outcome.record["warning"]), table=RESULTS
            )
        )
    return Output({RESULTS: outcome.results, "results.cge_scenarios": pd.DataFrame([outcome.record])}, findings)


def _batches(name: str, bands: Bands) -> dict[str, tuple[int, int]]:
    starts = range(1, bands.draws + 1, DRAWS_PER_STEP)
    return {f"draws-{name}-from-{first}": (first, min(first + DRAWS_PER_STEP - 1, bands.draws)) for first in starts}


def plan_draws(planning: Planning) -> Iterator[Step | Skip]:
    bands, solved = planning.settings.cge.bands, published(planning, RESULTS)
    for name, scenario in planning.settings.cge.in_a_refresh().items():
        reads = scenario_reads(planning, scenario)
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

    found = benchmark(context.lake, scenario)
    draws = solve_draws(found.economy(), found.scenario, bands, range(first, last + 1), progress)
    return Output({DRAWS: draws.assign(scenario=name)})


def plan_bands(planning: Planning) -> Iterator[Step | Skip]:
    bands, drawn = planning.settings.cge.bands, published(planning, DRAWS)
    for name in planning.settings.cge.in_a_refresh() if bands.draws else ():
        batches = tuple(_batches(name, bands))
        if drawn.issuperset(batches):
            reads = (Read(DRAWS, steps=batches), Read(RESULTS, steps=(f"cge-{name}",)))
            yield Step(name=f"bands-{name}", run=make_bands, args={"name": name, "count": bands.draws}, reads=reads)
        else:
            yield Skip(f"bands-{name}", f"all draws of {name} to be solved")


def make_bands(context: Context, name: str, count: int) -> Output:
    from ...models.cge.draws import summarise_draws
    from ...models.cge.rankings import rankings

    # A batch that failed keeps its last good rows, and those belong to another solution.
    draws = context.lake.sql(f"""
        SELECT draw, variable, sector, draws.change_pct, central_pct, matrix
        FROM {DRAWS} draws JOIN {RESULTS} results USING (variable, sector)
        WHERE abs(central_pct - results.change_pct) < 1e-6 ORDER BY variable, sector, draw
    """)
    if len(draws) != count * sum(part.rows for part in context.lake.select(RESULTS)):
        raise ModelError(f"some draws of {name} failed, so its bands are not renewed")
    bands, ranked = summarise_draws(draws).assign(scenario=name, matrix=draws["matrix"][0]), rankings(draws)
    return Output({BANDS: bands} | ({RANKINGS: ranked.assign(scenario=name)} if len(ranked) else {}))


def plan_path(planning: Planning) -> Iterator[Step | Skip]:
    settings = planning.settings.cge
    if not settings.path.years:
        return
    scenario = settings.complete(Scenario(matrix=settings.path.matrix))
    if not planning.lake.has("core.population"):
        yield Skip("demographic-path", "a population projection in macro/")
    elif reads := scenario_reads(planning, scenario):
        args = {"scenario": scenario, "path": settings.path, "bands": settings.bands}
        yield Step(name="demographic-path", run=follow_population, args=args, reads=(*reads, "core.population"))
    else:
        yield Skip("demographic-path", f"the matrix {settings.path.matrix}, which is not in results.matrices")


def follow_population(context: Context, scenario: Scenario, path: DemographicPath, bands: Bands) -> Output:
    from ...models.cge.demography import demographic_path, labour_by_year

    found = benchmark(context.lake, scenario)
    matrix, year = found.matrix, path.base_year or found.year
    population = context.lake.sql("SELECT year, age, persons FROM core.population ORDER BY ALL")
    if year is None or year not in population["year"].to_numpy():
        message = (
            Phrase(
                "there is no demographic path, which needs the year of {matrix}: set cge.path.base_year", matrix=matrix
            )
            if year is None
            else Phrase("there is no demographic path, which needs the population of {year}", year=year)
        )
        return Output({}, [warning("demographic_path", message)])
    labour = labour_by_year(population, year, path)
    rows = demographic_path(found.economy(), scenario, labour, bands, path.bands_every, context.progress)
    return Output({"results.cge_path": rows.assign(matrix=matrix)})


def plan_replication(planning: Planning) -> Iterator[Step]:
    # Always the shipped values: a user's own elasticities must not pass for the studies'.
    shipped = CgeSettings()
    scenarios = {name: shipped.complete(scenario) for name, scenario in shipped.scenarios.items()}
    if reads := scenario_reads(planning, Scenario(matrix=PRINTED_MATRIX)):
        yield Step(name="replication-cge", run=replicate, args={"scenarios": scenarios}, reads=reads)


def replicate(context: Context, scenarios: dict[str, Scenario]) -> Output:
    from ...models.cge.replication import caveats, compare, replication_rows
    from ..adapters.accounts_lake import stored_matrix

    _, _, sam = stored_matrix(context.lake)
    compared = compare(sam, scenarios)
    return Output(
        {"results.replication": replication_rows(compared), "results.cge_caveats": caveats(sam, scenarios, compared)}
    )


_group = partial(Group, model="cge")
_SOLVED, _INPUTS = (RESULTS, "results.cge_scenarios"), (*MATRIX_TABLES, *EVIDENCE_TABLES)
GROUPS = (
    _group(name="cge-workforce", plan=plan_workforce, reads=_SURVEYED, writes=(WORKFORCE,)),
    _group(name="cge-calibration", plan=plan_calibration, reads=_INPUTS, writes=("results.cge_calibration",)),
    _group(name="cge", plan=plan_scenarios, reads=_INPUTS, writes=_SOLVED),
    _group(name="cge-draws", plan=plan_draws, reads=(*_INPUTS, RESULTS), writes=(DRAWS,)),
    _group(name="cge-bands", plan=plan_bands, reads=(DRAWS, RESULTS), writes=(BANDS, RANKINGS)),
    _group(name="cge-path", plan=plan_path, reads=(*MATRIX_TABLES, "core.population"), writes=("results.cge_path",)),
    _group(
        name="cge-replication",
        plan=plan_replication,
        reads=MATRIX_TABLES,
        writes=("results.replication", "results.cge_caveats"),
    ),
)
