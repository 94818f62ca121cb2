"""Synthetic economies whose truth is known: for the demo, and for showing that the estimator recovers it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.settings.mobility import ModelSettings
from . import study
from .arrays import AFTER_SCHOOL, AGES, FIRST_AGE, SCHOOL, SCHOOLING, TYPES, Floats
from .economy import Economy, observed_demand
from .equilibrium import Solution, respond
from .moments import as_table, survey_moments, transition_moments
from .parameters import vector
from .people import draw_careers

# The study's costs and κ. It prints no other parameter, so the rest are round figures that give Iran-like shares.
TRUTH = {
    **study.COSTS,
    **study.KAPPAS,
    **{f"skill.tradable.{kind}": value for kind, value in zip(TYPES, (0, 0.2, -0.6, -0.6), strict=True)},
    **{f"skill.non_tradable.{kind}": value for kind, value in zip(TYPES, (0, 0.3, -0.6, -0.3), strict=True)},
    "schooling_return.tradable": 0.04,
    "schooling_return.non_tradable": 0.06,
    "ageing.tradable": 0.015,
    "ageing.non_tradable": 0.02,
    "work_taste.non_tradable.male": -1e6,
    "work_taste.non_tradable.female": -5e6,
    **{f"school_taste.{kind}": value for kind, value in zip(TYPES, (-8e6, 2e6, 0, 10e6), strict=True)},
    **{f"home_taste.{kind}": value for kind, value in zip(TYPES, (-6e6, 0, 20e6, 26e6), strict=True)},
    "tuition.college": 20e6,
    "tuition.graduate": 30e6,
    "log_sd.tradable": -0.05,
    "log_sd.non_tradable": -0.15,
    "log_sd.school": 18.6,
    "log_sd.home": 18.4,
}
LOG_PRICES = np.array([16.5, 16.35])
SCHOOLING_AT_ENTRY = 9
# Surveys record levels, not years: none, primary, lower and upper secondary, diploma, associate, bachelor, master.
_LEVEL_ENDS = np.array([0, 5, 8, 11, 12, 14, 16, 18])
_EARLY_LEAVERS = {0: 0.3, 5: 0.4, 8: 0.3}


def synthetic_economy(years: range, population: Floats, value_added: Floats, capital: Floats) -> Economy:
    """An economy around TRUTH. Its labour shares are those at which skill prices are near LOG_PRICES."""
    entrants = np.zeros((len(years), len(TYPES), len(SCHOOLING), 4))
    entrants[:, :, SCHOOLING_AT_ENTRY, SCHOOL] = 1
    economy = Economy(
        years=years,
        population=population,
        start=np.repeat(entrants[0][:, None], len(AGES), axis=1),
        entrants=entrants,
        value_added=value_added,
        capital=capital,
        labour_share=np.full(2, 0.2),
        mean_earnings=study.MEAN_EARNINGS,
        settings=ModelSettings(),
    )
    demand, theta, prices = observed_demand(economy), vector(TRUTH), np.tile(LOG_PRICES, (len(years), 1))
    lives = respond(economy, demand, theta, prices).lives
    chances = np.array([[moments[-len(years), :, :, :4] for moments in life.moments] for life in lives])
    economy = replace(economy, start=_settled(chances, entrants[0]))
    wage_bill = respond(economy, demand, theta, prices).wage_bill
    return replace(economy, labour_share=(wage_bill / value_added).mean(axis=0))


def _settled(chances: Floats, entrants: Floats) -> Floats:
    """The states that these chances lead to at each age, with more early school leavers among the old."""
    states = [entrants]
    for age in range(len(AGES) - 1):
        chosen = np.einsum("yek,yekj->yej", states[-1], chances[:, age])
        studied = chosen[:, :, SCHOOL] @ (AFTER_SCHOOL[:, None] == SCHOOLING)
        states.append(np.dstack([chosen[:, :, :SCHOOL], studied, chosen[:, :, SCHOOL + 1 :]]))
    exact, start = np.stack(states, axis=1), np.zeros((len(TYPES), len(AGES), len(SCHOOLING), 4))

    # The start is made of what a survey can report, so that it can be read back from one.
    for age in range(len(AGES)):
        for schooling, level in enumerate(_LEVEL_ENDS[np.searchsorted(_LEVEL_ENDS, SCHOOLING)]):
            start[:, age, min(level, age + SCHOOLING_AT_ENTRY)] += exact[:, age, schooling]
    early = np.interp(AGES, [FIRST_AGE + 1, 60], [0.1, 0.7])[:, None] * (np.arange(4) != SCHOOL)
    leavers = start.sum(axis=2) * early
    start *= 1 - early[:, None]
    for schooling, share in _EARLY_LEAVERS.items():
        start[:, :, schooling] += share * leavers
    return start


def example_economy(count: int = 20, seed: int = 0) -> Economy:
    """`count` years of a growing, ageing population of about 50 million, with random value added."""
    rng, time = np.random.default_rng(seed), np.arange(count)[:, None]
    cohorts = 1.4e6 * np.exp(-0.5 * ((AGES - time - 20) / 28) ** 2)
    population = cohorts[:, None, :] * np.array([0.15, 0.35, 0.15, 0.35])[:, None]
    value_added = np.array([3e15, 3.6e15]) * np.exp(rng.normal(0.02, (0.06, 0.03), (count, 2)).cumsum(axis=0))
    return synthetic_economy(range(1376, 1376 + count), population, value_added, np.exp(0.02 * time) * np.ones(2))


def survey(solution: Solution, size: int, seed: int) -> pd.DataFrame:
    """The moments of `size` people a year, who also tell what they did a year before."""
    economy, rng, years = solution.economy, np.random.default_rng(seed), []
    for year, population in zip(economy.years, economy.population, strict=True):
        kind, age = np.divmod(rng.choice(population.size, size, p=population.ravel() / population.sum()), len(AGES))
        careers = draw_careers(solution, kind, year - AGES[age], range(year, year + 1), rng)
        records = {"year": year, "female": kind // 2, "urban": kind % 2, "age": AGES[age], "cluster": np.arange(size)}
        years.append(pd.DataFrame(records | {name: values[:, 0] for name, values in careers._asdict().items()}))
    people = pd.concat(years, ignore_index=True).assign(weight=1.0, coverage="national")
    attended = np.where(people["choice"] == SCHOOL, AFTER_SCHOOL[people["schooling"]], people["schooling"])
    moves = transition_moments(people.assign(year=people["year"] - 1), "lfs", 30)
    return as_table([*survey_moments(people.assign(schooling=attended), 30), *moves])


def distant_start() -> dict[str, float]:
    """Every cost and every κ half as high again as the truth in levels, or a third lower, by turns."""
    known = study.COSTS | study.KAPPAS
    return {name: value + (-1) ** place * float(np.log(1.5)) for place, (name, value) in enumerate(known.items())}
