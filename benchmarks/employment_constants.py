"""Fit the constants of `auto`, and score them on countries that the fit has not seen. It takes a few minutes.

python benchmarks/employment_constants.py
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from employment_cases import BOTH, REAL, Case, by_country, cases, hidden_years
from scipy.optimize import least_squares

from karnama.common.settings.employment import EmploymentSettings
from karnama.models.employment.auto import cycles
from karnama.models.employment.constants import DEFAULT, Constants
from karnama.models.employment.panel import Panel, make_panel
from karnama.models.employment.plan import make_plans

# Every fit starts from the plain log model and is drawn towards it, so nothing of a left-out country leaks in
# through the shipped values. The second number is the distance that counts as far.
PLAIN = {
    "swing": (0.2, 0.3),
    "trend": (0.2, 0.3),
    "common": (0, 0.3),
    "price": (0, 0.3),
    "price_volatility": (0, 0.5),
    "volatility": (0, 0.5),
    "comovement": (0, 1),
    "persistence": (0, 1),
    "lag_one": (0, 0.5),
    "lag_two": (0, 0.5),
}
PULL = 0.001  # going far on one constant must lower the error by this share


def hidden_logs(case: Case) -> tuple[Panel, np.ndarray]:
    panel = make_panel(make_plans(case.sectors, EmploymentSettings(), {}))
    known = case.truth.pivot(index="sector", columns="year", values="truth")
    logs = np.log(known.reindex(index=[sector.name for sector in case.sectors], columns=panel.years).to_numpy())
    for row, sector in zip(logs, case.sectors, strict=True):
        row[[year not in (sector.years or ()) or year in sector.benchmarks for year in panel.years]] = np.nan
    return panel, logs


def fit_constants(some: Sequence[Case]) -> Constants:
    """Minimise the cycle model's mean absolute error; then widen the bands until they cover 90%."""
    problems = [hidden_logs(case) for case in some]
    start, far = np.array([*PLAIN.values()]).T

    def constants(steps: np.ndarray) -> Constants:
        return replace(DEFAULT, **dict(zip(PLAIN, (start + far * steps).tolist(), strict=True)))

    def residuals(steps: np.ndarray) -> np.ndarray:
        c = constants(steps)
        errors = np.concatenate([(next(cycles(panel, c)).fit.path.logs - logs).ravel() for panel, logs in problems])
        errors = errors[~np.isnan(errors)] / 0.03
        # Squared, these are the absolute errors, rounded off near zero.
        roots = errors / (errors**2 + 0.3**2) ** 0.25
        return np.concatenate([roots / np.sqrt(len(roots)), np.sqrt(PULL) * steps])

    fitted = constants(least_squares(residuals, np.zeros(len(PLAIN)), ftol=2e-4, max_nfev=8).x)
    rows = hidden_years(some, c=fitted).query("sector != 'Total'")
    needed = np.abs(np.log(rows["truth"] / rows["employed"])) / np.log(rows["upper"] / rows["employed"])
    return replace(fitted, band=fitted.band * float(np.quantile(needed, 0.9)))


def main() -> None:
    every = {indicators: cases(indicators) for indicators in (REAL, BOTH)}
    training = every[REAL][0::2] + every[BOTH][1::2]
    fits = {
        country: fit_constants([case for case in training if case.country != country])
        for country in (*sorted({case.country for case in training}), "nothing")
    }
    names = [*PLAIN, "band"]
    table = {f"without {country}": [getattr(c, name) for name in names] for country, c in fits.items()}
    print(
        pd.DataFrame({**table, "shipped": [getattr(DEFAULT, name) for name in names]}, index=names).round(2).to_string()
    )
    for indicators, some in every.items():
        unseen = pd.concat([hidden_years([case], c=fits[case.country]) for case in some], ignore_index=True)
        print(f"\nEach country with constants fitted without it; indicators {', '.join(indicators)}")
        print(by_country(unseen, hidden_years(some, "constant_growth").reset_index(drop=True)).round(3).to_string())


if __name__ == "__main__":
    main()
