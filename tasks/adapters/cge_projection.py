"""The projection's inputs, from a lake or from a file, and its tables."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ...common.errors import DataError, UsageError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.progress import Progress
from ...common.settings.cge import PRINTED_MATRIX, CgeSettings, Scenario
from ...common.settings.projection import BASELINE, Future, Projection
from ...data_lake.snapshot import Snapshot
from ...data_lake.tables import projection as tables
from ...models.accounts import iran_1380, printed, to_sam
from ...models.accounts.roles import label
from ...models.cge.calibration import Evidence
from ...models.cge.population import Population
from ...models.cge.projection import FOLLOWED, SHIPPED_CAPITAL_GROWTH_PCT, Projector, Run
from .accounts_files import naming
from .cge_inputs import Setup
from .population_file import ESTIMATE, MEDIUM, read_population

CAPITAL, GROWTH_YEARS = "capital_stock_real", 5
SERIES = (CAPITAL, *FOLLOWED)


def projector(
    setup: Setup,
    settings: Projection,
    rows: pd.DataFrame,
    main: pd.DataFrame | None = None,
    history: Mapping[str, Mapping[int, float]] | None = None,
) -> tuple[Projector, list[Finding]]:
    """`rows` has the variants, whose medium one is the population unless a `main` one is given.

    `history` has the `SERIES` by year.
    """
    named = set(rows["variant"]) - {ESTIMATE}
    wanted = named & {MEDIUM, *(future.population_variant for future in settings.scenarios.values())}
    variants = {name: _variant(rows, name) for name in sorted(wanted)}
    if main is None and MEDIUM not in variants:
        held = joined(sorted(named) or [ESTIMATE])
        raise DataError(Phrase("the population has no variant {medium}; it has {held}", medium=MEDIUM, held=held))
    if main is not None:
        # Years far outside the projection need not be whole.
        main = main.loc[main["year"].between((setup.year or 0) - 10, settings.until + 10)]
    whole = variants.get(MEDIUM) if main is None else Population.of(main) if len(main) else None
    if setup.year is None:
        raise DataError(Phrase("the projection needs the year of {matrix} in its name", matrix=setup.matrix))
    population = whole.between(setup.year, settings.until) if whole else None
    if population is None or len(population.years) < 2:
        raise DataError(
            Phrase(
                "the projection needs the population of two or more years in {first}-{last}",
                first=setup.year,
                last=settings.until,
            )
        )
    first, last, findings = population.years[0], population.years[-1], []
    if first > setup.year:
        message = Phrase(
            "the population begins in {first}, so the projection takes the matrix of {year} for that year's",
            first=first,
            year=setup.year,
        )
        findings.append(warning("projection_years", message))
    if last < settings.until:
        findings.append(
            note("projection_years", Phrase("the projection ends with the population, in {last}", last=last))
        )
    if settings.food_elasticity != 1 and not set(settings.food_products) & set(map(label, setup.sam.having("product"))):
        message = Phrase(
            "{matrix} has none of cge.projection.food_products, so food keeps its share of spending",
            matrix=setup.matrix,
        )
        findings.append(warning("projection_food", message))
    before, now = ((history or {}).get(CAPITAL, {}).get(setup.year - back) for back in (GROWTH_YEARS, 0))
    growth = 100 * ((now / before) ** (1 / GROWTH_YEARS) - 1) if before and now else None
    given = (settings.capital_growth_pct, growth, SHIPPED_CAPITAL_GROWTH_PCT)
    built = Projector(
        sam=setup.sam,
        scenario=setup.scenario,
        settings=settings,
        workforce=setup.evidence.workforce,
        population=population,
        variants=variants if len(variants) > 1 else {},
        capital_growth_pct=next(rate for rate in given if rate is not None),
        history=history or {},
    )
    return built, findings


def _variant(rows: pd.DataFrame, name: str) -> Population:
    own = rows.loc[rows["variant"] == name]
    return Population.of(pd.concat([rows.loc[(rows["variant"] == ESTIMATE) & (rows["year"] < own["year"].min())], own]))


def projector_from(lake: Snapshot, setup: Setup, settings: Projection) -> tuple[Projector, list[Finding]]:
    query = "SELECT year, value FROM core.series WHERE series = ? AND value > 0"
    history = {name: dict(lake.sql(query, [name]).itertuples(False, None)) for name in SERIES}
    main = lake.read("core.population") if lake.has("core.population") else None
    return projector(setup, settings, lake.read(tables.VARIANTS.name), main, history)


def scenario_tables(built: Projector, name: str, future: Future, run: Run, matrix: str) -> dict[str, pd.DataFrame]:
    about = {"scenario": name, "matrix": matrix}
    return {
        tables.PROJECTION.name: run.frame().assign(**about).loc[:, tables.PROJECTION.column_names],
        tables.SCENARIOS.name: pd.DataFrame([about | built.record(future, run)]),
    }


def shipped_setup(settings: CgeSettings) -> Setup:
    scenario = settings.complete(Scenario(calibration="recommended"))
    return Setup.of(scenario, PRINTED_MATRIX, printed.YEAR, to_sam(iran_1380().matrix), Evidence.shipped())


def project_file(
    path: Path, settings: CgeSettings, only: str | None, draws: int | None, progress: Progress
) -> tuple[pd.DataFrame, list[Finding]]:
    """The rows of results.cge_projection on the shipped matrix, for the baseline and `only` or all other scenarios."""
    projection, bands = settings.projection, settings.bands
    if only and only not in projection.scenarios:
        raise UsageError(f"there is no scenario '{only}'; choose from {', '.join(projection.scenarios)}")
    if projection.matrix not in (None, PRINTED_MATRIX):
        raise UsageError(f"the projection is set to the matrix {projection.matrix}, which needs `karnama refresh`")
    if draws is not None:
        projection, bands = projection.model_copy(update={"draws": draws}), bands.model_copy(update={"draws": draws})
    setup, rows = shipped_setup(settings), read_population(path)
    frames, baseline = [], {}
    with naming(str(path)):
        built, findings = projector(setup, projection, rows)
        for name in dict.fromkeys([BASELINE, *([only] if only else projection.enabled)]):
            future = projection.scenarios[name]
            run = built.run(future, bands, lambda _, done, total, name=name: progress(name, done, total))
            made = scenario_tables(built, name, future, run.against(baseline), setup.matrix)
            baseline = baseline or run.compared()
            frames.append(made[tables.PROJECTION.name])
            findings.append(note("scenario", f"{name}. {made[tables.SCENARIOS.name]['description'][0]}"))
    first = built.population.years[0]
    findings.append(note("projection", f"indices are 100 in {first}, and the years since are the model's, not data"))
    return pd.concat(frames, ignore_index=True), findings
