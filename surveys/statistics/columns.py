"""Columns of a data frame as plain arrays, however the frame marks what is missing."""

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

ACTIVITIES = ("employed", "unemployed", "inactive")
ADULT_AGE = 15


def to_frame(table: pa.Table) -> pd.DataFrame:
    """Without this mapping a boolean column with a NULL becomes Python objects, which are slow and large."""
    return table.to_pandas(types_mapper={pa.bool_(): pd.BooleanDtype()}.get)


def numbers(column: pd.Series) -> Floats:
    """Numbers, or 1 and 0 for true and false, with NaN where missing."""
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def positions(column: pd.Series, levels: tuple[str, ...]) -> Ints:
    """Each value's place in `levels`; -1 where it is missing or not among them."""
    code, found = pd.factorize(column)
    places = [levels.index(value) if value in levels else -1 for value in found]
    return np.array([*places, -1], dtype=np.intp)[code]


def with_weight(people: pd.DataFrame) -> pd.DataFrame:
    """The records that stand for somebody."""
    weighted = numbers(people["weight"]) > 0
    return people if weighted.all() else people[weighted].reset_index(drop=True)
