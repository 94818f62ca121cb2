"""What someone about to publish the estimates must be told, in plain words."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.settings.nairu import NairuSettings
from .bands import NEGLIGIBLE
from .fit import DECISIVE
from .sample import COLUMNS, EQUATIONS, Sample
from .search import Peak

ESTIMATES, PARAMETERS, TESTS = "results.nairu", "results.nairu_parameters", "results.nairu_tests"
OUTLIER = 5  # standard deviations
LARGEST_CYCLE = 20  # log points
MOSTLY_PRIOR_PCT = 70
STRONG_EVIDENCE = 0.001
_FAULTS = {"ljung_box": "autocorrelated", "jarque_bera": "not normal", "heteroskedasticity": "of changing variance"}


def review_nairu(sample: Sample, settings: NairuSettings, nairu: np.ndarray, margin: np.ndarray) -> Iterator[Finding]:
    if (wide := margin > settings.reliable_margin_pct).any():
        message = (
            f"The data cannot pin the NAIRU down in {sample.spans(wide)}: its 90% band reaches up to "
            f"{margin.max():.1f} points to either side. These rows have reliable = false"
        )
        yield warning("nairu_not_pinned_down", message, table=ESTIMATES, column="nairu_pct", rows=int(wide.sum()))
    if (outside := (nairu <= 0) | (nairu >= 100)).any():
        message = (
            f"The model puts the NAIRU outside 0-100% in {sample.spans(outside)}; it is cut off there, and unreliable"
        )
        yield warning("nairu_out_of_range", message, table=ESTIMATES, column="nairu_pct", rows=int(outside.sum()))


def review_gap(sample: Sample, gap: np.ndarray) -> Iterator[Finding]:
    if (large := np.abs(gap) > LARGEST_CYCLE).any():
        message = (
            f"The output gap is beyond ±{LARGEST_CYCLE} log points in {sample.spans(large)}, and reaches "
            f"{gap[np.abs(gap).argmax()]:.0f}. That is more than a business cycle: it includes long swings of growth, "
            "so do not read it as spare capacity. See nairu.potential_trend"
        )
        yield warning("nairu_large_gap", message, table=ESTIMATES, column="output_gap_pct", rows=int(large.sum()))


def review_trend(damped_gain: float | None) -> Iterator[Finding]:
    if damped_gain is None:
        return
    chosen = "a damped trend" if damped_gain > DECISIVE else "a random walk"
    message = (
        f"Potential output follows {chosen}: a damped trend fits {abs(damped_gain):.1f} log points "
        f"{'better' if damped_gain > 0 else 'worse'} than a random walk, and must be {DECISIVE} better to be chosen"
    )
    if 0 < damped_gain < 2 * DECISIVE:
        advice = "The choice is close and the bands do not include it: compare both with nairu.potential_trend"
        yield warning("nairu_potential_trend", f"{message}. {advice}", table=ESTIMATES)
    else:
        yield note("nairu_potential_trend", message, table=ESTIMATES)


def review_fit(
    settings: NairuSettings, peaks: Sequence[Peak], parameters: pd.DataFrame, tests: pd.DataFrame
) -> Iterator[Finding]:
    estimates = dict(zip(parameters["parameter"], parameters["estimate"], strict=True))
    if bound := parameters.loc[parameters["on_bound"], "parameter"].tolist():
        listed = ", ".join(f"{name} = {estimates[name]:.3g}" for name in bound)
        message = f"On a bound, so set by a restriction and not by the data: {listed}"
        if any(name.endswith("_sd") for name in bound):
            message += ". With a standard deviation at its limit, the bands are likely too narrow"
        yield warning("nairu_parameter_on_bound", message, table=PARAMETERS, rows=len(bound))
    signs = {"okun_gap_0": -1, "okun_gap_sum": -1, "phillips_gap_0": 1, "phillips_gap_sum": 1}
    if wrong := [name for name, sign in signs.items() if sign * estimates.get(name, 0) < 0]:
        message = f"The sign of {' and '.join(wrong)} is the opposite of theory's; see nairu.sign_restrictions"
        yield warning("nairu_wrong_sign", message, table=PARAMETERS, rows=len(wrong))

    meanings = {
        "unemployment": "output and inflation say little about the NAIRU",
        "inflation": "the NAIRU is a trend of unemployment that inflation does not confirm",
    }
    for series, p_value in tests.loc[
        (tests["test"] == "gap_effect") & ~tests["rejected"], ["series", "p_value"]
    ].values:
        message = f"The output gap has no significant effect on {series} (p = {p_value:.2f}), so {meanings[series]}"
        yield warning(f"nairu_gap_misses_{series}", message, table=TESTS)

    if rivals := [peak for peak in peaks[1:] if peak.height > peaks[0].height - NEGLIGIBLE]:
        message = (
            f"Other parameters fit almost as well: the next of {len(rivals) + 1} peaks is "
            f"{peaks[0].height - rivals[0].height:.2f} log points lower. The estimate is that of the highest; "
            "the bands draw on all"
        )
        yield warning("nairu_several_peaks", message, table=PARAMETERS)
    converged = sum(peak.starts for peak in peaks)
    message = f"{converged} of {settings.starts} starting points converged, {peaks[0].starts} at the highest peak"
    if peaks[0].starts == 1 < settings.starts:
        yield warning("nairu_search", f"{message}; raise nairu.starts in case there is a higher one")
    else:
        yield note("nairu_search", message)
    if assumed := parameters.loc[parameters["prior_weight_pct"] > MOSTLY_PRIOR_PCT, "parameter"].tolist():
        yield note(
            "nairu_mostly_prior", f"Set more by the prior than by the data: {', '.join(assumed)}", table=PARAMETERS
        )


def review_data(sample: Sample, residuals: np.ndarray, tests: pd.DataFrame) -> Iterator[Finding]:
    if seasonal := tests.loc[
        (tests["test"] == "seasonality") & (tests["p_value"] < STRONG_EVIDENCE), "series"
    ].tolist():
        message = (
            f"A seasonal pattern shows in {' and '.join(seasonal)}. The model has no seasons: adjust the series first"
        )
        yield warning("nairu_seasonal_input", message, table=TESTS)
    for name, column, errors in zip(EQUATIONS, COLUMNS, np.abs(residuals.T), strict=True):
        if (far := errors > OUTLIER).any():
            message = (
                f"In {sample.spans(far)}, {name} lies up to {np.nanmax(errors):.0f} standard deviations from its "
                f"forecast, which distorts every period's estimate. Check {column} for a break or a slip, "
                "or list the periods in nairu.ignore_periods"
            )
            yield warning(f"nairu_outlier_in_{name}", message, table=ESTIMATES, rows=int(far.sum()))
    failed = tests.loc[tests["test"].isin(list(_FAULTS)) & (tests["p_value"] < 0.01), ["series", "test"]]
    if len(failed):
        faults = "; ".join(f"{series}: {_FAULTS[test]}" for series, test in failed.values)
        message = f"The bands assume independent normal shocks, which the residuals reject at 1% ({faults})"
        yield warning("nairu_residuals", message, table=TESTS)
    for column, missing in zip(COLUMNS, np.isnan(sample.levels.T), strict=True):
        if missing.any():
            message = f"{column} is missing in {sample.spans(missing)}; the estimates there rest on the other values"
            yield note(f"nairu_missing_{column}", message, table=ESTIMATES, rows=int(missing.sum()))
    if sample.ignored.any():
        yield note("nairu_ignored_periods", f"Treated as missing, as asked: {sample.spans(sample.ignored)}")
