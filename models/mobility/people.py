"""Individual people who follow a solved model, each with shocks of their own."""

from typing import NamedTuple

import numpy as np

from .arrays import AFTER_SCHOOL, AGES, FIRST_AGE, SCHOOL, SCHOOLING, Floats
from .equilibrium import Solution
from .lifecycle import OLDER


class Careers(NamedTuple):
    """Person × year. Entries mean something only at ages 16-65."""

    schooling: Floats  # completed when the year begins
    origin: Floats
    choice: Floats
    earnings: Floats


def draw_states(chances: Floats, row: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """For each entry of `row`, the schooling and choice of one draw from that row of `chances`."""
    flat = chances.reshape(-1, 4 * len(SCHOOLING))
    ladder = flat.cumsum(axis=1)
    ladder = ladder / ladder[:, -1:] + np.arange(len(flat))[:, None]
    drawn = np.searchsorted(ladder.ravel(), row + (1 - 1e-9) * rng.random(len(row)), "right")
    return np.divmod(drawn - row * flat.shape[1], 4)


def choose(sure: Floats, log_pay: Floats, shocks: Floats) -> tuple[Floats, Floats]:
    """Each person's best choice, and what they would earn in either sector."""
    pay = np.exp(log_pay + shocks[:, :SCHOOL])
    return (sure + np.hstack([pay, shocks[:, SCHOOL:]])).argmax(axis=1), pay


def draw_careers(
    solution: Solution, kind: Floats, birth_year: Floats, years: range, rng: np.random.Generator
) -> Careers:
    """Independent people, drawn from the model's population when they first appear.

    The year before the model's first shows its starting population. Other years outside it repeat the nearest.
    """
    model_years, pay = solution.economy.years, solution.payoffs
    future = np.array([[by_case[-len(model_years) :] for by_case in life.future] for life in solution.lives])
    mass = np.array([life.mass for life in solution.lives])
    shape = (len(kind), len(years))
    careers = Careers(np.zeros(shape, np.int8), np.zeros(shape, np.int8), np.zeros(shape, np.int8), np.zeros(shape))
    schooling, origin = np.zeros(len(kind), int), np.zeros(len(kind), int)
    for column, year in enumerate(years):
        t = int(np.clip(year - model_years[0], 0, len(model_years) - 1))
        age = np.clip(year - birth_year - FIRST_AGE, 0, len(AGES) - 1)
        new = (age == 0) | (column == 0)
        schooling[new], origin[new] = draw_states(mass[:, :, t], (kind * len(AGES) + age)[new], rng)
        sure = future[kind, age, t, schooling] + pay.flow[kind, OLDER[age], schooling, origin]
        if year == model_years[0] - 1:
            row = kind * len(AGES) + np.minimum(age + 1, len(AGES) - 1)
            schooling, choice = draw_states(solution.economy.start, row, rng)
            schooling, sure = schooling - (choice == SCHOOL), np.where(choice[:, None] == np.arange(4), 0, -np.inf)
        log_pay = solution.log_prices[t] + pay.skill[kind, age, schooling]
        choice, offers = choose(sure, log_pay, pay.sd * rng.standard_normal((len(kind), 4)))
        earnings = np.where(choice < SCHOOL, offers[np.arange(len(kind)), choice % 2], 0)
        for whole, part in zip(careers, (schooling, origin, choice, earnings), strict=True):
            whole[:, column] = part
        schooling, origin = np.where(choice == SCHOOL, AFTER_SCHOOL[schooling], schooling), choice
    return careers
