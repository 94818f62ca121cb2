"""What is summed over the people of each group, year and cell, and how a survey that miscodes would record it.

Each sum is of something that people carry into the year, times something that `integrate` gives for it. The tables
below list those products, so that the sums and their derivatives are each one short loop.
"""

from itertools import product

import numpy as np

from ...common.choices import FIRST_AGE, SCHOOL
from .arrays import AGE_GROUPS, SCHOOLING_GROUPS, Floats
from .quadrature import LOG_PAY, LOG_PAY_SQUARED, PAY

# The columns. Choices count the year being attended as schooling. Earnings are relative to mean earnings.
MOVES = 0  # + 4 × origin + choice
CHOSEN = 16  # + choice
EARNED, LOG_EARNED, LOG_EARNED_SQUARED = 20, 22, 24  # + sector
LOG_BEFORE, LOG_AFTER, SQUARE_BEFORE, SQUARE_AFTER, LOG_PRODUCT = range(26, 46, 4)  # + 2 × last year's sector + sector
PATHS = 46  # + 16 × the choice two years ago + 4 × origin + choice
COLUMNS = 110
CELLS = len(AGE_GROUPS) * len(SCHOOLING_GROUPS)

# What people of each origin carry: their number, last year's log earnings and its square, and their number by the
# choice of two years ago.
MASS, LAST_LOG, LAST_SQUARE, EARLIER, CARRIED = 0, 1, 2, 3, 7
# How many of those a year needs, by the number of waves for which its people are followed.
CARRIED_BY_WAVES = np.array([1, 1, EARLIER, CARRIED])

_CHOICES, _SECTORS = range(4), range(SCHOOL)
_PAIR = (
    (LOG_BEFORE, LAST_LOG, 0),
    (LOG_AFTER, MASS, LOG_PAY),
    (SQUARE_BEFORE, LAST_SQUARE, 0),
    (SQUARE_AFTER, MASS, LOG_PAY_SQUARED),
    (LOG_PRODUCT, LAST_LOG, LOG_PAY),
)
# Waves needed, origin, what is carried, output, column, whether the cell counts this year's schooling, least age.
# A panel sees a first choice at the first age, so its moves begin a year later and its paths two.
SUMS = np.array(
    [(1, k, MASS, j, CHOSEN + j, j == SCHOOL, 0) for k, j in product(_CHOICES, _CHOICES)]
    + [(1, k, MASS, j, MOVES + 4 * k + j, 0, FIRST_AGE + 1) for k, j in product(_CHOICES, _CHOICES)]
    + [(1, k, MASS, PAY + o, EARNED + o, 0, 0) for k, o in product(_CHOICES, range(6))]
    + [
        (2, k, carried, output + j, column + 2 * k + j, 0, FIRST_AGE + 1)
        for (column, carried, output), k, j in product(_PAIR, _SECTORS, _SECTORS)
    ]
    + [
        (3, k, EARLIER + i, j, PATHS + 16 * i + 4 * k + j, 0, FIRST_AGE + 2)
        for i, k, j in product(_CHOICES, _CHOICES, _CHOICES)
    ]
)
# Waves needed next year, origin, output, what it becomes, next year's origin.
CARRIES = np.array(
    [(0, k, j, MASS, j) for k, j in product(_CHOICES, _CHOICES)]
    + [(2, k, LOG_PAY + j, LAST_LOG, j) for k, j in product(_CHOICES, _SECTORS)]
    + [(2, k, LOG_PAY_SQUARED + j, LAST_SQUARE, j) for k, j in product(_CHOICES, _SECTORS)]
    + [(3, k, j, EARLIER + k, j) for k, j in product(_CHOICES, _CHOICES)]
)


def _kron(a: Floats, b: Floats) -> Floats:
    return (a[:, None, :, None] * b[:, None]).reshape(len(a) * len(b), -1)


def recorded(totals: Floats, recording: Floats) -> Floats:
    """One group's totals[year, cell, column, any] as a survey would find them, if each interview errs independently.

    Earnings are recorded rightly, unless the worker is taken for being at home.
    """
    one, sector = recording.T, recording[:SCHOOL, :SCHOOL].T
    two = _kron(one, one)
    blocks = (
        (MOVES, two),
        (CHOSEN, one),
        (EARNED, _kron(np.eye(3), sector)),
        (LOG_BEFORE, _kron(np.eye(len(_PAIR)), _kron(sector, sector))),
        (PATHS, _kron(two, one)),
    )
    seen = np.empty_like(totals)
    for first, matrix in blocks:
        columns = slice(first, first + len(matrix))
        np.matmul(matrix.astype(totals.dtype), totals[:, :, columns], out=seen[:, :, columns])
    return seen
