"""The HEIS's household weights: in its table of visits from 1396, and in files of their own before."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import Finding, note, warning
from ..readers import RawTable
from .answers import Answers, is_digits
from .codes import plain
from .identify import WEIGHT_COLUMNS, full_year
from .keys import key_of, read_keys, urban_in
from .schema import Layout

_SAME_WEIGHT = 1e-4  # copies of one weight differ by rounding


def year_of(text: str) -> int | None:
    code = plain(text)
    if not is_digits(code) or len(code) > 4:
        return None
    return int(code) - 621 if int(code) > 1900 else full_year(int(code))


def weights_in(answers: Answers, keys: np.ndarray) -> pd.DataFrame:
    weight = answers.number("weight", whole=False, least=0)
    return pd.DataFrame({"key": keys, "weight": weight, "origin": answers.origin}).dropna()


def household_weights(
    households: np.ndarray,
    own: Sequence[pd.DataFrame],
    files: Sequence[RawTable],
    layout: Layout,
    origin: str,
    findings: list[Finding],
) -> np.ndarray:
    """The weight of each of the keys in `households`. Those in the survey's `own` tables outrank those in `files`."""
    if any(len(weights) for weights in own):
        given = pd.concat(own)
        findings += [note("weights_unused", f"{file.origin}: not used: {layout.title} has its own") for file in files]
    elif files:
        given = pd.concat([_read_file(file, layout, findings) for file in files])
    else:
        short = str(layout.year).removeprefix("13")
        raise DataError(
            f"{origin}: {layout.title} has no weights. Up to 1395 SCI publishes them apart: put its summary files "
            f"(W_SUM_U{short}.xls and W_SUM_R{short}.xls), or HHWeights{short}.csv with the columns Address and "
            "Weight, in the inbox. From 1396 they are the column weight of the tables Data"
        )
    sources = " and ".join(given["origin"].unique()) or files[0].origin
    first = _one_each(given, layout)
    weights = first.reindex(households).to_numpy()
    urban = urban_in(households, layout).to_numpy(bool, na_value=False)
    for area, inside in (("urban", urban), ("rural", ~urban)):
        if (lacking := int(np.isnan(weights[inside]).sum())) > inside.sum() / 2:
            raise DataError(
                f"{sources}: no weight for {lacking:,} of the {inside.sum():,} {area} households of {layout.title}; "
                f"the {area} weights are missing, or are those of another year"
            )
    if spare := int(((first > 0) & ~first.index.isin(households)).sum()):
        message = f"{sources}: {spare:,} of {len(first):,} households with a weight have no members in {layout.title}"
        findings.append(warning("weight_without_household", message, rows=spare))
    return weights


def _read_file(table: RawTable, layout: Layout, findings: list[Finding]) -> pd.DataFrame:
    answers = Answers(table, WEIGHT_COLUMNS, layout, findings, optional=["year"])
    years = answers.decode("year", year_of)
    answers.narrow(np.isnan(years) | (years == layout.year))
    return weights_in(answers, read_keys(answers))


def _one_each(given: pd.DataFrame, layout: Layout) -> pd.Series:
    first = given.drop_duplicates("key").set_index("key")
    earlier = first.loc[given["key"]]
    if (differs := ~np.isclose(given["weight"], earlier["weight"], rtol=_SAME_WEIGHT)).any():
        one, other = earlier.iloc[differs.argmax()], given.iloc[differs.argmax()]
        raise DataError(
            f"two weights for household {other['key']:0{key_of(layout).length}} of {layout.title}: {one['weight']:g} "
            f"in {one['origin']} and {other['weight']:g} in {other['origin']}; keep one set of weights"
        )
    return first["weight"]
