"""Starting values from the moments alone: a regression of earnings, and moves read as a static probit."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .arrays import CHOICES, HOME, OLDER_THAN, SECTORS, TYPES, Floats
from .parameters import COSTS, MOVES, vector

# In years of earnings. Large shocks make every choice likely, so the search starts where all parameters matter.
_SHOCK = 2.0


def _earnings_equation(cells: pd.DataFrame, sector: str) -> dict[str, float]:
    female, urban = (cells["sex"] == "female").to_numpy(float), (cells["area"] != "rural").to_numpy(float)
    age, schooling = (
        (cells[f"{name}_from"] + cells[f"{name}_to"]).to_numpy(float) / 2 for name in ("age", "schooling")
    )
    x = np.column_stack([np.ones(len(cells)), female, urban, schooling, -np.maximum(age - OLDER_THAN, 0)])
    weight = cells["variance"].to_numpy(float) ** -0.5
    # The ridge keeps at zero any effect that pooled cells cannot show.
    gram = (x.T * weight**2) @ x + np.diag([1e-9, 1, 1, 1, 1])
    _, women, towns, slope, ageing = np.linalg.solve(gram, (x.T * weight**2) @ cells["value"].to_numpy(float))
    skills = {f"skill.{sector}.{kind}": women * (n // 2) + towns * (n % 2) for n, kind in enumerate(TYPES)}
    return skills | {f"schooling_return.{sector}": slope, f"ageing.{sector}": ageing}


def starting_values(rows: pd.DataFrame, mean_earnings: float) -> Floats:
    values = {f"log_sd.{choice}": np.log(_SHOCK * mean_earnings) for choice in CHOICES[2:]}
    for sector in SECTORS:
        own = rows.loc[rows["choice"] == sector]
        values |= _earnings_equation(own.loc[own["kind"] == "log_earnings_mean"], sector)
        variances = own.loc[own["kind"] == "log_earnings_variance", "value"]
        values[f"log_sd.{sector}"] = np.log(max(variances.median(), 0.01)) / 2 if len(variances) else 0

    def pooled(kind: str, by: list[str]) -> pd.Series:
        own = rows.loc[rows["kind"] == kind]
        return own.assign(count=own["value"] * own["effective_size"]).groupby(by)["count"].sum() + 0.5

    counts = pooled("choice_share", ["sex", "choice"])
    for kind in TYPES:
        sex = kind.split("_")[0]
        at_home = counts[sex, CHOICES[HOME]] / counts[sex].sum() if sex in counts else 0.5
        values[f"home_taste.{kind}"] = mean_earnings * (0.5 + 0.5 * ndtri(at_home))

    theta, moves = vector(values), pooled("transition", ["origin", "choice"])
    for place, (origin, choice) in zip(COSTS, ((CHOICES[k], CHOICES[j]) for k, j in MOVES), strict=True):
        moved, stayed = moves.get((origin, choice), 1.0), moves.get((origin, origin), 10.0)
        theta[place] = np.log(mean_earnings * max(-_SHOCK * ndtri(moved / (moved + stayed)), 0.5))
    return theta
