"""The recursive-dynamic projection: the baseline, and then a step for each scenario, which is compared with it."""

from collections.abc import Iterator
from functools import partial

from ...common.errors import DataError, ModelError
from ...common.findings import warning
from ...common.phrases import Phrase
from ...common.settings.cge import ESTIMATED_MATRIX, Bands, Scenario
from ...common.settings.projection import BASELINE, Projection
from ...data_lake.tables import projection as tables
from ..adapters.cge_inputs import EVIDENCE_TABLES, MATRIX_TABLES, benchmark, scenario_reads
from ..step import Context, Group, Output, Planning, Skip, Step

POPULATIONS, DRAWS = ("core.population", tables.VARIANTS.name), tables.DRAWS.name


def plan(planning: Planning, baseline: bool) -> Iterator[Step | Skip]:
    cge, lake = planning.settings.cge, planning.lake
    scenario = cge.complete(Scenario(calibration="recommended", matrix=cge.projection.matrix or ESTIMATED_MATRIX))
    reads, has_people = scenario_reads(planning, scenario), any(map(lake.has, POPULATIONS))
    for name, future in cge.projection.enabled.items():
        step = f"projection-{name}"
        if (name == BASELINE) != baseline:
            continue
        if not has_people:
            yield Skip(step, "a population projection in macro/")
        elif not reads:
            yield Skip(step, f"the matrix {scenario.matrix}, which is not in results.matrices")
        elif not (baseline or lake.has(DRAWS)):
            yield Skip(step, f"projection-{BASELINE} to be solved")
        else:
            # The other scenarios stay out of the fingerprint.
            settings = cge.projection.model_copy(
                update={"scenarios": {BASELINE: cge.projection.scenarios[BASELINE], name: future}}
            )
            args = {"name": name, "scenario": scenario, "settings": settings, "bands": cge.bands}
            yield Step(
                name=step,
                run=project,
                args=args,
                reads=(*reads, *POPULATIONS, "core.series", *(() if baseline else (DRAWS,))),
            )


def project(context: Context, name: str, scenario: Scenario, settings: Projection, bands: Bands) -> Output:
    import numpy as np
    import pandas as pd

    from ..adapters.cge_projection import projector_from, scenario_tables

    setup, future = benchmark(context.lake, scenario), settings.scenarios[name]
    try:
        built, findings = projector_from(context.lake, setup, settings)
    except DataError as error:
        # A population that serves the other models must not fail the refresh.
        message = Phrase("there is no projection: {reason}", reason=error.args[0])
        return Output({}, [warning("projection_population", message)])
    run = built.run(future, bands, lambda _, done, total: context.progress(f"projection: {name}", done, total))
    if name == BASELINE:
        by_draw = {key: pd.DataFrame(values, columns=run.years).stack() for key, values in run.compared().items()}
        draws = (
            pd.concat(by_draw, names=["variable", "draw", "year"])
            .reset_index()
            .set_axis(tables.DRAWS.column_names, axis=1)
        )
        return Output(scenario_tables(built, name, future, run, setup.matrix) | {DRAWS: draws}, findings)

    stored = context.lake.read(DRAWS).groupby("variable")
    theirs = {str(key): rows.pivot(index="draw", columns="year", values="value").to_numpy() for key, rows in stored}
    # A baseline that failed keeps its last good rows, and those belong to other settings.
    central = built.run(settings.scenarios[BASELINE], bands.model_copy(update={"draws": 0})).compared()
    for key, ours in run.compared().items():
        if key not in theirs or theirs[key].shape != ours.shape or not np.allclose(theirs[key][0], central[key][0]):
            raise ModelError(f"the baseline failed, so {name} cannot be compared with it")
    return Output(scenario_tables(built, name, future, run.against(theirs), setup.matrix))


_READS = (*MATRIX_TABLES, *EVIDENCE_TABLES, *POPULATIONS, "core.series")
_WRITES = (tables.PROJECTION.name, tables.SCENARIOS.name)
GROUPS = (
    Group(
        name="projection-baseline",
        plan=partial(plan, baseline=True),
        reads=_READS,
        writes=(*_WRITES, DRAWS),
        model="cge",
    ),
    Group(name="projections", plan=partial(plan, baseline=False), reads=(*_READS, DRAWS), writes=_WRITES, model="cge"),
)
