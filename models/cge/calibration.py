"""The recommended calibration's values, each with its source."""

from dataclasses import dataclass

import pandas as pd

from ...common.phrases import Phrase
from ...common.settings.cge import Elasticities, Recommended, Scenario
from .workforce import Workforce

_STUDIES = "Haqiqi and Bahaloo (1392)"
_TEXTBOOK = "Hosoe, Gasawa and Hashimoto (2010)"
_IFPRI = "Lofgren, Harris and Robinson (2002)"
_SOURCES = {
    "skills": "Ciccone and Peri (2005)",
    "hours": "Evers, de Mooij and van Vuuren (2008)",
    "wage_curve": "Nijkamp and Poot (2005)",
    "wage_indexation": "Blanchard and Katz (1999)",
    "labour_mobility": "Horvath (2000)",
    **dict.fromkeys(("value_added", "labour_capital", "imports", "exports"), _STUDIES),
    **dict.fromkeys(("consumption", "saving", "capital_kinds", "labour_kinds"), _TEXTBOOK),
    **dict.fromkeys(("intermediates", "margins", "investment", "capital_mobility"), _IFPRI),
}
_SURVEYED = {
    "skilled_unemployment_pct": ("unemployment_pct", "skilled"),
    "unskilled_unemployment_pct": ("unemployment_pct", "unskilled"),
    "graduates_pct": ("labour_force_pct", "skilled"),
}


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a lake measures. `mobility` is the mobility model's elasticity by horizon in years, if identified."""

    workforce: Workforce
    mobility: dict[int, float]

    @classmethod
    def shipped(cls) -> "Evidence":
        return cls(Workforce.of(), {})


def calibrated(scenario: Scenario, evidence: Evidence, year: int | None) -> Scenario:
    """A complete scenario with what its settings leave open filled in, for a matrix of `year`."""
    if scenario.calibration != "recommended":
        return scenario
    measured = {name: value for name, (value, _, _) in _measured(scenario, evidence, year).items()}
    mobility = {name: value for name, value in measured.items() if name in scenario.elasticities}
    return scenario.model_copy(
        update={"recommended": scenario.recommended | measured, "elasticities": scenario.elasticities | mobility}
    )


def sources(scenario: Scenario, evidence: Evidence, year: int | None) -> pd.DataFrame:
    """The rows of results.cge_calibration."""
    defaults = Elasticities().model_dump() | {k: v for k, v in Recommended().model_dump().items() if v is not None}
    given = {k: v for k, v in scenario.recommended.items() if v is not None} | scenario.elasticities
    rows = {
        name: (given[name], "literature", _SOURCES[name])
        if given[name] == defaults.get(name)
        else (given[name], "settings", "karnama.toml")
        for name in (*_SOURCES, *_SURVEYED)
        if name in given
    }
    if given["joint_products"] == defaults["joint_products"]:
        why = Phrase("None is known. It plays no part where each sector makes one product, as in Iran's matrices.")
        rows["joint_products"] = (given["joint_products"], "assumed", why)
    else:
        rows["joint_products"] = (given["joint_products"], "settings", "karnama.toml")
    rows |= _measured(scenario, evidence, year)
    return pd.DataFrame(
        [(name, *row) for name, row in rows.items()], columns=["parameter", "value", "origin", "source"]
    )


def _measured(scenario: Scenario, evidence: Evidence, year: int | None) -> dict[str, tuple[float, str, str]]:
    values, found = Recommended.model_validate(scenario.recommended), {}
    for name, (measure, skill) in _SURVEYED.items():
        if getattr(values, name) is None:
            value, surveyed, origin = evidence.workforce.nearest(measure, year, skill)
            found[name] = (value, origin, Phrase("HEIS {year}", year=surveyed))
    if values.labour_mobility is None and evidence.mobility:
        horizon = min(evidence.mobility, key=lambda years: abs(years - values.mobility_horizon_years))
        found["labour_mobility"] = (
            evidence.mobility[horizon],
            "lake",
            Phrase("the mobility model, over {years} years", years=horizon),
        )
    return found
