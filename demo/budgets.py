"""What synthetic households receive and spend. `prices` is the year's price level, 1 in 1390."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from . import work
from .households import HEAD
from .lives import FIRST_AGE, HOME, LAST_AGE
from .raw import chance

DURABLES, INVESTMENT = 13, 14
RENTED_HOME, OWNED_HOME = 41111, 42111
MONTHLY_SUBSIDY_RIAL = 455_000  # a person, from 1390


class Item(NamedTuple):
    section: int
    """The number of its table in part 3 of the questionnaire."""
    code: int
    share: float
    """Of an average budget."""
    bought: float
    """The chance that a household buys it within the recall period."""


ITEMS = (
    Item(1, 11111, 0.06, 0.95),
    Item(1, 11211, 0.07, 0.9),
    Item(1, 11411, 0.04, 0.95),
    Item(1, 11711, 0.08, 1),
    Item(2, 22111, 0.005, 0.25),
    Item(3, 31211, 0.045, 0.5),
    Item(4, OWNED_HOME, 0.25, 1),
    Item(4, 45111, 0.05, 1),
    Item(5, 56111, 0.025, 0.9),
    Item(6, 61111, 0.045, 0.6),
    Item(7, 72211, 0.06, 0.85),
    Item(8, 83111, 0.025, 0.95),
    Item(9, 95111, 0.01, 0.35),
    Item(11, 111111, 0.02, 0.35),
    Item(12, 121111, 0.025, 0.8),
    Item(DURABLES, 53111, 0.025, 0.3),
    Item(DURABLES, 63111, 0.025, 0.3),
    Item(DURABLES, 71111, 0.04, 0.12),
    Item(DURABLES, 101111, 0.025, 0.45),
    Item(DURABLES, 125311, 0.055, 0.7),
    Item(DURABLES, 131111, 0.02, 0.5),
    Item(INVESTMENT, 34111, 0.05, 0.1),
)


def _rials(amounts: np.ndarray) -> np.ndarray:
    """People answer in round thousands."""
    return (np.round(amounts / 1000) * 1000).astype(np.int64)


def draw_jobs(persons: pd.DataFrame, prices: float, rng: np.random.Generator) -> pd.DataFrame:
    """Jobs from which the rule for the yearly choice gives back each person's sector and earnings.

    Beside main jobs there are second jobs in the same sector, worse-paid or loss-making ones in the other, and jobs
    that people now at home have left.
    """
    workers = persons.loc[persons["employed"]]
    pay, kind = workers["earnings_real"].to_numpy() * prices, rng.random(len(workers))
    split, sideline = kind < 0.06, kind > 0.95
    main = workers.assign(current=True, net_rial=np.maximum(_rials(np.where(split, 0.7, 1) * pay), 1000))
    second = workers.assign(current=True, net_rial=_rials(0.3 * pay), daily_hours=2).loc[split]
    other = workers.assign(
        current=True,
        net_rial=_rials(pay * rng.uniform(-0.05, 0.4, len(workers))),
        industry=work.pick_industry(1 - workers["choice"].to_numpy(), rng.random(len(workers))),
        status=work.OWN_ACCOUNT,
        daily_hours=2,
    ).loc[sideline]
    idle = persons.loc[(persons["choice"] == HOME) & persons["age"].between(FIRST_AGE, LAST_AGE)]
    left = idle.assign(current=False, net_rial=_rials(prices * rng.lognormal(16, 0.6, len(idle))))
    jobs = pd.concat([main, second, other, left.loc[rng.random(len(idle)) < 0.02]])
    return jobs.sort_index(kind="stable").reset_index(drop=True)


def draw_incomes(persons: pd.DataFrame, year: int, prices: float, rng: np.random.Generator) -> pd.DataFrame:
    """Yearly income other than from work, a row for each person."""
    head, count = persons["relation"].to_numpy() == HEAD, len(persons)
    retired = head & (persons["age"].to_numpy() >= 55) & ~persons["employed"].to_numpy()

    def amounts(chance: np.ndarray, median: float) -> np.ndarray:
        return _rials((rng.random(count) < chance) * prices * median * rng.lognormal(0, 0.5, count))

    size = np.bincount(persons["visit_row"])[persons["visit_row"]]
    return persons.loc[:, ["visit_row", "household_id", "urban", "member"]].assign(
        pension=amounts(0.6 * retired, 50e6),
        rent=amounts(0.08 * head, 20e6),
        interest=amounts(0.15 * head, 5e6),
        aid=amounts(0.12 * head, 4e6),
        home_made=amounts(0.02 * head, 3e6),
        transfers=amounts(0.12 * head, 12e6),
        household_size=size,
        subsidy=head * size * 12 * MONTHLY_SUBSIDY_RIAL * (year >= 1390),
    )


def draw_purchases(
    households: pd.DataFrame, persons: pd.DataFrame, incomes: pd.DataFrame, prices: float, rng: np.random.Generator
) -> pd.DataFrame:
    """A row for each item bought, valued over its recall period. Budgets rise with income, size and neighbourhood."""
    unearned = incomes[["pension", "rent", "interest", "aid", "home_made", "transfers", "subsidy"]].to_numpy()
    income = np.bincount(persons["visit_row"], persons["earnings_real"].to_numpy() + unearned.sum(axis=1) / prices)
    size = np.bincount(persons["visit_row"])
    budget = np.where(households["urban"], 118e6, 85e6) * ((income + 30e6) / 110e6) ** 0.6 * (size / 3.6) ** 0.2
    budget *= prices * np.exp(households["affluence"].to_numpy() + rng.normal(0, 0.3, len(households)))

    section, code, share, bought = (np.array(field) for field in zip(*ITEMS, strict=True))
    row, item = np.nonzero(rng.random((len(households), len(ITEMS))) < bought)
    yearly = budget[row] * (share / bought)[item] * rng.gamma(5, 1 / 5, len(row))
    value = np.maximum(_rials(np.where(section[item] < DURABLES, yearly / 12, yearly)), 1000)
    traded_in = (section[item] == DURABLES) & (code[item] < 100000) & (rng.random(len(row)) < 0.08)
    occupant = households["household"].to_numpy()[row]
    # Tenants pay the rent that owners impute. A little food is home-grown, and a little of anything is pay or a gift.
    housing, luck = code[item] == OWNED_HOME, chance(occupant * len(ITEMS) + item, 1)
    tenant = is_tenant(occupant, households["urban"].to_numpy()[row])
    grown = (section[item] == 1) & ~households["urban"].to_numpy()[row] & (luck > 0.92)
    way = np.select([housing & tenant, housing, grown, luck < 0.015, luck < 0.03], [1, 0, 6, 3, 8], 1)
    return pd.DataFrame(
        {
            "visit_row": row,
            "household_id": households["household_id"].to_numpy()[row],
            "urban": households["urban"].to_numpy()[row],
            "section": section[item],
            "code": np.where(housing & tenant, RENTED_HOME, code[item]),
            "way": way,
            "value_rial": value,
            "sold_rial": _rials(0.4 * value * traded_in),
        }
    )


def is_tenant(occupant: np.ndarray, urban: np.ndarray) -> np.ndarray:
    return chance(occupant, 2) < np.where(urban, 0.25, 0.05)


def net_spending(purchases: pd.DataFrame, households: int) -> np.ndarray:
    """Twelve times the monthly items, plus durables less second-hand sales. Investment is not spending."""
    section = purchases["section"].to_numpy()
    times = np.select([section < DURABLES, section == DURABLES], [12, 1], 0)
    return np.bincount(purchases["visit_row"], times * (purchases["value_rial"] - purchases["sold_rial"]), households)
