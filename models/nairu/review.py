"""What someone about to publish the estimates must be told, in plain words."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.settings.nairu import NairuSettings
from .bands import NEGLIGIBLE
from .fit import Fit
from .reliability import LARGEST_CYCLE, exceptional, wrong_signs
from .sample import COLUMNS, EQUATIONS, Sample, usual_change

ESTIMATES, PARAMETERS, TESTS = "results.nairu", "results.nairu_parameters", "results.nairu_tests"
OUTLIER = 5  # standard deviations
LEAP = 8  # usual changes
MOSTLY_PRIOR_PCT = 70
_FAULTS = {"ljung_box": "autocorrelated", "jarque_bera": "not normal", "heteroskedasticity": "of changing variance"}
_MEANINGS = {
    "unemployment": "output and inflation say little about the NAIRU",
    "inflation": "the NAIRU is a trend of unemployment that inflation does not confirm",
}


def review_nairu(
    sample: Sample, doubts: Mapping[str, np.ndarray], margin: np.ndarray, tests: pd.DataFrame
) -> Iterator[Finding]:
    if (wide := doubts["wide_band"]).any():
        message = (
            f"The data cannot pin the NAIRU down in {sample.spans(wide)}: its 90% band reaches up to "
            f"{margin.max():.1f} points to either side. These rows have reliable = false"
        )
        yield warning("nairu_not_pinned_down", message, table=ESTIMATES, column="nairu_pct", rows=int(wide.sum()))
    if (outside := doubts["out_of_range"]).any():
        message = (
            f"The model puts the NAIRU outside 0-100% in {sample.spans(outside)}; it is cut off there, and unreliable"
        )
        yield warning("nairu_out_of_range", message, table=ESTIMATES, column="nairu_pct", rows=int(outside.sum()))
    failed = tests.loc[(tests["test"] == "gap_effect") & ~tests["rejected"], ["series", "p_value"]]
    for series, p_value in failed.values:
        message = (
            f"The output gap has no significant effect on {series} (p = {p_value:.2f}), so {_MEANINGS[series]}. "
            "Every row has reliable = false"
        )
        yield warning(f"nairu_gap_misses_{series}", message, table=TESTS)


def review_gap(sample: Sample, gap: np.ndarray) -> Iterator[Finding]:
    if (large := np.abs(gap) > LARGEST_CYCLE).any():
        message = (
            f"The output gap is beyond ±{LARGEST_CYCLE} log points in {sample.spans(large)}, and reaches "
            f"{gap[np.abs(gap).argmax()]:.0f}. That is more than a business cycle: it includes long swings of growth, "
            "so do not read it as spare capacity. See nairu.potential_trend"
        )
        yield warning("nairu_large_gap", message, table=ESTIMATES, column="output_gap_pct", rows=int(large.sum()))


def review_fit(fit: Fit, settings: NairuSettings, parameters: pd.DataFrame) -> Iterator[Finding]:
    estimates = dict(zip(parameters["parameter"], parameters["estimate"], strict=True))
    if bound := parameters.loc[parameters["on_bound"], "parameter"].tolist():
        listed = ", ".join(f"{name} = {estimates[name]:.3g}" for name in bound)
        message = f"On a bound, so set by a restriction and not by the data: {listed}"
        if vanished := any(name.endswith("_sd") for name in bound):
            message += ". With a standard deviation at its limit, the bands are likely too narrow"
        # An effect of the gap that is held at zero is reported by its test.
        yield (warning if vanished else note)("nairu_parameter_on_bound", message, table=PARAMETERS, rows=len(bound))
    if wrong := wrong_signs(parameters):
        message = f"The sign of {' and '.join(wrong)} is the opposite of theory's; see nairu.sign_restrictions"
        yield warning("nairu_wrong_sign", message, table=PARAMETERS, rows=len(wrong))

    peaks = fit.leading
    # With fat tails, peaks differ in which shock explains one period, and the other specifications steady the estimate.
    tell = note if peaks[0].surface.tails else warning
    if rivals := [peak for peak in peaks[1:] if peak.height > peaks[0].height - NEGLIGIBLE]:
        message = (
            f"Other parameters fit almost as well: the next of {len(rivals) + 1} peaks is "
            f"{peaks[0].height - rivals[0].height:.2f} log points lower. The estimate is that of the highest; "
            "the bands draw on all"
        )
        yield tell("nairu_several_peaks", message, table=PARAMETERS)
    if peaks[0].starts == 1 < settings.starts:
        yield tell("nairu_search", "Only one starting point reached the highest peak; raise nairu.starts to be sure")
    if assumed := parameters.loc[parameters["prior_weight_pct"] > MOSTLY_PRIOR_PCT, "parameter"].tolist():
        yield note(
            "nairu_mostly_prior", f"Set more by the prior than by the data: {', '.join(assumed)}", table=PARAMETERS
        )


def review_data(fit: Fit, residuals: np.ndarray, tests: pd.DataFrame) -> Iterator[Finding]:
    sample, fat_tails = fit.sample, bool(fit.leading[0].surface.tails)
    for name, column, series, errors in zip(EQUATIONS, COLUMNS, sample.observed.T, np.abs(residuals.T), strict=True):
        change = np.diff(series, prepend=np.nan)
        if (far := errors > OUTLIER).any():
            message = (
                f"In {sample.spans(far)}, {name} lies up to {np.nanmax(errors):.0f} standard deviations from its "
                f"forecast, which distorts every period's estimate. Check {column} for a break or a slip, "
                "or list the periods in nairu.ignore_periods"
            )
        elif fat_tails and (far := np.abs(change) > abs(np.nanmedian(change)) + LEAP * usual_change(series)).any():
            message = (
                f"In {sample.spans(far)}, {name} moves over {LEAP} times as much as usual. The model takes this for a "
                f"real, exceptional shock; check {column} for a break or a slip"
            )
        else:
            continue
        yield warning(f"nairu_outlier_in_{name}", message, table=ESTIMATES, rows=int(far.sum()))
    if (unusual := exceptional(fit, "gap", "potential", "passing", "okun", "phillips", "core_inflation")).any():
        message = f"The shocks of {sample.spans(unusual)} were exceptional, and count for less in the estimates"
        yield note("nairu_exceptional_periods", message, table=ESTIMATES, rows=int(unusual.sum()))
    assumed = ["ljung_box"] if fat_tails else list(_FAULTS)
    failed = tests.loc[tests["test"].isin(assumed) & (tests["p_value"] < 0.01), ["series", "test"]]
    if len(failed):
        faults = "; ".join(f"{series}: {_FAULTS[test]}" for series, test in failed.values)
        message = f"The residuals reject at 1% what the bands assume of the shocks ({faults})"
        yield warning("nairu_residuals", message, table=TESTS)


def review_inputs(sample: Sample) -> Iterator[Finding]:
    if seasonal := [name for name, season in zip(COLUMNS, sample.seasons.T, strict=True) if season.any()]:
        message = f"A seasonal pattern was taken out of {', '.join(seasonal)}; the results show the adjusted series"
        yield note("nairu_seasonal_input", message, table=ESTIMATES)
    if (sample.gdp_basis != "total").any():
        message = "Output is GDP without oil"
        if (carried := (sample.gdp_basis == "non_oil_carried") & np.isfinite(sample.levels[:, 0])).any():
            message += f", carried on by the growth of total GDP in {sample.spans(carried)}"
        yield note("nairu_non_oil_gdp", message, table=ESTIMATES, column="gdp_real")
    for column, missing in zip(COLUMNS, np.isnan(sample.levels.T), strict=True):
        if missing.any():
            message = f"{column} is missing in {sample.spans(missing)}; the estimates there rest on the other values"
            yield note(f"nairu_missing_{column}", message, table=ESTIMATES, rows=int(missing.sum()))
    if sample.ignored.any():
        yield note("nairu_ignored_periods", f"Treated as missing, as asked: {sample.spans(sample.ignored)}")
