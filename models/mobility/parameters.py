"""The parameters by name, and the payoffs that they imply. Parameters are in base-year rials, payoffs in mean earnings.

work in j:  γ_j + w_j,   log w_j = log r_j + w0_{group,j} + w1_j E − w3_j youth(age) − w4_j max(age − 40, 0) + η_j
school:     γ3_group + ε3 + γ6 [k ≠ school] − tuition(E) − γ7 years past 18
home:       γ4_group + ε4 + γ5 [k = home] + γ8_sex old(age)
moving:     − exp(cost_{k→j} + κ1 female + κ2 college + κ3 [age > 40] + κ4 urban);   zero if j = k or j = home

A lasting type adds its own terms to w0, γ3 and γ4.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from ...common.choices import CHOICES, FIRST_AGE, HOME, LAST_AGE, SCHOOL, SECTORS
from ...common.settings.mobility import MONEY, UNITS
from .arrays import BACHELOR, DIPLOMA, GROUPS, OLDER_THAN, SEXES, Floats
from .ladder import ladder_of
from .specification import Specification

NAMES = tuple(UNITS)
IS_MONEY = np.array([unit == MONEY for unit in UNITS.values()])
_FEMALE, _URBAN = np.divmod(np.arange(len(GROUPS)), 2)
_OLD_FROM, _SCHOOL_LEAVING_AGE, _SCHOOL_AGEING_YEARS = 45, 18, 12


@cache
def places(*prefixes: str) -> Floats:
    """Where the parameters whose names start with one of `prefixes` stand in a vector."""
    return np.array([place for place, name in enumerate(NAMES) if name.startswith(prefixes)], int)


COSTS, KAPPAS, MISCODING = places("log_cost."), places("kappa."), places("miscoding.")
MOVES = tuple((CHOICES.index(NAMES[p].split(".")[1]), CHOICES.index(NAMES[p].split(".")[2])) for p in COSTS)
SCHOOL_COSTS = COSTS[[choice == SCHOOL for _, choice in MOVES]]
SECTOR_COSTS = COSTS[[max(move) < SCHOOL for move in MOVES]]
_MISTAKES = np.array([[CHOICES.index(c) for c in NAMES[p].split(".")[2:]] for p in places("miscoding.male")]).T


def _concerns(name: str, group: str) -> bool:
    return {*name.split(".")} & {*GROUPS, *SEXES} <= {group, group.split("_")[0]} or name.startswith("kappa")


CONCERNS = np.array([[_concerns(name, group) for name in NAMES] for group in GROUPS])  # group × parameter


def unused(specification: Specification) -> Floats:
    """The parameters that this specification lacks. They are zero."""
    lacks = {
        ("youth.", "schooling_return.female", "schooling_return.by_age"): not specification.age_profile,
        ("school_ageing", "home_ageing."): not specification.age_tastes,
        ("miscoding.",): not specification.miscoding,
        ("type_2.",): specification.types < 2,
        ("type_3.",): specification.types < 3,
    }
    return places(*(prefix for prefixes, lacked in lacks.items() if lacked for prefix in prefixes))


def vector(values: Mapping[str, float], base: Floats | None = None) -> Floats:
    """`base`, by default zeros, with the named values put in."""
    theta = np.zeros(len(NAMES)) if base is None else base.copy()
    theta[[NAMES.index(name) for name in values]] = list(values.values())
    return theta


def youth(age: Floats) -> Floats:
    """1 at the first age, and levelling off to 0 at 40."""
    return (np.maximum(OLDER_THAN - age, 0) / (OLDER_THAN - FIRST_AGE)) ** 2


@cache
def regressors(every_year: bool, types: int) -> Floats:
    """Group × type × rung × (four tastes, two log skills) × parameter: the payoffs that are linear in parameters."""
    ladder = ladder_of(every_year)
    age, schooling = ladder.age, ladder.schooling
    terms: dict[str, tuple[int | slice, Floats | int]] = {
        "schooling_return.female": (slice(4, 6), schooling[:, None]),
        "schooling_return.by_age": (slice(4, 6), ((schooling - 8) * (age - OLDER_THAN) / 25)[:, None]),
        "tuition.college": (SCHOOL, -1 * (schooling >= DIPLOMA)),
        "tuition.graduate": (SCHOOL, -1 * (schooling >= BACHELOR)),
        "school_taste": (SCHOOL, 1),
        "school_ageing": (SCHOOL, -np.clip((age - _SCHOOL_LEAVING_AGE) / _SCHOOL_AGEING_YEARS, 0, 1)),
        "home_taste": (HOME, 1),
        "home_ageing": (HOME, (np.maximum(age - _OLD_FROM, 0) / (LAST_AGE - _OLD_FROM)) ** 2),
    }
    for j, sector in enumerate(SECTORS):
        terms |= {
            f"work_taste.{sector}": (j, 1),
            f"skill.{sector}": (4 + j, 1),
            f"schooling_return.{sector}": (4 + j, schooling),
            f"youth.{sector}": (4 + j, -youth(age)),
            f"ageing.{sector}": (4 + j, -np.maximum(age - OLDER_THAN, 0)),
        }
    design = np.zeros((len(GROUPS), types, len(age), 6, len(NAMES)))
    for prefix, (payoff, values) in terms.items():
        for place in places(prefix):
            design[CONCERNS[:, place], :, :, payoff, place] = values
        for kind in range(1, types):
            for place in places(f"type_{kind + 1}.{prefix}"):
                design[CONCERNS[:, place], kind, :, payoff, place] = values
    return design


def in_earnings(theta: Floats, mean_earnings: float) -> Floats:
    """The parameters, or steps in them, as `regressors` takes them. Parameters are the last axis."""
    return np.where(np.isfinite(theta), theta, 0) / np.where(IS_MONEY, mean_earnings, 1)


class Frictions(NamedTuple):
    """What does not vary from rung to rung."""

    moving: Floats  # group × cost class × origin × choice: the utility that depends on last year's choice
    sd: Floats  # of the four shocks
    recording: Floats  # group × true choice × recorded choice
    type_shares: Floats  # group × type, at the first age


def moving_costs(theta: Floats) -> Floats:
    """Group × cost class × origin × choice, in rials."""
    female, college, older, urban = theta[KAPPAS]
    shift = (female * _FEMALE + urban * _URBAN)[:, None] + np.array([0, college, older, older + college])
    cost = np.zeros((4, 4))
    cost[tuple(zip(*MOVES, strict=True))] = np.exp(theta[COSTS])
    return np.exp(shift)[..., None, None] * cost


def frictions(theta: Floats, mean_earnings: float, types: int) -> Frictions:
    moving = -moving_costs(theta)
    moving[..., SCHOOL] += theta[places("school_return.")][_FEMALE, None, None] * (np.arange(4) != SCHOOL)
    moving[..., HOME, HOME] += theta[places("home_habit.")][_FEMALE, None]

    recording = np.zeros((len(SEXES), 4, 4))
    recording[:, _MISTAKES[0], _MISTAKES[1]] = theta[MISCODING].reshape(len(SEXES), -1)
    recording += np.eye(4) * (1 - recording.sum(axis=2, keepdims=True))
    odds = np.exp([np.zeros(len(GROUPS)), *(theta[places(f"type_{n + 1}.log_odds.")] for n in range(1, types))]).T
    return Frictions(
        moving=moving / mean_earnings,
        sd=np.exp(theta[places("log_sd.")]) / (1, 1, mean_earnings, mean_earnings),
        recording=recording[_FEMALE],
        type_shares=odds / odds.sum(axis=1, keepdims=True),
    )


def scales(mean_earnings: float) -> Floats:
    """A large change in each parameter: a year's earnings for money, 0.1 for an effect per year or a chance, else 1."""
    scale = np.where(IS_MONEY, mean_earnings, 1.0)
    scale[places("schooling_return.", "ageing.", "miscoding.")] = 0.1
    return scale


def bounds(mean_earnings: float) -> tuple[Floats, Floats]:
    """Wide limits, beyond which a parameter has no meaning or no further effect."""
    high = np.where(IS_MONEY, 100 * mean_earnings, 5 * scales(mean_earnings))
    low = -high
    sd = places("log_sd.")
    low[COSTS], high[COSTS] = np.log(0.01 * mean_earnings), np.log(1000 * mean_earnings)
    low[sd[:2]], high[sd[:2]] = np.log(0.1), np.log(2.0)
    low[sd[2:]], high[sd[2:]] = np.log(0.05 * mean_earnings), np.log(50 * mean_earnings)
    low[MISCODING], high[MISCODING] = 0, 0.49
    return low, high
