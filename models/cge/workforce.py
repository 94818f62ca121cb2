"""What the household surveys say of work, education, pensions and food: the rows of results.cge_workforce."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

KEY = ["measure", "sex", "skill", "point"]
SEXES, SKILLS = ("male", "female"), ("skilled", "unskilled")
BY_AGE = ("participation_pct", "employment_pct", "earnings", "pension")


@dataclass(frozen=True, eq=False)
class Workforce:
    """`rows` has the columns measure, sex, skill, point (a year, an age or a year of birth), value and origin."""

    rows: pd.DataFrame

    @classmethod
    def of(cls, measured: pd.DataFrame | None = None) -> "Workforce":
        """The shipped figures stand in for an age that is not `measured`, and for a whole series of years."""
        if measured is None or measured.empty:
            return cls(_shipped())
        both = pd.concat([measured.assign(origin="lake"), _shipped()], ignore_index=True)
        first = both.groupby(KEY[:3])["origin"].transform("first")
        kept = both.loc[both["measure"].isin(BY_AGE) | (both["origin"] == first)]
        return cls(kept.drop_duplicates(KEY).sort_values(KEY, ignore_index=True))

    def _series(self, measure: str, sex: str, skill: str) -> pd.DataFrame:
        rows = self.rows
        return rows.loc[(rows["measure"] == measure) & (rows["sex"] == sex) & (rows["skill"] == skill)]

    def nearest(self, measure: str, year: int | None, skill: str = "all") -> tuple[float, int, str]:
        """The value, the year and the origin of the survey nearest to `year`; without one, of the latest."""
        rows = self._series(measure, "all", skill).to_dict("records")
        row = min(rows, key=lambda row: abs(row["point"] - (year or 9999)))
        return row["value"], row["point"], row["origin"]

    def by_year(self, measure: str) -> dict[int, float]:
        rows = self._series(measure, "all", "all")
        return dict(zip(rows["point"], rows["value"], strict=True))

    def at(self, measure: str, sex: str, skill: str, points: np.ndarray) -> np.ndarray:
        """Straight between the points that are measured, and flat beyond them."""
        rows = self._series(measure, sex, skill).sort_values("point")
        return np.interp(points, rows["point"], rows["value"])


@cache
def _shipped() -> pd.DataFrame:
    with files(__spec__.parent).joinpath("data", "workforce.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file).assign(origin="shipped")
