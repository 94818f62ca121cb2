"""The Hodrick-Prescott filter, for comparison. That of statsmodels takes no missing values."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ...common.settings.nairu import NairuSettings
from .sample import Sample


def hp_trend(series: np.ndarray, smoothing: float) -> np.ndarray:
    """Minimise Σ (x − τ)² over the known values, plus λ Σ (Δ²τ)². NaN before the first of them and after the last."""
    known = np.flatnonzero(np.isfinite(series))
    span = slice(known[0], known[-1] + 1)
    values, trend = series[span], np.full(len(series), np.nan)
    bend = sparse.csc_array(np.diff(np.eye(len(values)), 2, axis=0))
    system = sparse.diags_array(np.isfinite(values).astype(float)) + smoothing * bend.T @ bend
    trend[span] = spsolve(sparse.csc_array(system), np.nan_to_num(values))
    return trend


def hp_columns(sample: Sample, settings: NairuSettings) -> dict[str, np.ndarray]:
    smoothing = settings.hp_smoothing or 100 * sample.per_year**2
    output, unemployment, _ = sample.observed.T
    return {
        "hp_nairu_pct": hp_trend(unemployment, smoothing),
        "hp_output_gap_pct": output - hp_trend(output, smoothing),
    }
