"""The HEIS's tables of visits: when each household was asked, and whether it is the one that was drawn."""

import numpy as np
import pandas as pd

from ..common.phrases import Phrase
from .answers import Answers
from .heis_parts import Release
from .keys import digits, key_of
from .weights import weights_in


def read_visits(release: Release, households: np.ndarray) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """A row for each of the keys in `households`, and the weights that the survey's own tables give."""
    tables, weights = [], []
    for answers, keys in release.visits():
        tables.append(_visits(answers).set_axis(keys))
        weights.append(weights_in(answers, keys))
    visits = pd.DataFrame({"quarter": np.full(len(households), np.nan), "substitute": np.nan, "newcomer": np.nan})
    if tables:
        visits = pd.concat(tables).groupby(level=0).first().reindex(households).reset_index(drop=True)
    in_key = _quarters_in_keys(release, households)
    return visits.assign(quarter=np.where(np.isnan(in_key), visits["quarter"], in_key)), weights


def _visits(answers: Answers) -> pd.DataFrame:
    # The visit comes a month after the month asked about.
    by_month = (answers.whole("month", 1, 12, {"0": np.nan}) - 2) % 12 // 3 + 1
    stated = answers.whole("quarter", 1, 4)
    # From 1390 the question is skipped, and so blank, where the listed household answered.
    substitute = answers.flag("substitute").fillna(False)
    if not answers.has("substitute"):
        substitute[:] = pd.NA
    # Members under a key whose listed household did not answer, and got no substitute: in five of six such links of
    # 1390-95 the head is another person than the year before.
    newcomer = ~answers.yes("completed") & ~substitute
    quarter = np.where(np.isnan(stated), by_month, stated)
    return pd.DataFrame({"quarter": quarter, "substitute": substitute, "newcomer": newcomer})


def _quarters_in_keys(release: Release, households: np.ndarray) -> np.ndarray:
    key = key_of(release.layout)
    if not key.quarter:
        return np.full(len(households), np.nan)
    stated = digits(households, key.quarter, key)
    quarters = np.where((stated >= 1) & (stated <= 4), stated, np.nan)
    message = Phrase(
        "{file}: {count:,} households have a key whose digits name no quarter",
        file=release.origin,
        count=np.isnan(quarters).sum(),
    )
    release.report_households(np.isnan(quarters), pd.Series(1.0, households), "stray_code", message)
    return quarters
