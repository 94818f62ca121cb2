"""Individual people who follow a solved model, each with a type and shocks of their own."""

from typing import NamedTuple

import numpy as np

from ...common.choices import FIRST_AGE, SCHOOL
from .arrays import AGES, MOST_SCHOOLING, Floats
from .equilibrium import Solution
from .ladder import Ladder


class Careers(NamedTuple):
    """Person × year. Entries mean something only at ages 15-65; at 15 they are those of an entrant."""

    schooling: Floats  # the year being attended included
    choice: Floats
    recorded: Floats  # the choice as a survey has it
    earnings: Floats


def draw(chances: Floats, row: Floats, rng: np.random.Generator) -> Floats:
    """For each entry of `row`, the place of one draw from that row of `chances`."""
    ladder = chances.cumsum(axis=1)
    ladder = ladder / ladder[:, -1:] + np.arange(len(chances))[:, None]
    return np.searchsorted(ladder.ravel(), row + (1 - 1e-9) * rng.random(len(row)), "right") - row * chances.shape[1]


def draw_states(
    ladder: Ladder, mass: Floats, group: Floats, age: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Each person's type, rung and origin, from mass[group, type, rung, origin]. `age` is a place in AGES."""
    by_age = np.zeros((len(mass), len(AGES), mass.shape[1], np.diff(ladder.first).max(), 4))
    for n, (first, end) in enumerate(zip(ladder.first, ladder.first[1:], strict=False)):
        by_age[:, n, :, : end - first] = mass[:, :, first:end]
    drawn = draw(by_age.reshape(len(mass) * len(AGES), -1), group * len(AGES) + age, rng)
    kind, rung, origin = np.unravel_index(drawn, by_age.shape[2:])
    return kind, ladder.first[age] + rung, origin


def climb(ladder: Ladder, rung: Floats, choice: Floats, rng: np.random.Generator) -> Floats:
    """Next year's rung. Those of the last age stay where they are."""
    studies = (choice == SCHOOL).astype(int)
    reached = ladder.next[rung, studies] + (rng.random(len(rung)) < ladder.upper[rung, studies])
    return np.where(reached < len(ladder.age), reached, rung)


def choose(sure: Floats, log_pay: Floats, shocks: Floats) -> tuple[Floats, Floats]:
    """Each person's best choice, and what they would earn in either sector."""
    pay = np.exp(log_pay + shocks[:, :SCHOOL])
    return (sure + np.hstack([pay, shocks[:, SCHOOL:]])).argmax(axis=1), pay


def draw_careers(
    solution: Solution, group: Floats, birth_year: Floats, years: range, rng: np.random.Generator
) -> Careers:
    """Independent people, drawn from the model's population when they first appear.

    The year before the model's first shows its starting population. Other years outside it repeat the nearest.
    """
    economy, plans, ladder = solution.economy, solution.plans, solution.economy.ladder
    careers = Careers(*(np.zeros((len(group), len(years)), kind) for kind in (np.int8, np.int8, np.int8, float)))
    kind, rung, origin = np.zeros((3, len(group)), int)
    for column, year in enumerate(years):
        t, before = int(np.clip(year - economy.years[0], 0, len(economy.years) - 1)), year == economy.years[0] - 1
        age = np.clip(year + before - birth_year - FIRST_AGE, 0, len(AGES) - 1)
        new = (age == 0) | (column == 0) | before
        kind[new], rung[new], origin[new] = draw_states(
            ladder, solution.people.mass[:, :, :, t], group[new], age[new], rng
        )
        sure = plans.future[group, kind, rung, t] + plans.flow[group, kind, rung, origin]
        shown = before | (year - birth_year < FIRST_AGE)  # the state that the next year starts from
        sure[shown] = np.where(origin[shown, None] == np.arange(4), 0, -np.inf)
        shocks = plans.frictions.sd * rng.standard_normal((len(group), 4))
        choice, offers = choose(sure, plans.mu[group, kind, rung, t], shocks)
        recorded = draw(plans.frictions.recording.reshape(-1, 4), 4 * group + choice, rng)
        parts = (
            np.minimum(ladder.schooling[rung] + ((choice == SCHOOL) & ~shown), MOST_SCHOOLING),
            choice,
            np.where(year - birth_year < FIRST_AGE, choice, recorded),
            economy.mean_earnings * np.where(choice < SCHOOL, offers[np.arange(len(group)), choice % 2], 0),
        )
        for whole, part in zip(careers, parts, strict=True):
            whole[:, column] = part
        rung, origin = rung if before else climb(ladder, rung, choice, rng), choice
    return careers
