"""The mobility model: its moments, an estimation for each source of transitions, and each one's counterfactuals."""

from collections.abc import Iterator

from ...common.errors import ModelError
from ...common.findings import note, warning
from ...common.settings.mobility import ExperimentSettings, MobilitySettings, ModelSettings, MomentSettings
from ..step import Context, Group, Output, Planning, Read, Skip, Step

MOMENTS = "core.mobility_moments"
PARAMETERS, ESTIMATIONS = "results.mobility_parameters", "results.mobility_estimations"
PRICES, COUNTERFACTUALS = "results.mobility_skill_prices", "results.mobility_counterfactuals"
_PANELS = {"lfs": "core.lfs_panel", "heis": "core.heis_panel"}
_INPUTS = ("core.heis_persons", *_PANELS.values(), "core.series", "core.population")
_ESTIMATED = (
    "costs",
    "parameters",
    "estimations",
    "skill_prices",
    "fit",
    "cell_fit",
    "weak_directions",
    "elasticities",
)
_MOST_UNUSABLE = 0.05


def plan_moments(planning: Planning) -> Iterator[Step | Skip]:
    if len(planning.lake.years("core.heis_persons")) < 3 or not planning.lake.has("core.series"):
        yield Skip("mobility", "three years of the HEIS, and series of prices and value added in macro/")
    else:
        settings = planning.settings.mobility.moments
        yield Step(name="mobility-moments", run=make_moments, args={"settings": settings}, reads=_INPUTS)


def make_moments(context: Context, settings: MomentSettings) -> Output:
    from ...models.mobility.gather import gather
    from ..adapters import mobility_records as records

    lake = context.lake
    panels = {source: records.moves(lake, source) for source in _PANELS}
    series, population = lake.read("core.series"), lake.read("core.population")
    table, findings = gather(records.people(lake), panels, series, population, settings)
    for year, share in records.unusable_shares(lake).items():
        if share > _MOST_UNUSABLE:
            message = (
                f"The mobility model leaves out {share:.0%} of people aged 16-65 in HEIS {year}: "
                "they lack a weight, sex, area, schooling or choice."
            )
            findings.append(warning("mobility_records", message))
    return Output({} if table is None else {MOMENTS: table}, findings)


def plan_estimations(planning: Planning) -> Iterator[Step | Skip]:
    given, lake = planning.settings.mobility, planning.lake
    if not lake.has(MOMENTS):
        if any(isinstance(step, Step) for step in plan_moments(planning)):
            yield Skip("mobility", "prices and value added by sector for three HEIS years; meta.checks says which")
        return
    # Settings that a step does not use stay out of its fingerprint.
    settings = MobilitySettings(transitions=given.transitions, model=given.model, estimation=given.estimation)
    for source in given.transitions:
        if source in _PANELS and not lake.has(_PANELS[source]):
            yield Skip(f"mobility-{source}", f"two successive years of the {source.upper()} that link")
        else:
            args = {"source": source, "settings": settings}
            yield Step(name=f"mobility-{source}", run=estimate_costs, args=args, reads=(MOMENTS,))


def estimate_costs(context: Context, source: str, settings: MobilitySettings) -> Output:
    from ...models.mobility.results import estimate_tables, main_source
    from ...models.mobility.targets import sources_in
    from ..adapters.mobility_checkpoints import estimate_from

    moments = context.lake.read(MOMENTS)
    if source not in sources_in(moments):
        message = f"The {source.upper()} panel has no cell that is large enough within the mobility model's years."
        return Output({}, [note("mobility_inputs", message)])
    estimate = estimate_from(context.checkpoints / "search.json", moments, source, settings, context.progress)
    tables, findings = estimate_tables(estimate, moments, settings)
    if source != main_source(moments, settings.transitions):
        del tables["costs"]
    return Output({f"results.mobility_{name}": rows for name, rows in tables.items() if len(rows)}, findings)


def plan_experiments(planning: Planning) -> Iterator[Step]:
    given = planning.settings.mobility
    for source in given.transitions:
        step = (f"mobility-{source}",)
        for scenario in given.scenarios if planning.lake.select(PARAMETERS, steps=step) else ():
            yield Step(
                name=f"mobility-{source}-{scenario.replace('_', '-')}",
                run=run_experiment,
                args={"source": source, "scenario": scenario, "model": given.model, "settings": given.experiments},
                reads=(MOMENTS, *(Read(table, steps=step) for table in (PARAMETERS, ESTIMATIONS, PRICES))),
            )


def run_experiment(
    context: Context, source: str, scenario: str, model: ModelSettings, settings: ExperimentSettings
) -> Output:
    from ...models.mobility.counterfactuals import experiment
    from ...models.mobility.economy import observed_demand
    from ...models.mobility.equilibrium import solve
    from ...models.mobility.inputs import economy_of
    from ...models.mobility.parameters import vector

    economy, rows = economy_of(context.lake.read(MOMENTS), model), context.lake.read(PARAMETERS)
    if economy.digest != context.lake.read(ESTIMATIONS)["economy"].iloc[0]:
        raise ModelError(
            f"mobility-{source} has no estimate for the present data and settings, so nothing was run on it"
        )
    theta = vector(dict(zip(rows["parameter"], rows["estimate"], strict=True)))
    # The model may have other equilibria, so the search starts at the estimated one.
    prices = context.lake.sql(f"SELECT ln(skill_price_rial) FROM {PRICES} ORDER BY year, sector DESC").to_numpy()
    tables = experiment(solve(economy, observed_demand(economy), theta, prices.reshape(-1, 2)), scenario, settings)
    return Output({f"results.mobility_{name}": rows.assign(transitions=source) for name, rows in tables.items()})


def plan_replication(planning: Planning) -> Iterator[Step]:
    if planning.lake.has(ESTIMATIONS):
        args = {"base_year": planning.settings.mobility.moments.base_year}
        yield Step(
            name="mobility-replication", run=compare, args=args, reads=(PARAMETERS, ESTIMATIONS, COUNTERFACTUALS)
        )


def compare(context: Context, base_year: int) -> Output:
    from ...models.mobility.replication import replication

    runs, parameters, paths = (context.lake.read(name) for name in (ESTIMATIONS, PARAMETERS, COUNTERFACTUALS))
    return Output({"results.replication": replication(runs, parameters, paths, base_year, context.lake.synthetic)})


GROUPS = (
    Group(name="mobility-moments", plan=plan_moments, reads=_INPUTS, writes=(MOMENTS,), model="mobility"),
    Group(
        name="mobility",
        plan=plan_estimations,
        reads=(MOMENTS, *_INPUTS),
        writes=tuple(f"results.mobility_{name}" for name in _ESTIMATED),
        model="mobility",
    ),
    Group(
        name="mobility-experiments",
        plan=plan_experiments,
        reads=(MOMENTS, PARAMETERS, ESTIMATIONS, PRICES),
        writes=(COUNTERFACTUALS, "results.mobility_gains"),
        model="mobility",
    ),
    Group(
        name="mobility-replication",
        plan=plan_replication,
        reads=(PARAMETERS, ESTIMATIONS, COUNTERFACTUALS),
        writes=("results.replication",),
        model="mobility",
    ),
)
