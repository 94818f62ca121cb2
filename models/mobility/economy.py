"""What the model takes as given, and the demand for skill that follows from it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.settings.mobility import ModelSettings
from .arrays import Floats
from .forecast import Outlook, Rule, fit_rule, outlook
from .ladder import Ladder, ladder_of
from .specification import Specification


@dataclass(frozen=True, kw_only=True, eq=False)
class Economy:
    """A state is the years of schooling completed and last year's choice. Money is in base-year rials."""

    years: range
    population: Floats  # year × group × age, in persons
    start: Floats  # group × age × schooling × origin: the recorded chance of each state in the first year, from age 17
    entrants: Floats  # year × group × schooling × origin: the same at age 16
    value_added: Floats  # year × sector
    capital: Floats  # year × sector, in any unit
    wage_bill: Floats  # year × sector, as a survey would record it
    labour_share: Floats  # α by sector
    mean_earnings: float
    waves: Floats  # by year: over how many years, at most 3, the moments follow its people
    settings: ModelSettings
    specification: Specification
    precision: type = np.float64  # of the integrals

    @property
    def ladder(self) -> Ladder:
        return ladder_of(self.settings.every_year_of_schooling)

    @cached_property
    def start_by_rung(self) -> Floats:
        """Group × rung × origin."""
        ladder = self.ladder
        return np.einsum("re,grek->grk", ladder.spread, self.start[:, ladder.age - ladder.age[0]])

    @cached_property
    def entrants_by_rung(self) -> Floats:
        """Group × rung of the first age × year × origin."""
        return np.einsum("re,tgek->grtk", self.ladder.spread[: self.ladder.first[1]], self.entrants)

    @property
    def digest(self) -> str:
        """Tells whether an estimate was made for this very economy."""
        arrays = (self.population, self.start, self.entrants, self.value_added, self.capital, self.wage_bill)
        content = (
            b"".join(array.tobytes() for array in arrays)
            + f"{self.years}{self.settings!r}{self.specification}".encode()
        )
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
    as_recorded: bool = False  # the bill is the one that a survey would find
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
    """The wage bill, value added and capital are as observed, and z is whatever makes them so."""
    alpha = economy.labour_share
    return Demand(
        log_bill=np.log(economy.wage_bill),
        as_recorded=True,
        bill_slope=np.zeros(2),
        log_z=(1 - alpha) * np.log(economy.value_added / economy.capital),
        z_slope=alpha,
    )
