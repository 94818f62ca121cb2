"""Starting values from the moments alone: a regression of earnings, and moves read as a static probit."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...common.choices import CHOICES, HOME, SECTORS
from .arrays import GROUPS, OLDER_THAN, SEXES, Floats
from .economy import Economy
from .parameters import COSTS, MISCODING, MOVES, SCHOOL_COSTS, unused, vector, youth

# In years of earnings. Large shocks make every choice likely, so the search starts where all parameters matter.
# Each start also has its own guess at miscoding, and at the skill and home taste of the second and third types.
STARTS: tuple[dict[str, Any], ...] = (
    {"shock": 1.5, "miscoding": 0.03, "skill": (-1.0, 0.6), "home": (0.0, 0.0)},
    {"shock": 0.7, "miscoding": 0.01, "skill": (-0.6, -1.5), "home": (0.1, -0.1)},
    {"shock": 3.0, "miscoding": 0.06, "skill": (0.7, -0.7), "home": (0.3, -0.3)},
)


def _earnings_equation(cells: pd.DataFrame, sector: str, age_profile: bool) -> dict[str, float]:
    female, urban = (cells["sex"] == "female").to_numpy(float), (cells["area"] != "rural").to_numpy(float)
    age, schooling = (
        (cells[f"{name}_from"] + cells[f"{name}_to"]).to_numpy(float) / 2 for name in ("age", "schooling")
    )
    x = np.column_stack([np.ones(len(cells)), female, urban, schooling, -np.maximum(age - OLDER_THAN, 0)])
    x = np.column_stack([x, -youth(age) * age_profile])
    weight = cells["variance"].to_numpy(float) ** -0.5
    # The ridge keeps at zero any effect that pooled cells cannot show.
    gram = (x.T * weight**2) @ x + np.diag([1e-9, 1, 1, 1, 1, 1])
    _, women, towns, slope, ageing, young = np.linalg.solve(gram, (x.T * weight**2) @ cells["value"].to_numpy(float))
    skills = {f"skill.{sector}.{kind}": women * (n // 2) + towns * (n % 2) for n, kind in enumerate(GROUPS)}
    return skills | {f"schooling_return.{sector}": slope, f"ageing.{sector}": ageing, f"youth.{sector}": young}


def starting_values(rows: pd.DataFrame, economy: Economy, number: int = 0) -> Floats:
    guess, mean_earnings, specification = STARTS[number], economy.mean_earnings, economy.specification
    values = {f"log_sd.{choice}": np.log(guess["shock"] * mean_earnings) for choice in CHOICES[2:]}
    for sector in SECTORS:
        own = rows.loc[rows["choice"] == sector]
        values |= _earnings_equation(own.loc[own["kind"] == "log_earnings_mean"], sector, specification.age_profile)
        variances = own.loc[own["kind"] == "log_earnings_variance", "value"]
        passing = variances.median() / min(specification.types, 2) if len(variances) else 1
        values[f"log_sd.{sector}"] = np.log(max(passing, 0.01)) / 2
    for kind, skill, home in zip(("type_2", "type_3"), guess["skill"], guess["home"], strict=True):
        values |= {f"{kind}.skill.{sector}.{sex}": skill for sector in SECTORS for sex in SEXES}
        values |= {f"{kind}.home_taste.{sex}": home * mean_earnings for sex in SEXES}
        values |= {f"{kind}.log_odds.{group}": -1.0 for group in GROUPS}

    def pooled(kind: str, by: list[str]) -> pd.Series:
        own = rows.loc[rows["kind"] == kind]
        return own.assign(count=own["value"] * own["effective_size"]).groupby(by)["count"].sum() + 0.5

    counts = pooled("choice_share", ["sex", "choice"])
    for kind in GROUPS:
        sex = kind.split("_")[0]
        at_home = counts[sex, CHOICES[HOME]] / counts[sex].sum() if sex in counts else 0.5
        values[f"home_taste.{kind}"] = mean_earnings * (0.5 + 0.5 * ndtri(at_home))

    theta, moves = vector(values), pooled("transition", ["origin", "choice"])
    for place, (origin, choice) in zip(COSTS, ((CHOICES[k], CHOICES[j]) for k, j in MOVES), strict=True):
        moved, stayed = moves.get((origin, choice), 1.0), moves.get((origin, origin), 10.0)
        theta[place] = np.log(mean_earnings * max(-guess["shock"] * ndtri(moved / (moved + stayed)), 0.5))
    if specification.one_school_cost:
        theta[SCHOOL_COSTS] = theta[SCHOOL_COSTS].mean()
    theta[MISCODING] = guess["miscoding"]
    theta[unused(specification)] = 0
    return theta
