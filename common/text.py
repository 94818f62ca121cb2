"""Users' text on its way into a spreadsheet."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return "'" + text if risky and not _NUMBER.fullmatch(text) else text


def spreadsheet_csv(frame: pd.DataFrame) -> str:
    """`frame` as CSV in which no cell or heading is a formula."""
    safe = frame.copy()
    for name in safe.columns:
        if safe[name].dtype.kind not in "biufM":
            safe[name] = safe[name].map(lambda value: inert(value) if isinstance(value, str) else value)
    return safe.rename(columns=lambda name: inert(str(name))).to_csv(index=False, lineterminator="\n")
