"""Which part of the country, and of the year, a sample covers."""

from collections.abc import Collection
from typing import Any

import pandas as pd

__all__ = ["NATIONAL", "coverage"]

NATIONAL = "national"
NAMES = {"heis": "HEIS", "lfs": "LFS", "census": "Census"}

# By SCI's code.
PROVINCES = (
    "Markazi",
    "Gilan",
    "Mazandaran",
    "East Azerbaijan",
    "West Azerbaijan",
    "Kermanshah",
    "Khuzestan",
    "Fars",
    "Kerman",
    "Razavi Khorasan",
    "Isfahan",
    "Sistan and Baluchestan",
    "Kurdistan",
    "Hamadan",
    "Chaharmahal and Bakhtiari",
    "Lorestan",
    "Ilam",
    "Kohgiluyeh and Boyer-Ahmad",
    "Bushehr",
    "Zanjan",
    "Semnan",
    "Yazd",
    "Hormozgan",
    "Tehran",
    "Ardabil",
    "Qom",
    "Qazvin",
    "Golestan",
    "North Khorasan",
    "South Khorasan",
    "Alborz",
)

# A new province keeps its parent's code until a survey takes it up. From these years on the survey must have it.
# The LFS's are the first frames drawn after each split, since no national file shows when it began.
_CODED_FROM = {
    "heis": {26: 1380, 27: 1380, 28: 1384, 29: 1384, 30: 1390},
    "lfs": {28: 1388, 29: 1388, 30: 1392},
    "census": {28: 1385, 29: 1385, 30: 1390},
}
_PARENTS = {27: 2, 28: 9, 29: 9, 30: 23}


def coverage(
    year: int,
    provinces: Collection[int],
    urban: Collection[bool] = (True, False),
    quarters: Collection[int] = (),
    *,
    source: str,
) -> str:
    """'national' if a sample has every province of its year, both areas and all quarters; otherwise what it has.

    Areas or quarters that are wholly unknown count as complete.
    """
    present, seasons = {int(code) for code in provinces}, sorted({int(quarter) for quarter in quarters})
    due = [code for code in range(len(PROVINCES)) if year >= _CODED_FROM[source].get(code, 0)]
    absent = [code for code in due if code not in present]
    limits = []
    if len(set(urban)) == 1:
        limits.append(f"{'urban' if True in set(urban) else 'rural'} areas only")
    if 0 < len(seasons) < 4:
        limits.append(f"{', '.join(f'Q{quarter}' for quarter in seasons)} only")
    if not present:
        where = "unknown provinces"
    elif not absent:
        where = "all provinces" if limits else NATIONAL
    elif len(absent) < len(present):
        where = f"all provinces except {_names(absent)}"
    else:
        where = _names(present)
    return f"{where} ({'; '.join(limits)})" if limits else where


def coverage_of(people: pd.DataFrame, source: str, year: int) -> str:
    provinces, urban, quarters = (
        people[name].dropna().unique().tolist() if name in people else [] for name in ("province", "urban", "quarter")
    )
    return coverage(year, provinces, urban, quarters, source=source)


def coverage_columns(coverage: str) -> dict[str, Any]:
    """As tables store it: in words for the reader, and as a flag for code."""
    return {"coverage": coverage, "national": coverage == NATIONAL}


def undivided(people: pd.DataFrame, source: str, year: int) -> dict[str, str]:
    """The provinces that in this sample still hold later ones, each with the names of those."""
    present = set(people["province"].dropna().unique().tolist())
    later = [code for code in _PARENTS if year < _CODED_FROM[source].get(code, 0) and code not in present]
    parents = sorted({_PARENTS[code] for code in later} & present)
    return {PROVINCES[parent]: _names([code for code in later if _PARENTS[code] == parent]) for parent in parents}


def _names(codes: Collection[int]) -> str:
    return ", ".join(sorted(PROVINCES[code] for code in codes))
