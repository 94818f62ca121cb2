"""All sectors on one run of years, as the arrays that the pooled model works on.

Axes are sector (S), year (T), year-on-year change (T − 1), interval between two positive benchmarks (N) and state (K):
the years, then the breaks of unknown size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .industries import BROAD_GROUPS, industry_of
from .plan import Plan
from .sector import Flags, Floats, Integers

# The prior standard deviation, in logs, of a break whose size is not given.
BREAK_DEVIATION = 0.1
USUAL_GROWTH = 0.02
USUAL_SECTORS = 10  # the fewest in the economies that the constants were fitted on


@dataclass(frozen=True)
class Panel:
    plans: Sequence[Plan]
    years: range
    spans: Floats  # S × N × (T − 1): 1 where the change lies in the interval; rows of 0 pad a short series
    changes: Floats  # S × N: log change over the interval, less known breaks
    adjacent: Flags  # S × (N − 1): the interval and the next share a benchmark
    anchors: Integers  # S × T: the benchmark from which the year is reached
    anchor_logs: Floats  # S × T
    break_variance: Floats  # S × (T − 1)
    known_shifts: Floats  # S × (T − 1)
    sizes: Floats  # S: typical employment
    pooled: Flags  # S: the sector is evidence about the others
    exposure: Floats  # S: to the business cycle, from -1 to 1
    erratic: Flags  # S
    relative_sizes: Floats  # S: beside a usual sector
    open_breaks: Integers  # the changes in which some sector has a break of unknown size
    mean_growth: Floats  # S: a year, from the first benchmark to the last
    usual_growth: float  # that of the median sector

    @property
    def pace(self) -> float:
        """From 0 where jobs do not grow, through 1 as in most developing economies, to 2."""
        return float(np.clip(self.usual_growth / USUAL_GROWTH, 0, 2))

    def own_years(self, sector: int) -> slice:
        years = self.plans[sector].years
        return slice(years.start - self.years.start, years.stop - self.years.start)

    def growth(self, names: Sequence[str | None]) -> Floats:
        """The log changes of one indicator for each sector; NaN where there is none."""
        levels = np.full((len(self.plans), len(self.years)), np.nan)
        for sector, name in enumerate(names):
            if name is not None:
                levels[sector, self.own_years(sector)] = self.plans[sector].indicators[name]
        return np.diff(np.log(levels))

    def state(self, levels: np.ndarray, shifts: np.ndarray) -> np.ndarray:
        """Values by year and by change (on axis 1), as values by state."""
        return np.concatenate([levels, shifts[:, self.open_breaks]], axis=1)

    def split(self, state: Floats) -> tuple[Floats, Floats]:
        """The reverse of `state`; a change without an open break gets 0."""
        shifts = np.zeros((len(state), len(self.years) - 1))
        shifts[:, self.open_breaks] = state[:, len(self.years) :]
        return state[:, : len(self.years)], shifts

    def from_anchor(self, yearly: Floats) -> Floats:
        """Changes (on axis 1) added up from each year's anchor to the year."""
        summed = np.concatenate([np.zeros_like(yearly[:, :1]), yearly.cumsum(axis=1)], axis=1)
        return summed - summed[np.arange(len(summed))[:, None], self.anchors]


def make_panel(plans: Sequence[Plan]) -> Panel:
    years = range(min(plan.years.start for plan in plans), max(plan.years.stop for plan in plans))
    count, length, most = len(plans), len(years), max(len(plan.knots) for plan in plans) - 1
    spans, changes = np.zeros((count, most, length - 1)), np.zeros((count, most))
    anchors, anchor_logs = np.zeros((count, length), dtype=np.intp), np.zeros((count, length))
    break_variance, shifts = np.zeros((2, count, length - 1))
    sizes, positions = np.ones(count), np.arange(length)
    for sector, plan in enumerate(plans):
        for year, shift in plan.breaks.items():
            if shift is None:
                break_variance[sector, year - years.start - 1] = BREAK_DEVIATION**2
            else:
                shifts[sector, year - years.start - 1] = shift
        knots, positive = plan.knots + plan.years.start - years.start, plan.levels > 0
        logs = np.log(np.where(positive, plan.levels, 1))
        usable = positive[:-1] & positive[1:]
        inside = (knots[:-1, None] <= positions[:-1]) & (positions[:-1] < knots[1:, None])
        spans[sector, : len(usable)] = inside & usable[:, None]
        changes[sector, : len(usable)] = np.diff(logs) * usable
        left = np.maximum(np.searchsorted(knots, positions, side="right") - 1, 0)
        anchors[sector], anchor_logs[sector] = knots[left], logs[left]
        if positive.any():
            sizes[sector] = np.exp(logs[positive].mean())
    filled = spans.sum(axis=2) > 0
    changes -= np.matvec(spans, shifts)
    growth = changes.sum(axis=1) / np.maximum(spans.sum(axis=(1, 2)), 1)
    pooled = np.array([not plan.residual for plan in plans])
    industries = [industry_of(plan.name) for plan in plans]
    # A whole economy in three parts has no sector as narrow, and so as rough, as a usual one.
    whole = {industry.group for industry in industries} >= {*BROAD_GROUPS}
    breadth = max(USUAL_SECTORS / pooled.sum(), 1) if whole else 1
    return Panel(
        plans=plans,
        years=years,
        spans=spans,
        changes=changes,
        adjacent=filled[:, :-1] & filled[:, 1:],
        anchors=anchors,
        anchor_logs=anchor_logs,
        break_variance=break_variance,
        known_shifts=shifts,
        sizes=sizes,
        pooled=pooled,
        exposure=np.array([industry.exposure for industry in industries], float),
        erratic=np.array([industry.erratic for industry in industries]),
        relative_sizes=np.clip(breadth * sizes / np.median(sizes), 0.01, 100),
        open_breaks=np.flatnonzero(break_variance.any(axis=0)),
        mean_growth=growth,
        usual_growth=float(np.median(growth[pooled] if pooled.any() else growth)),
    )
