"""Fit the constants of `auto`, and score them on countries that the fit has not seen. It takes about six minutes.

python benchmarks/employment_constants.py
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from employment_cases import BOTH, REAL, Case, cases, hidden_years, scores
from harness import show

from karnama.common.settings.employment import EmploymentSettings
from karnama.models.employment.auto import cycle_response
from karnama.models.employment.constants import DEFAULT, Constants
from karnama.models.employment.panel import Panel, make_panel
from karnama.models.employment.plan import make_plans
from karnama.models.employment.pooled import fit
from karnama.models.employment.signals import Parts, relative_prices, take_apart

# Every fit starts from a plain log model and is drawn towards it, so nothing of a left-out country leaks in
# through the shipped values. The second number is the distance that counts as far.
PLAIN = {
    "swing": (0.2, 0.3),
    "trend": (0.2, 0.3),
    "common": (0, 0.3),
    "exposed_own": (0, 0.3),
    "exposed_common": (0, 0.3),
    "price": (0, 0.3),
    "volatility": (0, 0.5),
    "comovement": (0, 1),
    "persistence": (0, 1),
    "lag_one": (0, 0.5),
    "lag_two": (0, 0.5),
    "haste": (0, 0.5),
    "fading": (0, 0.02),
    "wobble_rise": (0.5, 0.5),
    "size": (0, 0.3),
    "divergence": (0, 0.5),
    "pace": (0, 0.5),
    "erratic": (0, 0.5),
}
# The same for constants that must stay positive; far is a factor of e.
POSITIVE = {"lasting": 1, "permanent": 0.1, "wobble": 1, "scale": 0.02, "prior_weight": 4, "scale_weight": 4}
PULL = 0.01  # what going far on one constant costs, where a country's score counts 1
ERROR_WEIGHT, JOBS_WEIGHT = 2, 0.3  # beside the log score of the level
STEPS, NUDGE = 6, 1e-4
LAPLACE_SCALE = 0.8  # the mean absolute error, in standard deviations of a Gaussian


@dataclass(frozen=True)
class Problem:
    """A case made ready for the cycle model, which is all that the fit runs."""

    country: str
    panel: Panel
    output: Parts
    prices: Parts
    logs: np.ndarray  # the truth
    hidden: np.ndarray

    def errors(self, c: Constants) -> tuple[np.ndarray, np.ndarray]:
        """Of the hidden years and of the yearly changes: in one row the errors, in another their log deviations."""
        result = fit(self.panel, cycle_response(self.panel, self.output, self.prices, c)[0], c)
        spread, errors = result.spread(), result.path.logs - self.logs
        covariance, changes = spread.steady + spread.wobble, np.diff(errors)
        of_changes, known = np.diff(np.diff(covariance, axis=1), axis=2), ~np.isnan(changes)
        return (
            np.array([errors[self.hidden], np.log(covariance.diagonal(0, 1, 2)[self.hidden]) / 2]),
            np.array([changes[known], np.log(of_changes.diagonal(0, 1, 2)[known]) / 2]),
        )


def problem_of(case: Case) -> Problem:
    panel = make_panel(make_plans(case.sectors, EmploymentSettings(), {}))
    known = case.truth.pivot(index="sector", columns="year", values="truth")
    logs = np.log(known.reindex(index=[sector.name for sector in case.sectors], columns=panel.years).to_numpy())
    logs[[[year not in (sector.years or ()) for year in panel.years] for sector in case.sectors]] = np.nan
    counted = np.array([[year in sector.benchmarks for year in panel.years] for sector in case.sectors])
    real, nominal = (panel.growth([name if name in plan.own else None for plan in panel.plans]) for name in BOTH)
    output, prices = take_apart(real), take_apart(relative_prices(real, nominal))
    return Problem(case.country, panel, output, prices, logs, ~np.isnan(logs) & ~counted)


def constants_at(point: np.ndarray) -> Constants:
    steps = iter(point.tolist())
    values = {name: start + far * next(steps) for name, (start, far) in PLAIN.items()}
    return replace(DEFAULT, **values, **{name: start * float(np.exp(next(steps))) for name, start in POSITIVE.items()})


def slope_and_curvature(problems: Sequence[Problem], point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of one country's loss: the mean Laplace log score of levels and changes, and the relative absolute error."""

    def errors(at: np.ndarray) -> list[np.ndarray]:
        return [np.hstack(part) for part in zip(*(one.errors(constants_at(at)) for one in problems), strict=True)]

    here, nudged = errors(point), [errors(point + NUDGE * step) for step in np.eye(len(point))]
    slope, curvature = np.zeros(len(point)), np.zeros((len(point), len(point)))
    for part, (weight, on_error) in enumerate(((1, ERROR_WEIGHT), (JOBS_WEIGHT, 0))):
        (error, log_deviation), weight = here[part], weight / here[part].shape[1]
        of_error, of_deviation = np.swapaxes([(moved[part] - here[part]) / NUDGE for moved in nudged], 0, 1)
        scale = LAPLACE_SCALE * np.exp(log_deviation)
        force = 1 / scale + on_error / np.abs(error).mean()
        sign = error / np.hypot(error, scale / 10)
        slope += weight * (of_error @ (force * sign) + of_deviation @ (1 - np.abs(error) / scale))
        curvature += weight * ((of_error * force / scale) @ of_error.T + of_deviation @ of_deviation.T)
    return slope, curvature


def fit_constants(some: Sequence[Case]) -> Constants:
    """Fisher scoring, in which every country counts alike; then the bands are made to cover 90%."""
    by_country: dict[str, list[Problem]] = {}
    for case in some:
        by_country.setdefault(case.country, []).append(problem_of(case))
    point = np.zeros(len(PLAIN) + len(POSITIVE))
    for _ in range(STEPS):
        slopes, curvatures = zip(*(slope_and_curvature(own, point) for own in by_country.values()), strict=True)
        step = np.linalg.solve(sum(curvatures) + PULL * np.eye(len(point)), sum(slopes) + PULL * point)
        point -= step / max(1, np.abs(step).max())
    fitted = constants_at(point)

    rows = (
        hidden_years(some, constants=dict.fromkeys(by_country, fitted))
        .query("sector != 'Total'")
        .dropna(subset="true_jobs")
    )
    weights = 1 / rows.groupby("country")["year"].transform("size")

    def widening(needed: pd.Series) -> float:
        return float(np.quantile(needed.abs(), 0.9, weights=weights, method="inverted_cdf"))

    level = widening(np.log(rows["truth"] / rows["employed"]) / np.log(rows["upper"] / rows["employed"]))
    jobs = widening((rows["true_jobs"] - rows["net_jobs"]) / (rows["net_jobs_upper"] - rows["net_jobs"]))
    return replace(fitted, band=fitted.band * level, jobs_band=fitted.jobs_band * jobs)


def training_cases(real: Sequence[Case], both: Sequence[Case]) -> list[Case]:
    """Cases of one country overlap, so a few will do: fewer of the rich, whose series are twice as long.

    One in three has nominal value added too.
    """
    kept = [
        pair
        for index, pair in enumerate(zip(real, both, strict=True))
        if index % (4 if pair[0].group == "rich" else 2) == 0
    ]
    return [pair[index % 3 == 1] for index, pair in enumerate(kept)]


def last_interval(case: Case) -> Case:
    kept = [dict(sorted(sector.benchmarks.items())[-2:]) for sector in case.sectors]
    return replace(
        case,
        sectors=[replace(sector, benchmarks=own, years=None) for sector, own in zip(case.sectors, kept, strict=True)],
    )


def report(fits: dict[str, Constants]) -> None:
    real = cases(REAL)
    baseline, rows = hidden_years(real, "constant_growth"), hidden_years(real, constants=fits)
    print("\nEach country with constants fitted without it")
    print(scores(rows, baseline, ["group", "country"]).round(2).to_string())
    print(scores(rows, baseline, ["group", "sector"]).loc["developing"].dropna(axis=1).round(2).to_string())
    table = scores(rows, baseline)
    show("developing: error as a share of constant growth's", table.loc["developing", "ratio"], at_most=0.95)
    show("developing: 90% bands cover", table.loc["developing", "covered_pct"], "%", at_least=86, at_most=94)
    show("rich: error as a share of constant growth's", table.loc["rich", "ratio"], at_most=0.92)

    tables = {"real value added": table}
    for name, some in (
        ("nominal value added too", cases(BOTH)),
        ("a benchmark every five years", cases(REAL, every=5)),
        ("three broad sectors", cases(REAL, broad=True)),
        ("only two benchmarks", [last_interval(case) for case in real]),
    ):
        tables[name] = scores(hidden_years(some, constants=fits), hidden_years(some, "constant_growth"))
    ahead = cases(REAL, beyond=8)
    both = (hidden_years(ahead, method, fits).query("is_extrapolated") for method in ("auto", "constant_growth"))
    tables["up to eight years past the last benchmark"] = scores(*both)
    print(pd.concat(tables).round(3).to_string())


def main() -> None:
    training = training_cases(cases(REAL), cases(BOTH))
    countries, fits = [*dict.fromkeys(case.country for case in training)], {"nothing": fit_constants(training)}
    for country in countries:
        fits[country] = fit_constants([case for case in training if case.country != country])
    names = [*PLAIN, *POSITIVE, "band", "jobs_band"]
    table = pd.DataFrame({country: vars(c) for country, c in fits.items()}).loc[names]
    summary = {"shipped": pd.Series(vars(DEFAULT))[names], "fitted on all": table.pop("nothing")}
    print(pd.DataFrame({**summary, "lowest": table.min(axis=1), "highest": table.max(axis=1)}).round(3).to_string())
    report(fits)


if __name__ == "__main__":
    main()
