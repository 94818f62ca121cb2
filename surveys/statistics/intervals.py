"""Confidence intervals and tests, by Student's t with a cell's own degrees of freedom."""

import numpy as np
from scipy import special

from .columns import Floats, Ints

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2


def interval(value: Floats, std_error: Floats, freedom: Ints) -> tuple[Floats, Floats]:
    margin = special.stdtrit(np.maximum(freedom, 1), 1 - _TAIL) * std_error
    return value - margin, value + margin


def share_interval(pct: Floats, std_error: Floats, freedom: Ints, respondents: Ints) -> tuple[Floats, Floats]:
    """Made on the logit scale, so it stays within 0-100. A share of none or all has the exact binomial bound."""
    share = pct / 100
    inside = (share > 0) & (share < 1)
    safe = np.where(inside, share, 0.5)
    lower, upper = special.expit(interval(special.logit(safe), std_error / 100 / (safe * (1 - safe)), freedom))
    unseen = np.where(np.isnan(std_error), np.nan, 1 - _TAIL ** (1 / np.maximum(respondents, 1)))
    lower, upper = np.where(inside, lower, share - unseen), np.where(inside, upper, share + unseen)
    return 100 * np.clip(lower, 0, 1), 100 * np.clip(upper, 0, 1)


def p_value(value: Floats, std_error: Floats, freedom: Ints) -> Floats:
    """Two-sided, against zero."""
    return 2 * special.stdtr(np.maximum(freedom, 1), -np.abs(value) / np.where(std_error > 0, std_error, np.nan))
