"""Scenarios solved outside a refresh, for `karnama cge` and the what-if flow. Nothing here touches a lake."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from pydantic import ValidationError

from ...common.errors import UsageError
from ...common.findings import Finding, note
from ...common.progress import Progress, silent
from ...common.settings import Settings, describe_invalid
from ...common.settings.cge import LATEST_MATRIX, PRINTED_MATRIX, Bands, CgeSettings, Scenario
from ...data_lake.tables.cge import BANDS
from ...models.accounts import Sam, iran_1380, to_sam
from ...models.cge.draws import solve_draws, summarise_draws
from ...models.cge.economy import economy_for
from ...models.cge.scenarios import run_scenario
from .accounts_files import naming, read_matrix
from .accounts_names import matrix_name

__all__ = ["what_if"]

UNNAMED = "custom"


def what_if(
    settings: Settings,
    scenario: str | None = None,
    skilled_pct: float | None = None,
    unskilled_pct: float | None = None,
    wage_floor_pct: float | None = None,
    matrix: str | Path | None = None,
    mapping: str | Path | None = None,
    tell: Callable[[Finding], None] = lambda finding: None,
) -> pd.DataFrame:
    """The rows of results.cge for a named scenario, for a shock, or for a scenario with its shock changed.

    With neither, it solves every scenario of the settings. Without a `matrix` file it uses the printed 1380 one.
    `tell` receives what a reader must know: the shock, the numeraire, the caveats and what balancing changed.
    """
    shock = {"skilled_pct": skilled_pct, "unskilled_pct": unskilled_pct, "wage_floor_pct": wage_floor_pct}
    return Study.of(settings, scenario, shock, matrix, mapping).results(tell)


@dataclass(frozen=True, eq=False)
class Study:
    """Some scenarios on one matrix."""

    scenarios: dict[str, Scenario]
    name: str
    sam: Sam
    findings: list[Finding]

    @classmethod
    def of(
        cls,
        settings: Settings,
        scenario: str | None,
        shock: dict[str, float | None],
        matrix: str | Path | None,
        mapping: str | Path | None,
    ) -> "Study":
        scenarios = _choose(settings.cge, scenario, {key: value for key, value in shock.items() if value is not None})
        if matrix:
            supplied = read_matrix(Path(matrix), Path(mapping) if mapping else None, settings.accounts.balancing)
            return cls(scenarios, matrix_name(Path(matrix).stem), supplied.sam(), supplied.findings)
        if mapping:
            raise UsageError("a mapping needs the matrix that it describes")
        for name, chosen in scenarios.items():
            if chosen.matrix not in (LATEST_MATRIX, PRINTED_MATRIX):
                raise UsageError(f"the scenario {name} is set to the matrix {chosen.matrix}; give that matrix's file")
        return cls(scenarios, PRINTED_MATRIX, to_sam(iran_1380().matrix), [])

    def results(self, tell: Callable[[Finding], None]) -> pd.DataFrame:
        for finding in self.findings:
            tell(finding)
        frames = []
        for name, scenario in self.scenarios.items():
            with naming(self.name):
                economy = economy_for(self.sam, scenario)
            outcome = run_scenario(economy, name, scenario, self.name)
            message = "{scenario}, on {matrix}: {description}. The numeraire is {numeraire}.".format_map(outcome.record)
            tell(note("scenario", f"{message} {outcome.record['notes'] or ''}".rstrip()))
            frames.append(outcome.results)
        return pd.concat(frames, ignore_index=True)

    def bands(self, bands: Bands, progress: Progress = silent) -> pd.DataFrame:
        """The rows of results.cge_bands."""
        frames = []
        for name, scenario in self.scenarios.items():
            draws = solve_draws(economy_for(self.sam, scenario), scenario, bands, range(1, bands.draws + 1), progress)
            frames.append(summarise_draws(draws).assign(scenario=name, matrix=self.name))
        return pd.concat(frames, ignore_index=True).loc[:, BANDS.column_names]


def _choose(settings: CgeSettings, name: str | None, shock: dict[str, float]) -> dict[str, Scenario]:
    if shock:
        name = name or UNNAMED
        try:
            chosen = {name: Scenario.model_validate(settings.scenarios.get(name, Scenario()).model_dump() | shock)}
        except ValidationError as error:
            raise UsageError(describe_invalid(error)) from None
    elif name:
        if name not in settings.scenarios:
            raise UsageError(f"there is no scenario '{name}'; choose from {', '.join(settings.scenarios)}")
        chosen = {name: settings.scenarios[name]}
    else:
        chosen = {name: scenario for name, scenario in settings.scenarios.items() if scenario.enabled}
    if not chosen:
        raise UsageError("the settings enable no scenario; name one, or give a shock")
    return {name: settings.complete(scenario) for name, scenario in chosen.items()}
