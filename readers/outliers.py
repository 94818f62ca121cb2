"""A net beneath the readers: values so far from their neighbours that a digit or a unit has likely slipped."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..common.phrases import Phrase, joined
from .text import about, listed

_SPIKE, _STEP = np.log(2.5), np.log(8)  # the least that is told of: one value out, and a change of level
_TIMES_USUAL = 8
_TIMES_LARGEST = 8
_MOST_TOLD = 5


def out_of_line(name: str, periods: Sequence[object], times: Sequence[float], values: Sequence[float]) -> list[str]:
    """A sentence on each such value of one series. `times` counts periods, so that gaps allow for more change."""
    given = np.asarray(values, float)
    order = [at for at in np.argsort(times, kind="stable").tolist() if not np.isnan(given[at])]
    if len(order) < 3:
        return []
    given, gaps = given[order], np.maximum(np.diff(np.asarray(times, float)[order]), 1)
    found = []
    for at in _odd_levels(given, gaps) if (given <= 0).sum() <= 1 else _odd_rates(given):
        odd, *around = [
            Phrase("{value:,.10g} in {period}", value=given[side], period=str(periods[order[side]]))
            for side in (at, at - 1, at + 1)
            if 0 <= side < len(order)
        ]
        found.append(Phrase("{name} is {odd}, beside {others}", name=listed([name]), odd=odd, others=joined(around)))
    return found


def far_out(origin: str, found: list[str]) -> Phrase:
    """One warning of all that `out_of_line` has found in a table."""
    told = joined(found[:_MOST_TOLD], "; ")
    if found[_MOST_TOLD:]:
        told = Phrase("{first} and {count} more", first=told, count=len(found) - _MOST_TOLD)
    return about(origin, Phrase("far out of line, so check the digits and the unit: {values}", values=told))


def _odd_levels(values: np.ndarray, gaps: np.ndarray) -> Iterator[int]:
    steps = np.diff(np.log(np.where(values > 0, values, np.nan)))
    sizes, reach = np.abs(steps), np.sqrt(gaps)
    spikes = set()
    for at in np.flatnonzero(~(np.fmin(np.r_[np.nan, sizes], np.r_[sizes, np.nan]) < _SPIKE)).tolist():
        beside = [step for step in (at - 1, at) if 0 <= step < len(steps)]
        others = np.delete(sizes / reach, beside)
        usual = float(np.quantile(others[~np.isnan(others)], 0.75, method="lower")) if (others >= 0).any() else 0
        if values[at] <= 0:
            odd = (others >= 0).any() and usual < 0.1
        elif len(beside) == 2:
            odd = steps[at - 1] * steps[at] < 0 and (sizes[beside] > reach[beside] * _TIMES_USUAL * usual).all()
            odd = odd and (sizes[beside] > _SPIKE * gaps[beside] ** 0.25).all()
        else:
            odd = (others >= 0).any() and sizes[beside[0]] > reach[beside[0]] * max(_SPIKE, _TIMES_USUAL * usual)
            odd = odd or sizes[beside[0]] > max(_STEP, _TIMES_USUAL * usual * reach[beside[0]])
        if odd:
            spikes.add(at)
    # An end only seems odd when its neighbour is.
    spikes -= {end for end, inner in ((0, 1), (len(values) - 1, len(values) - 2)) if inner in spikes}
    usual = np.median((sizes / reach)[~np.isnan(sizes)]) if (sizes >= 0).any() else 0
    jumps = np.flatnonzero(sizes > np.maximum(_STEP * gaps**0.25, _TIMES_USUAL * usual * reach)).tolist()
    yield from sorted(spikes | {step + 1 for step in jumps if not spikes & {step, step + 1}})


def _odd_rates(values: np.ndarray) -> Iterator[int]:
    """A series that crosses zero has no ratios."""
    sizes = np.abs(values)
    if len(values) > 4 and sizes.max() > _TIMES_LARGEST * np.sort(sizes)[-2] > 0:
        yield int(sizes.argmax())
