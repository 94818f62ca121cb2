"""Reweighting a panel for the people it loses."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .columns import Floats, Ints, Mask

MIN_LINKED = 20  # fewer would give a class a wild factor


def attrition_factors(weight: Floats, eligible: Mask, linked: Mask, traits: Sequence[Ints]) -> Floats:
    """For each record, the weight of the eligible over the weight of the linked in its class.

    Classes cross all the `traits` (codes, -1 for unknown). Those with too few linked records are pooled by dropping
    the last trait, and so on. What remains at the end joins the largest class, so that no weight is lost.
    """
    crossed = [np.zeros(len(weight), dtype=np.intp)]
    for trait in traits:
        crossed.append(pd.factorize(crossed[-1] * (trait.max() + 2) + trait + 1)[0])

    group = np.full(len(weight), -1)
    for level in reversed(crossed):
        waiting = eligible & (group < 0)
        large = np.bincount(level, waiting & linked)[level] >= MIN_LINKED
        group = np.where(waiting & large, group.max() + 1 + level, group)
    placed = group[linked & (group >= 0)]
    group = np.where(group < 0, np.bincount(placed).argmax() if len(placed) else 0, group)

    kept = np.bincount(group, weight * linked)
    return (np.bincount(group, weight * eligible) / np.where(kept > 0, kept, np.nan))[group]
