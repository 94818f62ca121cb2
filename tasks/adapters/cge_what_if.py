"""Scenarios solved outside a refresh, for `karnama cge` and the what-if flow. A lake is at most read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from pydantic import ValidationError

from ...common.errors import UsageError
from ...common.findings import Finding, note, warning
from ...common.progress import Progress, silent
from ...common.settings import Settings, describe_invalid
from ...common.settings.cge import (
    ESTIMATED_MATRIX,
    LATEST_MATRIX,
    PRINTED_MATRIX,
    RECOMMENDED_SUFFIX,
    Bands,
    Calibration,
    CgeSettings,
    Scenario,
    as_recommended,
)
from ...data_lake.lake import Lake
from ...data_lake.snapshot import Snapshot
from ...data_lake.tables.cge import BANDS
from ...models.accounts import iran_1380, printed, to_sam
from ...models.cge.calibration import Evidence
from ...models.cge.draws import solve_draws, summarise_draws
from ...models.cge.rankings import rankings
from ...models.cge.scenarios import run_scenario
from .accounts_files import naming, read_matrix
from .accounts_names import matrix_name, year_in
from .cge_inputs import MATRIX_TABLES, Setup, benchmark, matrix_step

UNNAMED = "custom"
Tell = Callable[[Finding], None]


def what_if(
    settings: Settings,
    scenario: str | None = None,
    skilled_pct: float | None = None,
    unskilled_pct: float | None = None,
    wage_floor_pct: float | None = None,
    matrix: str | Path | None = None,
    mapping: str | Path | None = None,
    tell: Tell = lambda finding: None,
) -> pd.DataFrame:
    """The rows of results.cge for a named scenario, for a shock, or for a scenario with its shock changed."""
    shock = {"skilled_pct": skilled_pct, "unskilled_pct": unskilled_pct, "wage_floor_pct": wage_floor_pct}
    return Study.of(settings, scenario, shock, matrix, mapping).results(tell)


@dataclass(frozen=True, eq=False)
class Study:
    """Some scenarios, each with its matrix. A `Tell` receives what a reader of their figures must know."""

    setups: dict[str, Setup]
    findings: list[Finding]

    @classmethod
    def of(
        cls,
        settings: Settings,
        scenario: str | None,
        shock: Mapping[str, object],
        matrix: str | Path | None,
        mapping: str | Path | None,
        *,
        calibration: Calibration | None = None,
        lake: Path | None = None,
        sheet: str | None = None,
    ) -> "Study":
        """With neither a name nor a shock, every scenario of the settings.

        `matrix` is a file or, with a `lake`, a name in it. With neither, it is the printed 1380 one.
        """
        given = {key: value for key, value in shock.items() if value is not None}
        scenarios = _choose(settings.cge, scenario, given, calibration)
        if (mapping or sheet) and (lake or not matrix):
            raise UsageError("a mapping or a sheet needs the matrix file that it describes")
        if lake:
            snapshot = Lake(lake).snapshot()
            named = {"matrix": str(matrix)} if matrix else {}
            return cls({name: _in_lake(snapshot, one.model_copy(update=named)) for name, one in scenarios.items()}, [])
        if matrix:
            supplied = read_matrix(Path(matrix), Path(mapping) if mapping else None, settings.accounts.balancing, sheet)
            label, sam, findings = matrix_name(Path(matrix).stem), supplied.sam(), supplied.findings
            year = year_in(label)
        else:
            for name, chosen in scenarios.items():
                if chosen.matrix not in (LATEST_MATRIX, ESTIMATED_MATRIX, PRINTED_MATRIX):
                    raise UsageError(
                        f"the scenario {name} is set to the matrix {chosen.matrix}; give that matrix's file"
                    )
            label, year, sam, findings = PRINTED_MATRIX, printed.YEAR, to_sam(iran_1380().matrix), []
        return cls(
            {name: Setup.of(one, label, year, sam, Evidence.shipped()) for name, one in scenarios.items()}, findings
        )

    def results(self, tell: Tell) -> pd.DataFrame:
        for finding in self.findings:
            tell(finding)
        frames = []
        for name, setup in self.setups.items():
            with naming(setup.matrix):
                economy = setup.economy()
            outcome = run_scenario(economy, name, setup.scenario, setup.matrix)
            message = "{scenario}, on {matrix}: {description}. The numeraire is {numeraire}.".format_map(outcome.record)
            tell(note("scenario", f"{message} {outcome.record['notes'] or ''}".rstrip()))
            if outcome.record["warning"]:
                tell(warning("cge_absurd", f"{name}: {outcome.record['warning']}"))
            frames.append(outcome.results)
        return pd.concat(frames, ignore_index=True)

    def bands(self, bands: Bands, progress: Progress = silent, tell: Tell = lambda finding: None) -> pd.DataFrame:
        """The rows of results.cge_bands."""
        frames = []
        for name, setup in self.setups.items():
            draws = solve_draws(setup.economy(), setup.scenario, bands, range(1, bands.draws + 1), progress)
            frames.append(summarise_draws(draws).assign(scenario=name, matrix=setup.matrix))
            for row in (
                rankings(draws).query("variable not in ('consumption', 'consumption_per_head')").to_dict("records")
            ):
                verdict = "survives" if row["survives"] else "does not survive"
                message = (
                    "the ranking of {households} households by {variable} {verdict} the draws: {ranking_kept_pct:.0f}% "
                    "keep its order, and in {ends_kept_pct:.0f}% {best} fares better than {worst}"
                )
                tell(note("cge_ranking", f"{name}: {message.format_map(row | {'verdict': verdict})}"))
        return pd.concat(frames, ignore_index=True).loc[:, BANDS.column_names]


def _in_lake(lake: Snapshot, scenario: Scenario) -> Setup:
    step = matrix_step(scenario, {part.step for part in lake.select("results.matrices") if part.rows})
    if not step:
        held = ", ".join(sorted(lake.read("results.matrices")["matrix"])) or "none"
        raise UsageError(f"the lake has no matrix {scenario.matrix}; it has {held}")
    parts = tuple(part for part in lake.parts if part.table not in MATRIX_TABLES or part.step == step)
    return benchmark(replace(lake, parts=parts), scenario)


def _choose(
    settings: CgeSettings, name: str | None, shock: dict[str, object], calibration: Calibration | None
) -> dict[str, Scenario]:
    known = settings.scenarios
    if name and name not in known and name.endswith(RECOMMENDED_SUFFIX):
        if calibration == "study":
            raise UsageError(f"{name} cannot have the study calibration")
        name, calibration = name.removesuffix(RECOMMENDED_SUFFIX), "recommended"
    if name and not shock and name not in known:
        raise UsageError(f"there is no scenario '{name}'; choose from {', '.join(known)}")
    names = [name or UNNAMED] if name or shock else [name for name, scenario in known.items() if scenario.enabled]
    chosen = {}
    for one in names:
        scenario = known.get(one, Scenario())
        used = calibration or scenario.calibration or settings.calibration
        if used == "recommended" and scenario.calibration != used:
            scenario = known.get(one + RECOMMENDED_SUFFIX, as_recommended(one, scenario))
            one += RECOMMENDED_SUFFIX
        elif used == "study" and scenario.calibration == "recommended":
            if name:
                raise UsageError(f"the settings give {name} the recommended calibration")
            continue
        try:
            chosen[one] = Scenario.model_validate(scenario.model_dump() | shock | {"calibration": used})
        except ValidationError as error:
            raise UsageError(describe_invalid(error)) from None
    if not chosen:
        raise UsageError("the settings enable no scenario; name one, or give a shock")
    return {name: settings.complete(scenario) for name, scenario in chosen.items()}
