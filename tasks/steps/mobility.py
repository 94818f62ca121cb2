"""The mobility model: its moments, an estimation for each source of transitions, their counterfactuals and checks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings.mobility import REESTIMATIONS, Check, MobilitySettings, MomentSettings
from ..step import Context, Group, Output, Planning, Read, Skip, Step

if TYPE_CHECKING:
    import pandas as pd

    from ...models.mobility.estimation import Estimate

MOMENTS, COSTS = "core.mobility_moments", "results.mobility_costs"
PARAMETERS, ESTIMATIONS = "results.mobility_parameters", "results.mobility_estimations"
PRICES, COUNTERFACTUALS = "results.mobility_skill_prices", "results.mobility_counterfactuals"
_PANELS = {"lfs": "core.lfs_panel", "heis": "core.heis_panel"}
_INPUTS = ("core.heis_persons", "core.heis_jobs", *_PANELS.values(), "core.series", "core.population")
_ESTIMATED = (
    "costs",
    "parameters",
    "estimations",
    "skill_prices",
    "fit",
    "cell_fit",
    "weak_directions",
    "elasticities",
    "identification",
)
_MOST_UNUSABLE = 0.05


def plan_moments(planning: Planning) -> Iterator[Step | Skip]:
    if len(planning.lake.years("core.heis_persons")) < 3 or not planning.lake.has("core.series"):
        yield Skip("mobility", "three years of the HEIS, and series of prices and value added in macro/")
    else:
        settings = planning.settings.mobility.moments
        yield Step(name="mobility-moments", run=make_moments, args={"settings": settings}, reads=_INPUTS)


def make_moments(context: Context, settings: MomentSettings) -> Output:
    from ..adapters import mobility_records as records

    table, findings = records.moments(context.lake, settings)
    for year, share in records.unusable_shares(context.lake).items():
        if share > _MOST_UNUSABLE:
            message = Phrase(
                "The mobility model leaves out {share:.0%} of people aged 16-65 in HEIS {year}: "
                "they lack a weight, sex, area, schooling or choice.",
                share=share,
                year=year,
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
    checks: tuple[Check, ...] = tuple(name for name in given.checks if name not in REESTIMATIONS)
    settings = MobilitySettings(
        transitions=given.transitions, checks=checks, model=given.model, estimation=given.estimation
    )
    for source in given.transitions:
        if source in _PANELS and not lake.has(_PANELS[source]):
            yield Skip(f"mobility-{source}", f"two successive years of the {source.upper()} that link")
        else:
            args = {"source": source, "settings": settings}
            yield Step(name=f"mobility-{source}", run=estimate_costs, args=args, reads=(MOMENTS,))


def _output(tables: Mapping[str, Any], findings: Sequence[Finding] = ()) -> Output:
    return Output({f"results.mobility_{name}": rows for name, rows in tables.items()}, findings)


def estimate_costs(context: Context, source: str, settings: MobilitySettings) -> Output:
    from ...models.mobility.identification import examine
    from ...models.mobility.results import estimate_tables
    from ...models.mobility.targets import sources_in
    from ..adapters.mobility_checkpoints import resumable

    moments = context.lake.read(MOMENTS)
    if source not in sources_in(moments):
        message = Phrase(
            "The {survey} panel has no cell that is large enough within the mobility model's years.",
            survey=source.upper(),
        )
        return Output({}, [note("mobility_inputs", message)])
    search = resumable(context.checkpoints / "search.json", context.progress)
    return _output(*estimate_tables(examine(moments, source, settings, search, context.progress), moments, settings))


def plan_experiments(planning: Planning) -> Iterator[Step]:
    """Scenarios on every estimation, and checks on the main one."""
    given, lake = planning.settings.mobility, planning.lake
    settings = MobilitySettings(model=given.model, estimation=given.estimation)
    for source in given.transitions:
        step = (f"mobility-{source}",)
        reads = (MOMENTS, *(Read(table, steps=step) for table in (PARAMETERS, ESTIMATIONS, PRICES)))
        for name in REESTIMATIONS if lake.select(COSTS, steps=step) else ():
            if name in given.checks:
                yield Step(
                    name=f"mobility-{source}-{name}",
                    run=run_check,
                    args={"name": name, "settings": settings},
                    reads=reads,
                )
        for scenario in given.scenarios if lake.select(PARAMETERS, steps=step) else ():
            yield Step(
                name=f"mobility-{source}-{scenario.replace('_', '-')}",
                run=run_experiment,
                args={"scenario": scenario, "settings": settings.model_copy(update={"experiments": given.experiments})},
                reads=reads,
            )


def _published(context: Context, settings: MobilitySettings) -> "tuple[Estimate, pd.DataFrame]":
    from ...models.mobility.results import restored

    tables = {
        name: context.lake.read(f"results.mobility_{name}") for name in ("parameters", "estimations", "skill_prices")
    }
    return restored(tables, moments := context.lake.read(MOMENTS), settings), moments


def run_experiment(context: Context, scenario: str, settings: MobilitySettings) -> Output:
    from ...models.mobility.counterfactuals import experiment

    return _output(experiment(_published(context, settings)[0], scenario, settings.experiments))


def run_check(context: Context, name: str, settings: MobilitySettings) -> Output:
    from ...models.mobility.robustness import check
    from ..adapters.mobility_checkpoints import resumable

    (main, moments), search = (
        _published(context, settings),
        resumable(context.checkpoints / "search.json", context.progress),
    )
    return _output(*check(name, moments, main, settings.model, search))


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
        reads=(MOMENTS, COSTS, PARAMETERS, ESTIMATIONS, PRICES),
        writes=tuple(f"results.mobility_{name}" for name in ("counterfactuals", "gains", *REESTIMATIONS)),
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
