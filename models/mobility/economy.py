"""What the model takes as given, and the demand for skill that follows from it."""

import hashlib
from dataclasses import dataclass

import numpy as np

from ...common.settings.mobility import ModelSettings
from .arrays import Floats
from .forecast import Outlook, Rule, fit_rule, outlook


@dataclass(frozen=True, kw_only=True, eq=False)
class Economy:
    """A state is the years of schooling completed and last year's choice. Money is in base-year rials."""

    years: range
    population: Floats  # year × type × age, in persons
    start: Floats  # type × age × schooling × origin: the chance of each state in the first year, from age 17
    entrants: Floats  # year × type × schooling × origin: the same at age 16
    value_added: Floats  # year × sector
    capital: Floats  # year × sector, in any unit
    labour_share: Floats  # α by sector
    mean_earnings: float
    settings: ModelSettings

    @property
    def digest(self) -> str:
        """Tells whether an estimate was made for this very economy."""
        arrays = (self.population, self.start, self.entrants, self.value_added, self.capital, self.labour_share)
        content = b"".join(array.tobytes() for array in arrays) + f"{self.years}{self.settings!r}".encode()
        return hashlib.sha256(content).hexdigest()[:16]


@dataclass(frozen=True, kw_only=True, eq=False)
class Demand:
    """Firms pay skill its marginal product, r = α Y / S, with Y = z S^α K^(1−α).

    Whether Y or z is the given one, that makes the log wage bill and log z linear in log r.
    """

    log_bill: Floats  # year × sector, at log r = 0
    bill_slope: Floats  # by sector
    log_z: Floats  # year × sector, at log r = 0, up to a constant
    z_slope: Floats
    rule: Rule | None = None  # one that people keep; None is the rule that the prices themselves bear out

    def excess(self, log_prices: Floats, wage_bill: Floats) -> Floats:
        """Log of skill supplied over skill demanded."""
        return np.log(wage_bill) - self.log_bill - self.bill_slope * log_prices

    def productivity(self, log_prices: Floats) -> Floats:
        return self.log_z + self.z_slope * log_prices

    def expectations(self, log_prices: Floats, points: int) -> Outlook:
        log_z = self.productivity(log_prices)
        return outlook(self.rule or fit_rule(log_prices, log_z), log_prices, log_z, points)


def observed_demand(economy: Economy) -> Demand:
    """Value added and capital are as observed, and z is whatever makes them so."""
    alpha = economy.labour_share
    return Demand(
        log_bill=np.log(alpha * economy.value_added),
        bill_slope=np.zeros(2),
        log_z=(1 - alpha) * np.log(economy.value_added / economy.capital),
        z_slope=alpha,
    )
