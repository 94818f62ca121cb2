"""Telling rounding, which may be spread, from an error, which must be located and never spread."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, warning
from ...common.phrases import Phrase
from .matrix import figure
from .scaling import Lines

MISPRINT_SHARE = 0.2  # of the tolerance, allowed where one cell explains the imbalance
MOST_SUSPECTS = 3


@dataclass(frozen=True)
class _Suspect:
    lines: np.ndarray  # the two that are out
    text: Phrase


def review(frame: pd.DataFrame, lines: Lines, tolerance_pct: float) -> list[Finding]:
    """Refuse a matrix that is too far out to be balanced, naming its accounts and the likely cells."""
    cells = frame.to_numpy()
    gaps, sizes, rounding = lines.gaps(cells), lines.sizes(cells), _rounding(cells, lines)
    suspects = _suspects(frame, lines, rounding)
    allowed = sizes * tolerance_pct / 100
    for suspect in suspects:
        allowed[suspect.lines] *= MISPRINT_SHARE
    out = np.flatnonzero(np.abs(gaps) > allowed + rounding)
    if not len(out):
        return [
            warning(
                "matrix_misprint", Phrase("one cell explains an imbalance that was spread: {cell}", cell=suspect.text)
            )
            for suspect in suspects
        ]
    out = sorted(map(int, out), key=lambda at: -abs(gaps[at]))
    accounts = [f"{lines.names[at]} by {figure(abs(gaps[at]))} ({abs(gaps[at]) / sizes[at]:.1%})" for at in out[:8]]
    more = f" and {len(out) - 8} more" if len(out) > 8 else ""
    likely = "".join(f" The likely cell is {suspect.text}." for suspect in suspects)
    advice = likely or " No single cell explains it: check the labels, or raise the tolerance to spread the error."
    raise DataError(f"too far out of balance to be rounding: {', '.join(accounts)}{more}.{advice}")


def _rounding(cells: np.ndarray, lines: Lines) -> np.ndarray:
    """Three standard deviations of the error that rounding leaves in each line."""
    values = np.abs(cells[cells != 0])
    # Round numbers in a small matrix are no sign of rounding, so the unit is at most a thousandth of the largest cell.
    coarsest = int(np.floor(np.log10(values.max()))) - 3
    units = (10.0**power for power in range(coarsest, coarsest - 7, -1))
    unit = next((u for u in units if np.allclose(values / u, np.round(values / u), rtol=0, atol=1e-4)), 0)
    counts = abs(lines.signs) @ (cells != 0).ravel().astype(float)
    return 3 * unit * np.sqrt(counts / 12) + 1e-9 * lines.sizes(cells)


def _suspects(frame: pd.DataFrame, lines: Lines, rounding: np.ndarray) -> list[_Suspect]:
    """A wrong cell puts its two lines out by the same amount, and no other line."""
    cells, signs = frame.to_numpy().ravel(), lines.signs.tocsc()
    places = np.flatnonzero(np.diff(signs.indptr) == 2)
    entries = signs.indptr[places, None] + np.arange(2)
    pairs, gaps = signs.indices[entries], lines.gaps(cells)
    asked = cells[places, None] - gaps[pairs] / signs.data[entries]  # the value that each line asks of the cell
    moves = np.abs(gaps[pairs]).min(axis=1)
    fits = np.abs(asked[:, 0] - asked[:, 1]) <= np.minimum(rounding[pairs].sum(axis=1) + 0.05 * moves, moves / 2)
    fits &= moves > 2 * rounding[pairs].max(axis=1)
    suspects = []
    while fits.any() and len(suspects) < MOST_SUSPECTS:
        pair = pairs[np.where(fits, moves, 0).argmax()]
        others = np.delete(np.abs(gaps), [*pair, *(line for suspect in suspects for line in suspect.lines)])
        if np.count_nonzero(others > np.abs(gaps[pair]).min() / 4) > 2 * (MOST_SUSPECTS - 1 - len(suspects)):
            break  # errors are everywhere, and these two agree by chance
        between = np.flatnonzero(fits & np.isin(pairs, pair).all(axis=1))
        filled = between[cells[places[between]] != 0]
        choices = (_describe(frame, places[at], asked[at]) for at in (filled if len(filled) else between))
        suspects.append(
            _Suspect(pair, reduce(lambda one, other: Phrase("{one}; or {other}", one=one, other=other), choices))
        )
        fits &= ~np.isin(pairs, pair).any(axis=1)
    return suspects


def _describe(frame: pd.DataFrame, place: int, asked: np.ndarray) -> Phrase:
    row, column = divmod(int(place), frame.shape[1])
    one, other = map(figure, asked)
    return Phrase(
        "row {row}, column {column}, which reads {given} where {values} would balance",
        row=frame.index[row],
        column=frame.columns[column],
        given=figure(frame.to_numpy()[row, column]),
        values=one if one == other else Phrase("{one} or {other}", one=one, other=other),
    )
