"""Where each household stands: its size in adults, and its decile."""

import numpy as np
import pandas as pd

# The modified OECD scale.
_FURTHER_ADULT, _CHILD, _ADULT_AGE = 0.5, 0.3, 14


def equivalent_sizes(people: pd.DataFrame) -> np.ndarray:
    """The first member counts as 1. Someone of unknown age is taken for an adult."""
    needs = pd.Series(np.where(people["age"] < _ADULT_AGE, _CHILD, _FURTHER_ADULT)).groupby(people["household"])
    return (1 + needs.sum() - needs.max()).round(1).to_numpy()


def deciles(values: pd.Series, weights: pd.Series) -> np.ndarray:
    """1 to 10, by where the middle of each value's weight falls, so that equal values share a decile."""
    held = weights.groupby(values).sum()
    if not held.sum() > 0:
        return np.full(len(values), np.nan)
    below = (held.cumsum() - held / 2) / held.sum()
    return (10 * below // 1 + 1).clip(upper=10).reindex(values).to_numpy()
