"""The synthetic Household Expenditure and Income Survey's sample, and the truth behind each year's file."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from . import budgets
from .aggregates import Aggregates, at
from .households import draw_households, interview
from .lives import DrawLives
from .raw import chance
from .sampling import draw_dwellings, gross_up

# 1388 is no panel. Its keys come again in 1389 for other households, as they do in SCI's files.
FRAMES = (range(1388, 1389), range(1389, 1392), range(1392, 1396))
WAVES, GROUP_SIZE = 3, 2
RESPONSE_RATE, MOVE_RATE = 0.95, 0.12
SUBSTITUTES, NEWCOMERS = 0.6, 0.2  # the shares of changed households that the file flags


@dataclass(frozen=True, kw_only=True, eq=False)
class HeisYear:
    """Money is in the year's own rials, except `earnings_real`."""

    year: int
    households: pd.DataFrame
    """Those who answered, with `net_spending_rial`, `substitute` and `newcomer`."""
    absent: pd.DataFrame
    """Those who did not: the file lists them, and has nothing else on them."""
    persons: pd.DataFrame
    jobs: pd.DataFrame
    incomes: pd.DataFrame
    purchases: pd.DataFrame


def draw_frame(
    frame: range, size: float, aggregates: Aggregates, draw_lives: DrawLives, rng: np.random.Generator
) -> Iterator[HeisYear]:
    """About `size` households a year. A dwelling stays for three years, so a third are new each year."""
    groups = len(frame) + WAVES - 1
    dwellings = draw_dwellings(size / RESPONSE_RATE, groups * GROUP_SIZE, WAVES * GROUP_SIZE, rng)
    dwellings["household_id"] = _addresses(dwellings, frame.start)
    dwellings["month"] = (dwellings["cluster"] + 5 * dwellings["province"]) % 12 + 1
    last_year = frame.start + (dwellings["number"].to_numpy() - 1) // GROUP_SIZE

    # Dwellings are followed, not people: after a move the same key belongs to another household.
    moves = rng.random((len(dwellings), len(frame))) < MOVE_RATE
    moves[:, 0] = True
    occupant = moves.cumsum().reshape(moves.shape) - 1
    urban = np.repeat(dwellings["urban"].to_numpy(), moves.sum(axis=1))
    households = draw_households(urban, frame, aggregates, draw_lives, rng)

    for column, year in enumerate(frame):
        listed = dwellings.assign(household=occupant[:, column]).loc[(year <= last_year) & (last_year < year + WAVES)]
        answers = rng.random(len(listed)) < RESPONSE_RATE
        visits = listed.loc[answers].reset_index(drop=True)
        persons = interview(households, visits, year, rng)
        factor = gross_up(persons["weight"].to_numpy(), year)
        persons["weight"] *= factor
        visits["weight"] *= factor

        prices = float(aggregates.cpi[at(year)]) / 100
        incomes = budgets.draw_incomes(persons, year, prices, rng)
        purchases = budgets.draw_purchases(visits, persons, incomes, prices, rng)
        changed = moves[listed.index[answers], column] & (column > 0)
        fate = chance(visits["household"].to_numpy(), 0)
        yield HeisYear(
            year=year,
            households=visits.assign(
                net_spending_rial=budgets.net_spending(purchases, len(visits)),
                substitute=changed & (fate < SUBSTITUTES),
                newcomer=changed & (fate >= SUBSTITUTES) & (fate < SUBSTITUTES + NEWCOMERS) & (year >= 1390),
            ),
            absent=listed.loc[~answers],
            persons=persons,
            jobs=budgets.draw_jobs(persons, prices, rng),
            incomes=incomes,
            purchases=purchases,
        )


def _addresses(dwellings: pd.DataFrame, year: int) -> np.ndarray:
    """Area, province, then from 1392 the county; the cluster and the household's number follow."""
    urban, province, cluster, number = (dwellings[n].to_numpy() for n in ("urban", "province", "cluster", "number"))
    stratum = (2 - urban) * 100 + province
    if year >= 1392:
        return ((stratum * 100 + cluster % 4 + 1) * 10**4 + cluster) * 100 + number
    return (stratum * 10**4 + cluster) * 1000 + 100 + number
