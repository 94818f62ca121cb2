"""The sample design: clusters of dwellings within the strata province × area, and their weights."""

import numpy as np
import pandas as pd

from . import demography

# Rough sizes in millions, in the order of SCI's province codes 00-30.
PROVINCE_SIZES = np.array([
    1.5, 2.5, 3, 3.5, 3, 2, 4.5, 4.5, 3, 6, 5, 2.5, 1.5, 2, 1, 2,
    0.5, 0.5, 1, 1, 0.5, 1, 1.5, 12, 1, 1, 1, 2, 1, 0.5, 2.5,
])  # fmt: skip
URBAN_SHARE = 0.71
MOST_CLUSTERS = 999  # in one stratum: the LFS key has three digits for them


def draw_dwellings(wanted: float, per_cluster: int, seen: float, rng: np.random.Generator) -> pd.DataFrame:
    """Dwellings numbered 1 to `per_cluster` in each cluster, enough for about `wanted` interviews a year.

    A full cluster gives `seen` interviews a year. Small strata are oversampled, as in SCI's surveys. Every stratum has
    two clusters at least, so that variances can be estimated; a small sample thins its clusters instead.
    """
    province, urban = np.repeat(np.arange(len(PROVINCE_SIZES)), 2), np.tile([True, False], len(PROVINCE_SIZES))
    size = PROVINCE_SIZES[province] * np.where(urban, URBAN_SHARE, 1 - URBAN_SHARE)
    clusters = np.clip(np.round(wanted / seen * size**0.6 / (size**0.6).sum()), 2, MOST_CLUSTERS).astype(int)
    stratum = np.repeat(np.arange(len(size)), clusters)
    frame = pd.DataFrame(
        {
            "province": province[stratum],
            "urban": urban[stratum],
            "cluster": number_within(stratum),
            "weight": (size / clusters)[stratum] * rng.lognormal(0, 0.2, len(stratum)),
            "affluence": rng.normal(0, 0.15, len(stratum)),
        }
    )
    dwellings = frame.take(np.repeat(np.arange(len(frame)), per_cluster))
    dwellings["number"] = np.tile(np.arange(1, per_cluster + 1), len(frame))
    return dwellings.loc[rng.random(len(dwellings)) < wanted / (seen * len(frame))].reset_index(drop=True)


def number_within(groups: np.ndarray) -> np.ndarray:
    """1, 2, … within each run of equal values of a sorted array."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups) + 1


def gross_up(weight: np.ndarray, year: int) -> float:
    """The factor that makes persons' weights sum to the year's population."""
    return demography.total(year) / weight.sum()
