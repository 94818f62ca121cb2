"""The three series on an unbroken run of periods."""

from dataclasses import dataclass, replace

import numpy as np

from .periods import period_label

COLUMNS = ("gdp_real", "unemployment_pct", "cpi")
# The model's equations, in the order of `Sample.observed`.
EQUATIONS = ("output", "unemployment", "inflation")

# Fewer values than these cannot tell a trend from a cycle. Unemployment may be scattered, as Iran's is before 1383.
FEWEST_PERIODS = {1: 20, 4: 40}
FEWEST_UNEMPLOYMENT_RATES = 5


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    first: int  # the number of the first period
    per_year: int
    levels: np.ndarray  # periods × COLUMNS, as given; NaN is missing
    ignored: np.ndarray  # for each period, whether the model must not see it

    def __len__(self) -> int:
        return len(self.levels)

    @property
    def periods(self) -> list[int | str]:
        return [period_label(self.first + step, self.per_year) for step in range(len(self))]

    @property
    def transformed(self) -> np.ndarray:
        """Periods × (100 log GDP, unemployment, 100 Δlog CPI at an annual rate)."""
        gdp, unemployment, cpi = self.levels.T
        inflation = 100 * self.per_year * np.diff(np.log(cpi), prepend=np.nan)
        return np.column_stack([100 * np.log(gdp), unemployment, inflation])

    @property
    def observed(self) -> np.ndarray:
        """What the model sees: `transformed`, without the ignored periods."""
        return np.where(self.ignored[:, None], np.nan, self.transformed)

    def head(self, periods: int) -> "Sample":
        return replace(self, levels=self.levels[:periods], ignored=self.ignored[:periods])

    def shortage(self) -> str | None:
        """Why the sample is too short for the model, if it is."""
        fewest, unit = FEWEST_PERIODS[self.per_year], "years" if self.per_year == 1 else "quarters"
        counts = np.isfinite(self.observed).sum(axis=0)
        needs = (fewest, FEWEST_UNEMPLOYMENT_RATES, fewest - 1)
        names = ("gdp_real", "unemployment_pct", "inflation (the change in cpi)")
        for name, count, needed in zip(names, counts, needs, strict=True):
            if count < needed:
                return f"{name} is known for {count} {unit}, and the model needs at least {needed}"
        return None

    def spans(self, chosen: np.ndarray) -> str:
        """The periods where `chosen` is true, as "1339-1354, 1360"."""
        periods = self.periods
        edges = np.flatnonzero(np.diff(chosen.astype(int), prepend=0, append=0)).reshape(-1, 2)
        return ", ".join(f"{periods[a]}" if b == a + 1 else f"{periods[a]}-{periods[b - 1]}" for a, b in edges)


def typical_change(series: np.ndarray) -> tuple[float, float]:
    """Mean and standard deviation of the change per period. Across missing values, as if it were a random walk."""
    known = np.flatnonzero(np.isfinite(series))
    changes, distances = np.diff(series[known]), np.diff(known)
    mean = changes.sum() / distances.sum()
    return float(mean), float(np.sqrt(np.mean((changes - mean * distances) ** 2 / distances)))
