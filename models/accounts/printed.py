"""The 1380 micro-consistent matrix of Haqiqi and Bahaloo (1392), shipped as printed and corrected here."""

from importlib.resources import files

import pandas as pd

from ...common.findings import note
from ...common.phrases import Phrase
from ...common.settings.accounts import BalancingSettings
from .balancing import DEFAULTS, Balanced, balance, changes_between
from .matrix import Matrix, figure

YEAR = 1380
UNIT = Phrase("billion rials, current prices")  # not printed; the totals fit the national accounts in this unit
# Its row is out by 53,000 and its column by 53,200, and no other line by more than 200. One digit was dropped.
MISPRINT = ("mixed_income", "agriculture")
CORRECTED = -58_800.0


def as_printed() -> Matrix:
    with files(__spec__.parent).joinpath("data", "mcm_1380_as_printed.csv").open(encoding="utf-8") as file:
        return Matrix("mcm", pd.read_csv(file, index_col=0).rename_axis(None).astype(float))


def iran_1380(settings: BalancingSettings = DEFAULTS) -> Balanced:
    """The matrix with its misprint corrected, its rounding spread, and a row for foreign exchange."""
    printed = as_printed().cells
    cells = printed.copy()
    cells.loc[MISPRINT] = CORRECTED
    balanced = balance(Matrix("mcm", cells), settings)
    correction = note(
        "matrix_misprint",
        Phrase(
            "agriculture's mixed income is printed as {printed} and was corrected to {corrected}, as its row and its "
            "column both require",
            printed=figure(printed[MISPRINT[1]][MISPRINT[0]]),
            corrected=figure(CORRECTED),
        ),
        rows=1,
    )
    return Balanced(balanced.matrix, changes_between(printed, balanced.matrix.cells), [correction, *balanced.findings])
