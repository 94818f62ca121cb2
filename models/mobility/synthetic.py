"""Synthetic economies whose truth is known: for the demo, and for showing that the estimator recovers it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.choices import FIRST_AGE, HOME, SCHOOL
from ...common.settings.mobility import ModelSettings
from .arrays import AGES, GROUPS, SCHOOLING, Floats
from .economy import Economy, observed_demand
from .equilibrium import Solution, respond
from .moments import as_table, survey_moments, transition_moments
from .parameters import NAMES, places, vector
from .people import draw_careers
from .specification import chosen
from .totals import MASS

MEAN_EARNINGS = 50e6


def _each(prefix: str, values: tuple[float, ...], unit: float = 1) -> dict[str, float]:
    return {NAMES[place]: unit * value for place, value in zip(places(prefix), values, strict=True)}


def _logs(*years: float) -> tuple[float, ...]:
    return tuple(np.log(MEAN_EARNINGS * np.array(years)).round(3).tolist())


# Round figures of the size that the real HEIS gives, but with a smaller school shock. Money is in mean earnings.
TRUTH = {
    **_each("log_cost.", _logs(1.3, 3.6, 1.7, 3.6, 1.1, 0.9, 1.7, 1.5, 3.6)),
    **_each("kappa.", (0.15, 0.05, 0.12, -0.05)),
    **_each("skill.", (0, 0.1, -0.8, -0.7, 0, 0.2, -0.7, -0.5)),
    **_each("schooling_return.", (0.04, 0.045, 0.03, 0.03)),
    **_each("ageing.", (0.005, 0.008)),
    **_each("youth.", (1.1, 1.2)),
    **_each("work_taste.", (0, 0, -0.03, -0.1), MEAN_EARNINGS),
    **_each("school_taste.", (-0.6, -0.45, -0.6, -0.3), MEAN_EARNINGS),
    **_each("school_ageing", (2.9,), MEAN_EARNINGS),
    **_each("home_taste.", (0.05, 0.15, 0.2, 0.35), MEAN_EARNINGS),
    **_each("home_ageing.", (0.15, 0.05), MEAN_EARNINGS),
    **_each("tuition.", (-0.8, -1.0), MEAN_EARNINGS),
    **_each("log_sd.", (-0.55, -0.7, *_logs(2.3, 1))),
    **_each("miscoding.", (0.08, 0.04, 0.02, 0.02, 0.06, 0.04, 0.02, 0.12, 0.06, 0.07)),
    **_each("type_2.skill.", (-1.3, -1.4, -1.3, -1.3)),
    **_each("type_2.school_taste", (0.2,), MEAN_EARNINGS),
    **_each("type_2.home_taste.", (0, 0.15), MEAN_EARNINGS),
    **_each("type_2.log_odds.", (-1, -0.8, 1.2, 1.2)),
}
LOG_PRICES = np.array([17.3, 17.3])
# By schooling and last year's choice.
_ENTRANTS = {(9, SCHOOL): 0.88, (0, HOME): 0.02, (5, HOME): 0.05, (8, HOME): 0.05}


def synthetic_economy(
    years: range, population: Floats, value_added: Floats, capital: Floats, labour_share: Floats | None = None
) -> Economy:
    """An economy around TRUTH. By default its labour shares are those at which skill prices are near LOG_PRICES."""
    entrants = np.zeros((len(years), len(GROUPS), len(SCHOOLING), 4))
    for (schooling, choice), share in _ENTRANTS.items():
        entrants[:, :, schooling, choice] = share
    economy = Economy(
        years=years,
        population=population,
        start=np.repeat(entrants[0][:, None], len(AGES), axis=1),
        entrants=entrants,
        value_added=value_added,
        capital=capital,
        wage_bill=0.2 * value_added,
        labour_share=np.full(2, 0.2),
        mean_earnings=MEAN_EARNINGS,
        waves=np.full(len(years), 3),
        settings=ModelSettings(),
        specification=chosen(ModelSettings()),
    )
    given = observed_demand(economy), vector(TRUTH), np.tile(LOG_PRICES, (len(years), 1))
    economy = replace(economy, start=_surveyed_start(respond(economy, *given)))
    if labour_share is None:
        labour_share = (respond(economy, *given).wage_bill(as_recorded=True) / value_added).mean(axis=0)
    return replace(economy, labour_share=labour_share, wage_bill=labour_share * value_added)


def _surveyed_start(solution: Solution) -> Floats:
    """What a survey would find if the first year had always lasted, with more early school leavers among the old."""
    ladder, settled = solution.economy.ladder, solution.people.settled
    assert settled is not None
    recorded = settled[..., 0, MASS, :].sum(axis=1) @ solution.plans.frictions.recording
    weight = np.where(ladder.schooling <= 8, np.interp(ladder.age, [FIRST_AGE + 1, 60], [1, 12]), 1)
    start = np.zeros((len(GROUPS), len(AGES), len(SCHOOLING), 4))
    start[:, ladder.age - FIRST_AGE, ladder.schooling] = weight[:, None] * recorded
    return start / start.sum(axis=(2, 3), keepdims=True)


def example_economy(count: int = 20, seed: int = 0) -> Economy:
    """`count` years of a growing, ageing population of about 50 million, with random value added."""
    rng, time = np.random.default_rng(seed), np.arange(count)[:, None]
    cohorts = 1.4e6 * np.exp(-0.5 * ((AGES - time - 20) / 28) ** 2)
    population = cohorts[:, None, :] * np.array([0.15, 0.35, 0.15, 0.35])[:, None]
    value_added = np.array([3e15, 3.6e15]) * np.exp(rng.normal(0.02, (0.06, 0.03), (count, 2)).cumsum(axis=0))
    return synthetic_economy(range(1376, 1376 + count), population, value_added, np.exp(0.02 * time) * np.ones(2))


def survey(solution: Solution, size: int, seed: int) -> pd.DataFrame:
    """The moments of `size` new people a year, who were also interviewed in the two years before."""
    economy, rng, people, moves = solution.economy, np.random.default_rng(seed), [], []
    for t, (year, population) in enumerate(zip(economy.years, economy.population, strict=True)):
        group, age = np.divmod(rng.choice(population.size, size, p=population.ravel() / population.sum()), len(AGES))
        careers = draw_careers(solution, group, year - AGES[age], range(year - 1 - (t > 0), year + 1), rng)
        now = {"female": group // 2, "urban": group % 2, "age": AGES[age], "cluster": np.arange(size), "weight": 1.0}
        now |= {"choice": careers.recorded[:, -1], "earnings": careers.earnings[:, -1]}
        people.append(pd.DataFrame(now | {"year": year, "schooling": careers.schooling[:, -1]}))
        before = {
            "year": year - 1,
            "schooling": careers.schooling[:, -2],
            "origin": careers.recorded[:, -2],
            "earlier": np.where((age > 1) & (t > 0), careers.recorded[:, 0], -1),
            "earned_before": careers.earnings[:, -2] * (t > 0),
            "coverage": "national",
            "national": True,
        }
        moves.append(pd.DataFrame(now | before).loc[age > 0])
    return as_table([*survey_moments(pd.concat(people), 30), *transition_moments(pd.concat(moves), "heis", 30)])
