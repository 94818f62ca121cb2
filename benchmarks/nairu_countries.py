"""The priors that are fitted across countries, and the model's score on a country that was left out of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from karnama.common.settings.nairu import NairuSettings
from karnama.models.nairu.fit import fit_model
from karnama.models.nairu.hodrick_prescott import hp_columns
from karnama.models.nairu.inputs import make_sample
from karnama.models.nairu.sample import usual_change
from karnama.models.nairu.system import GAP, NAIRU

SETTINGS = NairuSettings()
DRIFT_YEARS = 5  # long enough to average out the year-to-year noise of some official series


def rms(errors: np.ndarray | pd.Series | list[float]) -> float:
    errors = np.asarray(errors, dtype=float)
    return float(np.sqrt(np.nanmean(errors**2))) if np.isfinite(errors).any() else np.nan


def implied_by_official(country: pd.DataFrame) -> dict[str, float]:
    """The values of `specification.FITTED` that one country's official gap and NAIRU imply."""
    output, unemployment, _ = make_sample(country, SETTINGS, "country").observed.T
    gap = country["official_gap_pct"].dropna().to_numpy()
    first, second = np.linalg.lstsq(np.column_stack([gap[1:-1], gap[:-2]]), gap[2:])[0]
    damping = np.sqrt(max(-second, 0.01))
    potential = output - country["official_gap_pct"]
    return {
        "gap_size": rms(gap) / usual_change(output),
        "gap_damping": damping,
        "gap_cycle_years": 2 * np.pi / np.arccos(min(first / (2 * damping), 0.99)),
        "potential_drift": potential.diff(DRIFT_YEARS).std() / DRIFT_YEARS / usual_change(output),
        "nairu_drift": rms(country["official_nairu_pct"].diff(DRIFT_YEARS)) / DRIFT_YEARS / usual_change(unemployment),
    }


def fit_priors(ameco: pd.DataFrame, without: str | None = None) -> dict[str, float]:
    countries = ameco[ameco["country"] != without].groupby("country")
    return pd.DataFrame([implied_by_official(country) for _, country in countries]).median().to_dict()


def against_official(country: pd.DataFrame, fitted: Mapping[str, float]) -> dict[str, float]:
    sample = make_sample(country, SETTINGS, "country")
    ours, hp = fit_model(sample, SETTINGS, fitted=fitted).estimate[0], hp_columns(sample, SETTINGS)
    gap, nairu = country["official_gap_pct"], country.get("official_nairu_pct", np.nan)
    return {
        "gap": rms(ours[:, GAP] - gap),
        "hp_gap": rms(hp["hp_output_gap_pct"] - gap),
        "nairu": rms(ours[:, NAIRU].clip(0) - nairu),
        "hp_nairu": rms(hp["hp_nairu_pct"] - nairu),
    }


def in_real_time(country: pd.DataFrame, fitted: Mapping[str, float], ends: range) -> dict[str, float]:
    """Revisions of the last year, and the error of the next year's unemployment, over samples that end earlier."""
    sample = make_sample(country, SETTINGS, "country")
    final, final_hp = fit_model(sample, SETTINGS, fitted=fitted).estimate[0], hp_columns(sample, SETTINGS)
    rates, rows = sample.observed[:, 1], []
    for last in (year - sample.first for year in ends):
        if last < 0 or (short := sample.head(last + 1)).shortage():
            continue
        fit, hp = fit_model(short, SETTINGS, fitted=fitted), hp_columns(short, SETTINGS)
        revision = final[last] - fit.estimate[0, last]
        rows.append(
            {
                "gap_revision": revision[GAP],
                "hp_gap_revision": final_hp["hp_output_gap_pct"][last] - hp["hp_output_gap_pct"][last],
                "nairu_revision": revision[NAIRU],
                "hp_nairu_revision": final_hp["hp_nairu_pct"][last] - hp["hp_nairu_pct"][last],
                "forecast": fit.next_unemployment - rates[last + 1],
                "no_change": rates[last] - rates[last + 1],
            }
        )
    return {str(name): rms(errors) for name, errors in pd.DataFrame(rows).items()}
