"""The matrix and the evidence that a scenario takes from the lake. Planning uses this, so its imports are late."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...common.errors import DataError
from ...common.settings.cge import BY_EDUCATION, ESTIMATED_MATRIX, LATEST_MATRIX, PRINTED_MATRIX, Scenario
from ...data_lake.snapshot import Snapshot
from ..step import Planning, Read
from .accounts_names import ESTIMATE_STEP, PRINTED_STEP, is_estimate, step_of

if TYPE_CHECKING:
    from ...models.accounts import Sam
    from ...models.cge import Economy
    from ...models.cge.calibration import Evidence

BY_EDUCATION_STEP = "matrix-by-education"
MATRIX_TABLES = ("results.matrices", "results.sam", "results.accounts")
EVIDENCE_TABLES = WORKFORCE, MOBILITY = "results.cge_workforce", "results.mobility_elasticities"


def published(planning: Planning, table: str) -> set[str]:
    return {part.step for part in planning.lake.select(table) if part.rows}


def matrix_step(scenario: Scenario, steps: set[str]) -> str | None:
    """Which of the `steps` that have published a matrix holds the scenario's."""
    matrix = scenario.matrix
    if matrix == ESTIMATED_MATRIX:
        step = step_of(LATEST_MATRIX, steps & {ESTIMATE_STEP, PRINTED_STEP})
    elif matrix.endswith(BY_EDUCATION) and is_estimate(matrix.removesuffix(BY_EDUCATION)):
        step = BY_EDUCATION_STEP
    else:
        step = step_of(matrix, steps)
    if scenario.calibration == "recommended" and step == ESTIMATE_STEP:
        step = BY_EDUCATION_STEP if BY_EDUCATION_STEP in steps or is_estimate(matrix) else PRINTED_STEP
    return step if step in steps else None


def scenario_reads(planning: Planning, scenario: Scenario) -> tuple[Read | str, ...]:
    """Empty if the lake lacks the scenario's matrix."""
    if not (step := matrix_step(scenario, published(planning, "results.matrices"))):
        return ()
    evidence = EVIDENCE_TABLES if scenario.calibration == "recommended" else ()
    return (*(Read(table, steps=(step,)) for table in MATRIX_TABLES), *evidence)


@dataclass(frozen=True, eq=False)
class Setup:
    """A scenario with nothing left open, and the matrix that it is solved on."""

    scenario: Scenario
    matrix: str
    year: int | None
    sam: Sam
    evidence: Evidence

    @classmethod
    def of(cls, scenario: Scenario, matrix: str, year: int | None, sam: Sam, evidence: Evidence) -> Setup:
        from ...models.accounts.education import by_education
        from ...models.cge.calibration import calibrated

        if scenario.calibration == "recommended" and matrix == PRINTED_MATRIX:
            matrix, sam = matrix + BY_EDUCATION, by_education(sam)
        return cls(calibrated(scenario, evidence, year), matrix, year, sam, evidence)

    def economy(self) -> Economy:
        from ...models.cge.economy import economy_for

        return economy_for(self.sam, self.scenario)


def benchmark(lake: Snapshot, scenario: Scenario) -> Setup:
    """`lake` shows one matrix."""
    from ...models.cge.calibration import Evidence
    from ...models.cge.workforce import Workforce
    from .accounts_lake import stored_matrix

    matrix, year, sam = stored_matrix(lake)
    if scenario.matrix not in (LATEST_MATRIX, ESTIMATED_MATRIX, matrix, matrix.removesuffix(BY_EDUCATION)):
        raise DataError(f"the settings ask for the matrix {scenario.matrix}, but the lake's estimate is {matrix}")
    evidence = Evidence.shipped()
    if scenario.calibration == "recommended":
        usable = lake.sql(
            f"SELECT horizon_years, elasticity FROM {MOBILITY} WHERE main AND identified AND elasticity > 0"
        )
        evidence = Evidence(Workforce.of(lake.read(WORKFORCE)), dict(sorted(usable.itertuples(False, None))))
    return Setup.of(scenario, matrix, year, sam, evidence)
