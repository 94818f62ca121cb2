"""Which part of the country, and of the year, a sample covers."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from ...common.phrases import Phrase, joined

__all__ = ["NATIONAL", "coverage"]

NATIONAL = Phrase("national")
NAMES = {"heis": Phrase("HEIS"), "lfs": Phrase("LFS"), "census": Phrase("Census")}

# By SCI's code.
PROVINCES = (
    Phrase("Markazi"),
    Phrase("Gilan"),
    Phrase("Mazandaran"),
    Phrase("East Azerbaijan"),
    Phrase("West Azerbaijan"),
    Phrase("Kermanshah"),
    Phrase("Khuzestan"),
    Phrase("Fars"),
    Phrase("Kerman"),
    Phrase("Razavi Khorasan"),
    Phrase("Isfahan"),
    Phrase("Sistan and Baluchestan"),
    Phrase("Kurdistan"),
    Phrase("Hamadan"),
    Phrase("Chaharmahal and Bakhtiari"),
    Phrase("Lorestan"),
    Phrase("Ilam"),
    Phrase("Kohgiluyeh and Boyer-Ahmad"),
    Phrase("Bushehr"),
    Phrase("Zanjan"),
    Phrase("Semnan"),
    Phrase("Yazd"),
    Phrase("Hormozgan"),
    Phrase("Tehran"),
    Phrase("Ardabil"),
    Phrase("Qom"),
    Phrase("Qazvin"),
    Phrase("Golestan"),
    Phrase("North Khorasan"),
    Phrase("South Khorasan"),
    Phrase("Alborz"),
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
) -> Phrase:
    """'national' if a sample has every province of its year, both areas and all quarters; otherwise what it has.

    Areas or quarters that are wholly unknown count as complete.
    """
    present, seasons = {int(code) for code in provinces}, sorted({int(quarter) for quarter in quarters})
    due = [code for code in range(len(PROVINCES)) if year >= _CODED_FROM[source].get(code, 0)]
    absent = [code for code in due if code not in present]
    limits = []
    if len(set(urban)) == 1:
        limits.append(Phrase("urban areas only") if True in set(urban) else Phrase("rural areas only"))
    if 0 < len(seasons) < 4:
        limits.append(Phrase("{quarters} only", quarters=joined(Phrase("Q{number}", number=one) for one in seasons)))
    if not present:
        where = Phrase("unknown provinces")
    elif not absent:
        where = Phrase("all provinces") if limits else NATIONAL
    elif len(absent) < len(present):
        where = Phrase("all provinces except {provinces}", provinces=_names(absent))
    else:
        where = _names(present)
    return Phrase("{where} ({limits})", where=where, limits=joined(limits, "; ")) if limits else where


def label_of(source: str, year: int, last_year: int | None = None) -> Phrase:
    """For messages: LFS 1397, or HEIS 1392-1396."""
    if last_year is None:
        return Phrase("{survey} {year}", survey=NAMES[source], year=year)
    return Phrase("{survey} {year}-{last_year}", survey=NAMES[source], year=year, last_year=last_year)


def coverage_of(people: pd.DataFrame, source: str, year: int) -> Phrase:
    provinces, urban, quarters = (
        people[name].dropna().unique().tolist() if name in people else [] for name in ("province", "urban", "quarter")
    )
    return coverage(year, provinces, urban, quarters, source=source)


def coverage_columns(coverage: str) -> dict[str, Any]:
    """As tables store it: in words for the reader, and as a flag for code."""
    return {"coverage": coverage, "national": coverage == NATIONAL}


def undivided(people: pd.DataFrame, source: str, year: int) -> dict[Phrase, Phrase]:
    """The provinces that in this sample still hold later ones, each with the names of those."""
    present = set(people["province"].dropna().unique().tolist())
    later = [code for code in _PARENTS if year < _CODED_FROM[source].get(code, 0) and code not in present]
    parents = sorted({_PARENTS[code] for code in later} & present)
    return {PROVINCES[parent]: _names([code for code in later if _PARENTS[code] == parent]) for parent in parents}


def _names(codes: Collection[int]) -> Phrase:
    return joined(sorted(PROVINCES[code] for code in codes))
