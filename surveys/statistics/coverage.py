"""Which part of the country a sample covers."""

from collections.abc import Collection

import pandas as pd

__all__ = ["NATIONAL", "coverage"]

NATIONAL = "national"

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

# A new province keeps its parent's code until a survey's frame is redrawn. From these years on every survey has it.
_CODED_FROM = {26: 1380, 27: 1380, 28: 1388, 29: 1388, 30: 1392}


def coverage(year: int, provinces: Collection[int], urban: Collection[bool] = (True, False)) -> str:
    """'national' if a sample has every province of its year and both areas; otherwise what it has, in words."""
    present = {int(code) for code in provinces}
    absent = [code for code in range(len(PROVINCES)) if code not in present and year >= _CODED_FROM.get(code, 0)]
    area = f"{'urban' if True in set(urban) else 'rural'} areas only" if len(set(urban)) == 1 else None
    if not present:
        where = "unknown provinces"
    elif not absent:
        where = "all provinces" if area else NATIONAL
    elif len(absent) < len(present):
        where = f"all provinces except {_names(absent)}"
    else:
        where = _names(present)
    return f"{where} ({area})" if area else where


def coverage_of(people: pd.DataFrame, year: int) -> str:
    return coverage(year, people["province"].dropna().unique().tolist(), people["urban"].dropna().unique().tolist())


def _names(codes: Collection[int]) -> str:
    return ", ".join(sorted(PROVINCES[code] for code in codes))
