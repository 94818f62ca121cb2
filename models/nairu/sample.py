"""The three series on an unbroken run of periods."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...common.phrases import Phrase, joined
from .periods import period_label
from .seasons import seasonal_pattern

COLUMNS = ("gdp_real", "unemployment_pct", "cpi")
# The model's equations, in the order of `Sample.observed`.
EQUATIONS = ("output", "unemployment", "inflation")
SERIES_WORDS = {"output": Phrase("output"), "unemployment": Phrase("unemployment"), "inflation": Phrase("inflation")}

# Fewer values than these cannot tell a trend from a cycle. Unemployment may be scattered, as Iran's is before 1383.
FEWEST_PERIODS = {1: 20, 4: 40}
FEWEST_UNEMPLOYMENT_RATES = 5
FEWEST_SUPPLY_CHANGES = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    first: int  # the number of the first period
    per_year: int
    levels: np.ndarray  # periods × COLUMNS, as given; NaN is missing
    ignored: np.ndarray  # for each period, whether the model must not see it
    gdp_basis: np.ndarray  # for each period: total, non_oil, or non_oil_carried by the total's growth
    supply: dict[str, np.ndarray] = field(default_factory=dict)  # levels, by name
    breaks: tuple[int, ...] = ()  # the number of the first period of each new definition of unemployment

    def __len__(self) -> int:
        return len(self.levels)

    @property
    def periods(self) -> list[int | str]:
        return [period_label(self.first + step, self.per_year) for step in range(len(self))]

    @cached_property
    def unadjusted(self) -> np.ndarray:
        """Periods × (100 log GDP, unemployment, 100 Δlog CPI at an annual rate)."""
        gdp, unemployment, cpi = self.levels.T
        return np.column_stack([100 * np.log(gdp), unemployment, self._growth(cpi)])

    @cached_property
    def seasons(self) -> np.ndarray:
        """The seasonal part of `unadjusted`."""
        if self.per_year == 1:
            return np.zeros_like(self.levels)
        seen = zip(EQUATIONS, self._seen(self.unadjusted).T, strict=True)
        return np.column_stack([seasonal_pattern(series, is_change=name == "inflation") for name, series in seen])

    @property
    def adjusted(self) -> np.ndarray:
        return self.unadjusted - self.seasons

    @property
    def observed(self) -> np.ndarray:
        """What the model sees: `adjusted`, without the ignored periods."""
        return self._seen(self.adjusted)

    @cached_property
    def regressors(self) -> dict[str, np.ndarray]:
        """By the name of its coefficient. A supply price's change is measured from its mean, and is 0 where unknown."""
        regressors = {}
        for name, level in self.supply.items():
            change = self._growth(level)
            known = change[np.isfinite(change + self.observed[:, 2])]
            if len(known) >= FEWEST_SUPPLY_CHANGES and known.std() > 1e-6:
                change = np.nan_to_num(change - known.mean())
                year_before = np.convolve(change, [0, *[1 / self.per_year] * self.per_year])[: len(self)]
                regressors |= {f"supply_{name}_0": change, f"supply_{name}_1": year_before}
        numbers = self.first + np.arange(len(self))
        measured = numbers[np.isfinite(self.observed[:, 1])]
        for number in self.breaks:
            if measured.size and measured[0] < number <= measured[-1]:
                regressors[f"unemployment_break_{period_label(number, self.per_year)}"] = 1.0 * (numbers == number)
        return regressors

    def head(self, periods: int) -> "Sample":
        return replace(
            self,
            levels=self.levels[:periods],
            ignored=self.ignored[:periods],
            gdp_basis=self.gdp_basis[:periods],
            supply={name: level[:periods] for name, level in self.supply.items()},
        )

    def _growth(self, level: np.ndarray) -> np.ndarray:
        return 100 * self.per_year * np.diff(np.log(level), prepend=np.nan)

    def _seen(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.ignored[:, None], np.nan, values)

    def shortage(self) -> Phrase | None:
        """Why the sample is too short for the model, if it is."""
        fewest, unit = FEWEST_PERIODS[self.per_year], Phrase("years") if self.per_year == 1 else Phrase("quarters")
        counts = np.isfinite(self.observed).sum(axis=0)
        needs = (fewest, FEWEST_UNEMPLOYMENT_RATES, fewest - 1)
        names = ("gdp_real", "unemployment_pct", Phrase("inflation (the change in cpi)"))
        for name, count, needed in zip(names, counts, needs, strict=True):
            if count < needed:
                return Phrase(
                    "{name} is known for {count} {unit}, and the model needs at least {needed}",
                    name=name,
                    count=count,
                    unit=unit,
                    needed=needed,
                )
        return None

    def spans(self, chosen: np.ndarray) -> Phrase:
        """The periods where `chosen` is true, as "1339-1354, 1360"."""
        periods = self.periods
        edges = np.flatnonzero(np.diff(chosen.astype(int), prepend=0, append=0)).reshape(-1, 2)
        return joined(
            periods[a] if b == a + 1 else Phrase("{first}-{last}", first=periods[a], last=periods[b - 1])
            for a, b in edges
        )


def typical_change(series: np.ndarray) -> tuple[float, float]:
    """Mean and standard deviation of the change per period. Across missing values, as if it were a random walk."""
    known = np.flatnonzero(np.isfinite(series))
    changes, distances = np.diff(series[known]), np.diff(known)
    mean = changes.sum() / distances.sum()
    return float(mean), float(np.sqrt(np.mean((changes - mean * distances) ** 2 / distances)))


def usual_change(series: np.ndarray, periods: int = 1) -> float:
    """The spread of the change over `periods`, with outliers pulled in so that a pandemic cannot set it."""
    known = np.flatnonzero(np.isfinite(series))
    later = np.searchsorted(known, known + periods)
    start, end = known[later < len(known)], known[later[later < len(known)]]
    if len(start) < 3:
        return typical_change(series)[1] * np.sqrt(periods)
    changes, distances = series[end] - series[start], (end - start) / periods
    surprises = (changes - np.median(changes / distances) * distances) / np.sqrt(distances)
    spread = plain = np.sqrt(np.mean(surprises**2))
    for _ in range(20):
        spread = np.sqrt(np.mean(np.minimum(surprises**2, (2.5 * spread) ** 2)))
    # A series that mostly stands still, as a rounded one may, would otherwise have no spread at all.
    return float(max(spread, plain / 20, typical_change(series)[1] / 50))
