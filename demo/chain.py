"""Working lives from a Markov chain in sex, area and age: quick, and valid for any year."""

from functools import cache

import numpy as np

from .aggregates import BASE_GDP, Aggregates, at
from .lives import FIRST_AGE, HOME, LAST_AGE, SCHOOL, Lives

AGES = np.arange(FIRST_AGE, LAST_AGE + 1)
MOST_SCHOOLING = 22
KEEP_CHOICE = 0.72

# Rows are the types 2 × female + urban: rural men, urban men, rural women, urban women.
PRIME_AGE_WORK = np.array([[0.47, 0.42], [0.19, 0.66], [0.12, 0.04], [0.03, 0.11]])
SCHOOLING_AT_ENTRY = (0, 5, 8, 10)
ENTRY_SHARES = np.array(
    [[0.1, 0.24, 0.22, 0.44], [0.04, 0.12, 0.14, 0.7], [0.2, 0.26, 0.16, 0.38], [0.07, 0.12, 0.11, 0.7]]
)
LOG_PAY = np.array([[16.85, 16.95], [17.1, 17.15], [16.0, 16.45], [16.4, 16.85]])
RETURN_TO_SCHOOLING, DECLINE_AFTER_40, PAY_SD = 0.05, 0.01, 0.55


@cache
def _fresh_choices() -> np.ndarray:
    """Where someone who chooses anew goes: type × age × choice."""
    work = PRIME_AGE_WORK[:, None, :] * np.interp(AGES, [16, 24, 48, 65], [0.4, 1, 1, 0.3])[None, :, None]
    school = np.broadcast_to((0.1 * np.exp(-(AGES - FIRST_AGE) / 4))[None, :, None], (4, len(AGES), 1))
    return np.concatenate([work, school, 1 - work.sum(axis=2, keepdims=True) - school], axis=2)


@cache
def transitions() -> np.ndarray:
    """The chance of each choice at an age given the choice a year before: type × age × origin × destination."""
    keep = np.full((len(AGES), 4, 1), KEEP_CHOICE)
    keep[:, SCHOOL, 0] = np.interp(AGES, [18, 22, 26], [0.88, 0.72, 0.5])
    return keep * np.eye(4) + (1 - keep) * _fresh_choices()[:, :, None, :]


@cache
def _states() -> np.ndarray:
    """The chain's exact distribution at each age: type × age × choice × schooling."""
    states = np.zeros((4, len(AGES), 4, MOST_SCHOOLING + 1))
    *left_early, stayed = SCHOOLING_AT_ENTRY
    states[:, 0][:, :, left_early] = _fresh_choices()[:, 0, :, None] * ENTRY_SHARES[:, None, :-1]
    states[:, 0, SCHOOL, stayed] = ENTRY_SHARES[:, -1]
    for age in range(1, len(AGES)):
        before = states[:, age - 1].copy()
        before[:, SCHOOL, 1:] = states[:, age - 1, SCHOOL, :-1]
        before[:, SCHOOL, 0] = 0
        before[:, SCHOOL, -1] += states[:, age - 1, SCHOOL, -1]
        states[:, age] = np.einsum("tke,tkj->tje", before, transitions()[:, age])
    return states


def _draw(chances: np.ndarray, row: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each entry of `row`, one outcome of that row of `chances`."""
    outcomes = chances.shape[1]
    ladder = np.minimum(chances.cumsum(axis=1), 1) + np.arange(len(chances))[:, None]
    return np.minimum(
        np.searchsorted(ladder.ravel(), row + rng.random(len(row)), "right") - row * outcomes, outcomes - 1
    )


def draw_lives(
    aggregates: Aggregates,
    female: np.ndarray,
    urban: np.ndarray,
    birth_year: np.ndarray,
    years: range,
    rng: np.random.Generator,
) -> Lives:
    kind, shape = 2 * female.astype(int) + urban, (len(female), len(years))
    lives = Lives(schooling=np.zeros(shape, np.int8), choice=np.full(shape, HOME, np.int8), earnings=np.zeros(shape))
    choice, schooling = np.zeros(len(kind), int), np.zeros(len(kind), int)
    for column, year in enumerate(years):
        age = year - birth_year
        cell = kind * len(AGES) + np.clip(age, FIRST_AGE, LAST_AGE) - FIRST_AGE
        schooling = np.minimum(schooling + (choice == SCHOOL), MOST_SCHOOLING)
        choice = _draw(transitions().reshape(-1, 4), 4 * cell + choice, rng)
        new = (age == FIRST_AGE) | (column == 0)
        state = _draw(_states().reshape(4 * len(AGES), -1), cell[new], rng)
        choice[new], schooling[new] = np.divmod(state, MOST_SCHOOLING + 1)

        log_pay = (
            LOG_PAY[kind, choice % 2] + RETURN_TO_SCHOOLING * schooling - DECLINE_AFTER_40 * np.maximum(age - 40, 0)
        )
        log_pay += 0.5 * np.log(aggregates.gdp_real[at(year)] / BASE_GDP) + rng.normal(0, PAY_SD, len(kind))
        lives.schooling[:, column], lives.choice[:, column] = schooling, choice
        lives.earnings[:, column] = np.where(choice < SCHOOL, np.exp(log_pay), 0)
    return lives
