"""Panels of three waves and more, chained from the links between successive years."""

import numpy as np
import pandas as pd

from .columns import Ints
from .coverage import NATIONAL

__all__ = ["chain_links"]

# A link knows these of its first interview only.
_LASTING = ["female", "urban", "province", "education", "education_years", "weight", "stratum", "cluster"]


def chain_links(links: pd.DataFrame, source: str) -> pd.DataFrame:
    """One row for each interview of the people in `links`, which are rows of a panel from within one frame."""
    links = links.sort_values(["year", "household_id", "member"], kind="stable", ignore_index=True)
    if source == "heis":
        links = links.assign(next_household_id=links["household_id"])
    previous = _previous_heis(links) if source == "heis" else _previous_lfs(links)
    first, wave = np.arange(len(links)), np.ones(len(links), dtype=np.int64)
    while (goes_back := previous[first] >= 0).any():
        first, wave = np.where(goes_back, previous[first], first), wave + goes_back
    if source == "lfs":
        wave = links["visit"].to_numpy(np.int64)

    opening = links.iloc[first].reset_index(drop=True)
    name = opening["year"].astype("str") + "-" + opening["household_id"] + "-" + opening["member"].astype("str")
    if source == "lfs":
        name += "-" + opening["visit"].astype("str")
    person = opening[_LASTING].assign(
        person_id=name, coverage=links["coverage"], national=links["coverage"] == NATIONAL
    )
    measured = ["activity", "isic_section", *(["earnings_rial"] if source == "heis" else [])]

    def interviews(side: str, prefix: str, years_on: int) -> pd.DataFrame:
        return person.assign(
            year=links["year"] + years_on,
            wave=wave + years_on * (1 if source == "heis" else 2),
            choice=links[side],
            **{name: links[prefix + name] for name in ("household_id", "member", "age")},
            **{name: links[f"{side}_{name}"] for name in measured},
        )

    rows = pd.concat([interviews("origin", "", 0), interviews("destination", "next_", 1)], ignore_index=True)
    rows = rows.drop_duplicates(["person_id", "wave"]).sort_values(["person_id", "wave"], ignore_index=True)
    return rows.assign(waves=rows.groupby("person_id")["wave"].transform("size"))


def _previous_heis(links: pd.DataFrame) -> Ints:
    """The row of the link that ends where each begins, or -1."""
    ends = pd.MultiIndex.from_arrays([links["year"] + 1, links["household_id"], links["next_member"]])
    return ends.get_indexer(pd.MultiIndex.from_frame(links[["year", "household_id", "member"]]))


def _previous_lfs(links: pd.DataFrame) -> Ints:
    """For a link of visits 2 and 4, the row of the same person's link of visits 1 and 3, or -1.

    Visit 2 follows a quarter later, which may be in the next year, and the key's first two digits are the year.
    """
    same = ["dwelling", "member", "next_member", "female"]
    keyed = links.assign(dwelling=links["household_id"].str[-8:], row=links.index)[
        [*same, "visit", "year", "age", "row"]
    ]
    pairs = keyed[keyed["visit"] == 2].merge(keyed[keyed["visit"] == 1], on=same, suffixes=("", "_before"))
    fits = (pairs["year"] - pairs["year_before"]).between(0, 1) & (pairs["age"] - pairs["age_before"]).between(-1, 1)
    pairs = pairs[fits]
    pairs = pairs[~pairs["row"].duplicated(keep=False) & ~pairs["row_before"].duplicated(keep=False)]
    previous = np.full(len(links), -1)
    previous[pairs["row"]] = pairs["row_before"]
    return previous
