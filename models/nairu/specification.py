"""The forms that the model takes: the study's own, and the three that the default averages."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ...common.settings.nairu import NairuSettings, Trend

Kind = Trend | Literal["drifting"]
Priors = Mapping[str, tuple[float, float]]  # a median, and a spread in logs or logits

# Medians over 16 countries of what the European Commission's gaps and NAWRUs imply (benchmarks/nairu_countries.py).
# Sizes are relative to the series' usual change over a year.
FITTED = {"gap_size": 1.01, "gap_damping": 0.58, "gap_cycle_years": 10.7, "potential_drift": 0.52, "nairu_drift": 0.33}


@dataclass(frozen=True, kw_only=True)
class Specification:
    name: str
    settings: NairuSettings
    trends: Mapping[str, Kind]
    priors: Priors | None = None  # None is the study's equations: normal shocks, and weak priors or none
    share: float = 1  # its weight before the data are seen


def specifications(settings: NairuSettings, fitted: Mapping[str, float] = FITTED) -> list[Specification]:
    def form(name: str, potential: Kind, nairu: Kind, priors: Priors | None, share: float) -> Specification:
        trends: dict[str, Kind] = {
            "potential": potential,
            "nairu": nairu if settings.nairu_trend == "auto" else settings.nairu_trend,
            "core_inflation": settings.core_inflation_trend,
        }
        return Specification(name=name, settings=settings, trends=trends, priors=priors, share=share)

    if settings.potential_trend != "auto":
        return [form("study", settings.potential_trend, "random_walk", None, 1)]
    if not settings.priors:
        return [
            form("study", "random_walk", "random_walk", None, 0.8),
            form("study_damped", "damped", "random_walk", None, 0.2),
        ]
    drifting = {
        "gap_size": (fitted["gap_size"], 0.12),
        "gap_damping": (fitted["gap_damping"], 0.3),
        "gap_cycle_years": (fitted["gap_cycle_years"], 0.15),
        "passing_sd": (0.1, 0.5),
        "potential_sd": (0.25, 0.5),
        "potential_drift_size": (fitted["potential_drift"], 0.3),
        "potential_rho": (0.9, 0.5),
        "nairu_sd": (0.1, 0.5),
        "nairu_drift_size": (fitted["nairu_drift"], 0.3),
        "nairu_rho": (0.9, 0.2),
        "hysteresis": (1, 0.5),
        "okun_partial_1": (0.38, 0.35),
        "core_inflation_sd": (0.3, 0.7),
    }
    wandering = drifting | {"nairu_sd": (0.8 * fitted["nairu_drift"], 0.25)}
    # For an economy unlike those countries: steady growth, and looser priors on the rest.
    steady = drifting | {
        "gap_size": (1.1, 0.3),
        "gap_damping": (0.7, 0.8),
        "gap_cycle_years": (9, 0.2),
        "potential_sd": (0.45, 0.6),
        "nairu_sd": (0.35, 0.6),
        "okun_partial_1": (0.45, 1),
    }
    return [
        form("drifting_nairu", "drifting", "drifting", drifting, 0.3),
        form("wandering_nairu", "drifting", "random_walk", wandering, 0.6),
        form("steady_growth", "random_walk", "random_walk", steady, 0.1),
    ]
