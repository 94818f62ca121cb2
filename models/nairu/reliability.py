"""Why a period's NAIRU should not be quoted."""

import numpy as np
import pandas as pd

from ...common.settings.nairu import NairuSettings
from .bands import Bands
from .fit import Fit
from .system import GAP, NAIRU

LARGEST_CYCLE = 20  # log points
EXCEPTIONAL = 2  # times the usual standard deviation of a shock
SIGNS = {"okun_gap_0": -1, "okun_gap_sum": -1, "phillips_gap_0": 1, "phillips_gap_sum": 1}


def doubts(
    fit: Fit, settings: NairuSettings, smoothed: Bands, parameters: pd.DataFrame, tests: pd.DataFrame
) -> dict[str, np.ndarray]:
    """For each code of the column `doubt`, the periods to which it applies. The gravest comes first."""
    nairu, everywhere = smoothed.estimate[:, NAIRU], np.ones(len(fit.sample), dtype=bool)
    significant = tests.loc[tests["test"] == "gap_effect"].set_index("series")["rejected"].fillna(False)
    wrong = {name.split("_")[0] for name in wrong_signs(parameters)}
    rated = np.isfinite(fit.sample.levels[:, 1])
    return {
        "out_of_range": (nairu <= 0) | (nairu >= 100),
        "okun_fails": everywhere & (not significant["unemployment"] or "okun" in wrong),
        "phillips_fails": everywhere & (not significant["inflation"] or "phillips" in wrong),
        "wide_band": smoothed.margin[:, NAIRU] > settings.reliable_margin_pct,
        "large_gap": np.abs(smoothed.estimate[:, GAP]) > LARGEST_CYCLE,
        "extrapolated": ~(np.maximum.accumulate(rated) & np.maximum.accumulate(rated[::-1])[::-1]),
        "exceptional_period": fit.sample.ignored | exceptional(fit, "okun", "phillips", "passing"),
    }


def wrong_signs(parameters: pd.DataFrame) -> list[str]:
    estimates = dict(zip(parameters["parameter"], parameters["estimate"], strict=True))
    return [name for name, sign in SIGNS.items() if sign * estimates.get(name, 0) < 0]


def exceptional(fit: Fit, *shocks: str) -> np.ndarray:
    """The periods in which the model had to widen one of these shocks."""
    logs = np.zeros((len(fit.sample), len(shocks)))
    for peak, weight in zip(fit.best, fit.weights, strict=True):
        names = peak.model.system.shocks
        for column, name in enumerate(shocks):
            if name in names:
                logs[1:, column] += weight * np.log(peak.scales[:-1, names.index(name)]) / 2
    return (logs > np.log(EXCEPTIONAL)).any(axis=1)
