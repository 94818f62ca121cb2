"""The groups that every figure is given for."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.phrases import Phrase
from .columns import Floats, Ints, numbers
from .coverage import PROVINCES

AGE_BANDS = (0, 15, 25, 35, 45, 55, 65)
FIVE_YEARS = tuple(range(0, 80, 5))
SEXES = (Phrase("males"), Phrase("females"))  # for messages


class Breakdown(NamedTuple):
    code: Ints  # each record's place in `categories`; -1 if unknown
    categories: tuple[str, ...]


def breakdowns_of(people: pd.DataFrame) -> dict[str, Breakdown]:
    education, levels = pd.factorize(people["education"], sort=True)
    return {
        "all": Breakdown(np.zeros(len(people), dtype=np.intp), ("all",)),
        "sex": Breakdown(_codes(people["female"]), ("male", "female")),
        "age": age_groups(numbers(people["age"]), AGE_BANDS),
        "education": Breakdown(education, tuple(levels)),
        "area": Breakdown(_codes(people["urban"]), ("rural", "urban")),
        "province": Breakdown(_codes(people["province"]), PROVINCES),
    }


def quarters_of(people: pd.DataFrame) -> Breakdown:
    return Breakdown(np.maximum(_codes(people["quarter"]) - 1, -1), ("Q1", "Q2", "Q3", "Q4"))


def age_groups(age: Floats, starts: tuple[int, ...], last: int | None = None) -> Breakdown:
    """Groups that begin at `starts`. The final one ends at `last`, or is open."""
    code = np.searchsorted(starts, age, side="right") - 1
    return Breakdown(np.where(age <= (np.inf if last is None else last), code, -1), age_labels(starts, last))


def age_labels(starts: tuple[int, ...], last: int | None = None) -> tuple[str, ...]:
    closed = (f"{low}-{high - 1}" for low, high in pairwise(starts))
    return (*closed, f"{starts[-1]}+" if last is None else f"{starts[-1]}-{last}")


def choice_age_groups(age: Floats) -> Breakdown:
    """Choices exist for ages 16-65, and the labels say so."""
    return age_groups(age, (16, 25, 35, 45, 55), last=65)


def _codes(column: pd.Series) -> Ints:
    return np.nan_to_num(numbers(column), nan=-1).astype(np.intp)
