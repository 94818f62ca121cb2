"""The parameters by name, and the payoffs that they imply. Money is in base-year rials.

work in j:  γ_j + w_j,   log w_j = log r_j + w0_{type,j} + w1_j E − w4_j max(age − 40, 0) + η_j
school:     γ3_type + ε3 + γ6 [k ≠ school] − tuition(E)
home:       γ4_type + ε4 + γ5 [k = home]
moving:     − exp(cost_{k→j} + κ1 female + κ2 college + κ3 [age > 40] + κ4 urban);   zero if j = k or j = home
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...common.settings.mobility import MONEY, UNITS
from .arrays import AGES, BACHELOR, CHOICES, DIPLOMA, HOME, OLDER_THAN, SCHOOL, SCHOOLING, Floats

NAMES = tuple(UNITS)
IS_MONEY = np.array([unit == MONEY for unit in UNITS.values()])
_FEMALE, _URBAN = np.divmod(np.arange(4), 2)


def places(prefix: str) -> Floats:
    """Where the parameters whose names start with `prefix` stand in a vector."""
    return np.array([place for place, name in enumerate(NAMES) if name.startswith(prefix)])


COSTS, KAPPAS = places("log_cost."), places("kappa.")
MOVES = tuple((CHOICES.index(NAMES[p].split(".")[1]), CHOICES.index(NAMES[p].split(".")[2])) for p in COSTS)
_GROUPS = {group: places(f"{group}.") for group in {name.split(".")[0] for name in NAMES}}


def vector(values: Mapping[str, float], base: Floats | None = None) -> Floats:
    """`base`, by default zeros, with the named values put in."""
    theta = np.zeros(len(NAMES)) if base is None else base.copy()
    theta[[NAMES.index(name) for name in values]] = list(values.values())
    return theta


class Payoffs(NamedTuple):
    flow: Floats  # type × over 40 × schooling × origin × choice: utility apart from earnings and shocks
    skill: Floats  # type × age × schooling × sector: log earnings apart from the skill price and the shock
    sd: Floats  # of the four shocks


def payoffs(theta: Floats) -> Payoffs:
    part = {group: theta[where] for group, where in _GROUPS.items()}
    female, college, older, urban = part["kappa"]
    shift = (
        (female * _FEMALE + urban * _URBAN)[:, None, None]
        + older * np.arange(2)[:, None]
        + college * (SCHOOLING > DIPLOMA)
    )
    cost = np.zeros((4, 4))
    cost[tuple(zip(*MOVES, strict=True))] = np.exp(part["log_cost"])

    taste = np.zeros((4, len(SCHOOLING), 4, 4))
    taste[..., :SCHOOL] = part["work_taste"].reshape(2, 2).T[_FEMALE, None, None]
    tuition = part["tuition"][0] * (SCHOOLING >= DIPLOMA) + part["tuition"][1] * (SCHOOLING >= BACHELOR)
    returning = part["school_return"][_FEMALE, None, None] * (np.arange(4) != SCHOOL)
    taste[..., SCHOOL] = part["school_taste"][:, None, None] - tuition[:, None] + returning
    taste[..., HOME] = part["home_taste"][:, None, None] + part["home_habit"][_FEMALE, None, None] * (
        np.arange(4) == HOME
    )

    skill = (
        part["skill"].reshape(2, 4).T[:, None, None]
        + part["schooling_return"] * SCHOOLING[:, None]
        - part["ageing"] * np.maximum(AGES - OLDER_THAN, 0)[:, None, None]
    )
    flow = taste[:, None] - np.exp(shift)[..., None, None] * cost
    return Payoffs(np.ascontiguousarray(flow), np.ascontiguousarray(skill), np.exp(part["log_sd"]))


def scales(mean_earnings: float) -> Floats:
    """A large change in each parameter: a year's earnings for money, 0.1 for an effect per year, else 1."""
    scale = np.where(IS_MONEY, mean_earnings, 1.0)
    scale[[*_GROUPS["schooling_return"], *_GROUPS["ageing"]]] = 0.1
    return scale


def bounds(mean_earnings: float) -> tuple[Floats, Floats]:
    """Wide limits, beyond which a parameter has no meaning or no further effect."""
    high = np.where(IS_MONEY, 100 * mean_earnings, 5 * scales(mean_earnings))
    low = -high
    sd = _GROUPS["log_sd"]
    low[COSTS], high[COSTS] = np.log(0.01 * mean_earnings), np.log(1000 * mean_earnings)
    low[sd[:2]], high[sd[:2]] = np.log(0.1), np.log(2.0)
    low[sd[2:]], high[sd[2:]] = np.log(0.05 * mean_earnings), np.log(50 * mean_earnings)
    return low, high
