"""Telling the totals among a table's sectors, by their names and by arithmetic."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from ..common.phrases import Phrase
from .text import fold_name, listed, says_total
from .units import says_share

_PART_OF_ANOTHER = re.compile(r"\W*(of_which|از_آن|که_از_آن|از_جمله)(?![^\W_]).*")
_ABOUT_HALF = {"services", "خدمات"}  # which are often near the sum of the rest
_MOST_FOR_SUBSETS = 14
_MOST_FOR_PARTS, _MOST_PARTS = 30, 3
_CHANCE = 1e-3  # how rarely a table without subtotals may seem to have one
_MOST_ROUNDING = 1e-3


@dataclass
class Totals:
    whole: list[str] = field(default_factory=list)  # of all sectors
    partial: list[str] = field(default_factory=list)  # subtotals, and parts of another row
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_totals(sectors: Mapping[str, Mapping[int, float]]) -> Totals:
    """`sectors` has the counts by year, as written and in the order of the file."""
    years = sorted({year for counts in sectors.values() for year in counts})
    rows = {name: np.array([counts.get(year, np.nan) for year in years]) for name, counts in sectors.items() if counts}
    found = Totals(
        whole=[name for name in sectors if says_total(name)],
        partial=[name for name in sectors if _PART_OF_ANOTHER.fullmatch(fold_name(name))],
    )
    found.notes += [Phrase("{name} is a total, and no sector", name=listed([name])) for name in found.whole]
    found.notes += [
        Phrase("{name} is a part of another row, and is left out", name=listed([name])) for name in found.partial
    ]
    names = [name for name in rows if name not in (*found.whole, *found.partial)]
    if shares := [name for name in names if says_share(name) and np.nanmax(rows[name]) <= 100 and len(names) > 1]:
        found.notes.append(Phrase("passed over as shares: {names}", names=listed(shares)))
        found.partial += shares
        names = [name for name in names if name not in shares]
    while len(names) > 2 and (match := min(_sums(np.array([rows[name] for name in names])), default=None)):
        _, at, parts = match
        name, whole = names[at], len(parts) == len(names) - 1
        what = Phrase("all other sectors") if whole else listed([names[part] for part in parts])
        found.warnings.append(
            Phrase(
                "{name} equals the sum of {parts}, so it is taken for a total and no sector",
                name=listed([name]),
                parts=what,
            )
        )
        (found.whole if whole else found.partial).append(names.pop(at))
    total = next((rows[name] for name in found.whole if name in rows), None)
    if total is not None and (extra := _counted_twice({name: rows[name] for name in names}, total)):
        said = Phrase(
            "the sectors add up to their total only without {names}, so that is left out", names=listed(extra)
        )
        found.warnings.append(said)
        found.partial += extra
        names = [name for name in names if name not in extra]
    if len(names) > 1:
        found.warnings += _doubts({name: rows[name] for name in names}, [rows.get(n) for n in found.whole], years)
    return found


def _sums(values: np.ndarray) -> Iterator[tuple[int, int, list[int]]]:
    """The rows that are the sum of others in all their years: the number of parts, the row, and the parts."""
    count, given = len(values), np.nan_to_num(values)
    unit = _last_digit(given)
    # Round numbers add up by chance far more often than their digits suggest.
    step = unit * np.gcd.reduce(np.round(np.minimum(given / unit, 1e18)).astype(np.int64), axis=0)
    subsets = (np.arange(2**count)[:, None] >> np.arange(count)) & 1 if count <= _MOST_FOR_SUBSETS else None
    for at in range(count):
        if not (own := given[at] > 0).any():
            continue
        total, year = given[at, own], int(given[at].argmax())
        for parts, tried in _candidates(given[:, year], at, subsets):
            slack = np.minimum(unit * (len(parts) + 1) / 2, _MOST_ROUNDING * total)
            block = given[parts][:, own]
            if ((block > 0).sum(axis=0) > 1).any() and (np.abs(block.sum(axis=0) - total) <= slack).all():
                chance = count * tried * np.minimum((2 * slack + step[own]) / total, 1).prod()
                if len(parts) == count - 1 or chance < _CHANCE:
                    yield len(parts), at, parts


def _candidates(values: np.ndarray, at: int, subsets: np.ndarray | None) -> Iterator[tuple[list[int], int]]:
    """Sets of rows that may add up to row `at`, judged by one year, each with the number of its kind that are tried."""
    count, total = len(values), values[at]
    yield [row for row in range(count) if row != at], 1
    for run in (np.arange(at + 1, count), np.arange(at - 1, -1, -1)):
        for end in np.flatnonzero(np.abs(values[run].cumsum() - total) <= _MOST_ROUNDING * total):
            yield sorted(run[: end + 1].tolist()), 2
    if subsets is not None:
        near = (np.abs(subsets @ values - total) <= _MOST_ROUNDING * total) & (subsets[:, at] == 0)
        yield from ((np.flatnonzero(subset).tolist(), len(subsets)) for subset in subsets[near][:200])


def _counted_twice(sectors: dict[str, np.ndarray], total: np.ndarray) -> list[str]:
    """The few rows, such as manufacturing under industry, by which alone the sectors exceed their total."""
    if not 2 < len(sectors) <= _MOST_FOR_PARTS or not (known := total > 0).any():
        return []
    names, values = list(sectors), np.nan_to_num(list(sectors.values()))[:, known]
    excess = values.sum(axis=0) - total[known]
    slack = np.minimum(_last_digit(values) * (len(names) + 1) / 2, _MOST_ROUNDING * total[known])
    if not (excess > 0.01 * total[known]).any():
        return []
    matches = [
        [names[at] for at in chosen]
        for size in range(1, min(_MOST_PARTS, len(names) - 2) + 1)
        for chosen in combinations(range(len(names)), size)
        if (np.abs(values[list(chosen)].sum(axis=0) - excess) <= slack).all()
    ]
    return matches[0] if len(matches) == 1 else []


def _last_digit(values: np.ndarray) -> float:
    return next((unit for unit in (1, 0.1, 0.01) if np.allclose(values / unit, np.round(values / unit), 0, 1e-6)), 1e-3)


def _doubts(sectors: dict[str, np.ndarray], totals: list[np.ndarray | None], years: list[int]) -> list[str]:
    added = np.nansum(list(sectors.values()), axis=0)
    for total in totals:
        if total is not None and (over := (added > 1.01 * total) & (total > 0)).any():
            at = int(over.argmax())
            return [
                Phrase(
                    "the sectors of {year} add up to {added:,.10g}, which is more than their total of "
                    "{total:,.10g}; is one of them a subtotal?",
                    year=years[at],
                    added=added[at],
                    total=total[at],
                )
            ]
    if len(sectors) > 2 and (np.abs(added - 100) <= 0.25).all():
        return [Phrase("the sectors add up to 100, as shares do, and employment is needed in persons")]
    if totals or len(sectors) < 3:
        return []
    return [
        Phrase(
            "{name} is within 3% of the sum of all other sectors; if it is their total, call it total",
            name=listed([name]),
        )
        for name, own in sectors.items()
        if fold_name(name) not in _ABOUT_HALF
        and (own > 0).any()
        and (np.abs(added - 2 * own) <= 0.03 * own)[own > 0].all()
    ]
