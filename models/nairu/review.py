"""What someone about to publish the estimates must be told, in plain words.

Advice that names a setting or a column is a sentence of its own, after the one that a reader of the results needs.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.settings.nairu import NairuSettings
from .fit import NEGLIGIBLE, Fit
from .reliability import LARGEST_CYCLE, exceptional, wrong_signs
from .sample import COLUMNS, EQUATIONS, FEWEST_SUPPLY_CHANGES, SERIES_WORDS, Sample, usual_change

ESTIMATES, PARAMETERS, TESTS = "results.nairu", "results.nairu_parameters", "results.nairu_tests"
OUTLIER = 5  # standard deviations
LEAP = 8  # usual changes
MOSTLY_PRIOR_PCT = 70
_COLUMN_WORDS = {
    "gdp_real": Phrase("real GDP"),
    "unemployment_pct": Phrase("the unemployment rate"),
    "cpi": Phrase("the consumer price index"),
}
_FAULTS = {
    "ljung_box": Phrase("autocorrelated"),
    "jarque_bera": Phrase("not normal"),
    "heteroskedasticity": Phrase("of changing variance"),
}
_MEANINGS = {
    "unemployment": Phrase("output and inflation say little about the NAIRU"),
    "inflation": Phrase("the NAIRU is a trend of unemployment that inflation does not confirm"),
}


def review_nairu(
    sample: Sample, doubts: Mapping[str, np.ndarray], margin: np.ndarray, tests: pd.DataFrame
) -> Iterator[Finding]:
    if (wide := doubts["wide_band"]).any():
        message = Phrase(
            "The data cannot pin the NAIRU down in {periods}: its 90% band reaches up to {margin:.1f} points to either "
            "side. These periods are marked unreliable",
            periods=sample.spans(wide),
            margin=margin.max(),
        )
        yield warning("nairu_not_pinned_down", message, table=ESTIMATES, column="nairu_pct", rows=int(wide.sum()))
    if (outside := doubts["out_of_range"]).any():
        message = Phrase(
            "The model puts the NAIRU outside 0-100% in {periods}; it is cut off there, and unreliable",
            periods=sample.spans(outside),
        )
        yield warning("nairu_out_of_range", message, table=ESTIMATES, column="nairu_pct", rows=int(outside.sum()))
    failed = tests.loc[(tests["test"] == "gap_effect") & ~tests["rejected"], ["series", "p_value"]]
    for series, p_value in failed.values:
        message = Phrase(
            "The output gap has no significant effect on {series} (p = {p:.2f}), so {meaning}. Every period is marked "
            "unreliable",
            series=SERIES_WORDS[series],
            p=p_value,
            meaning=_MEANINGS[series],
        )
        yield warning(f"nairu_gap_misses_{series}", message, table=TESTS)


def review_gap(sample: Sample, gap: np.ndarray) -> Iterator[Finding]:
    if (large := np.abs(gap) > LARGEST_CYCLE).any():
        message = Phrase(
            "The output gap is beyond ±{limit} log points in {periods}, and reaches {gap:.0f}. That is more than a "
            "business cycle, so do not read it as spare capacity",
            limit=LARGEST_CYCLE,
            periods=sample.spans(large),
            gap=gap[np.abs(gap).argmax()],
        )
        yield warning("nairu_large_gap", message, table=ESTIMATES, column="output_gap_pct", rows=int(large.sum()))


def review_fit(fit: Fit, settings: NairuSettings, parameters: pd.DataFrame) -> Iterator[Finding]:
    estimates = dict(zip(parameters["parameter"], parameters["estimate"], strict=True))
    if bound := parameters.loc[parameters["on_bound"], "parameter"].tolist():
        listed = joined(Phrase("{name} = {value:.3g}", name=name, value=estimates[name]) for name in bound)
        message = Phrase("On a bound, so set by a restriction and not by the data: {parameters}", parameters=listed)
        if vanished := any(name.endswith("_sd") for name in bound):
            narrow = Phrase("With a standard deviation at its limit, the bands are likely too narrow")
            message = joined([message, narrow], ". ")
        # An effect of the gap that is held at zero is reported by its test.
        yield (warning if vanished else note)("nairu_parameter_on_bound", message, table=PARAMETERS, rows=len(bound))
    if wrong := wrong_signs(parameters):
        sentences = (
            Phrase("These have the opposite of theory's sign: {parameters}", parameters=joined(wrong)),
            Phrase("See nairu.sign_restrictions"),
        )
        yield warning("nairu_wrong_sign", joined(sentences, ". "), table=PARAMETERS, rows=len(wrong))

    peaks = fit.leading
    # With fat tails, peaks differ in which shock explains one period, and the estimate averages over them.
    tell = note if peaks[0].surface.tails else warning
    if rivals := [peak for peak in peaks[1:] if peak.height > peaks[0].height - NEGLIGIBLE]:
        close = Phrase(
            "Other parameters fit almost as well: the next of {peaks} peaks is {drop:.2f} log points lower",
            peaks=len(rivals) + 1,
            drop=peaks[0].height - rivals[0].height,
        )
        if peaks[0].surface.tails:
            message = joined([close, Phrase("The estimate and the bands draw on all")], ". ")
        else:
            message = joined([close, Phrase("The estimate is that of the highest; the bands draw on all")], ". ")
        yield tell("nairu_several_peaks", message, table=PARAMETERS)
    if peaks[0].starts == 1 < settings.starts:
        sentences = Phrase("Only one starting point reached the highest peak"), Phrase("Raise nairu.starts to be sure")
        yield tell("nairu_search", joined(sentences, ". "))
    if assumed := parameters.loc[parameters["prior_weight_pct"] > MOSTLY_PRIOR_PCT, "parameter"].tolist():
        message = Phrase("Set more by the prior than by the data: {parameters}", parameters=joined(assumed))
        yield note("nairu_mostly_prior", message, table=PARAMETERS)


def review_data(fit: Fit, residuals: np.ndarray, tests: pd.DataFrame) -> Iterator[Finding]:
    sample, fat_tails = fit.sample, bool(fit.leading[0].surface.tails)
    for name, column, series, errors in zip(EQUATIONS, COLUMNS, sample.observed.T, np.abs(residuals.T), strict=True):
        change = np.diff(series, prepend=np.nan)
        advice = [Phrase("Check {column} for a break or a slip", column=column)]
        if (far := errors > OUTLIER).any():
            message = Phrase(
                "In {periods}, {series} lies up to {distance:.0f} standard deviations from its forecast, which "
                "distorts every period's estimate",
                periods=sample.spans(far),
                series=SERIES_WORDS[name],
                distance=np.nanmax(errors),
            )
            advice.append(Phrase("To leave periods out, list them in nairu.ignore_periods"))
        elif fat_tails and (far := np.abs(change) > abs(np.nanmedian(change)) + LEAP * usual_change(series)).any():
            message = Phrase(
                "In {periods}, {series} moves over {times} times as much as usual. The model takes this for a real, "
                "exceptional shock",
                periods=sample.spans(far),
                series=SERIES_WORDS[name],
                times=LEAP,
            )
        else:
            continue
        yield warning(
            f"nairu_outlier_in_{name}", joined([message, *advice], ". "), table=ESTIMATES, rows=int(far.sum())
        )
    if (unusual := exceptional(fit, "gap", "potential", "passing", "okun", "phillips", "core_inflation")).any():
        message = Phrase(
            "The shocks of {periods} were exceptional, and count for less in the estimates",
            periods=sample.spans(unusual),
        )
        yield note("nairu_exceptional_periods", message, table=ESTIMATES, rows=int(unusual.sum()))
    assumed = ["ljung_box"] if fat_tails else list(_FAULTS)
    failed = tests.loc[tests["test"].isin(assumed) & (tests["p_value"] < 0.01), ["series", "test"]]
    if len(failed):
        faults = (Phrase("{series}: {fault}", series=SERIES_WORDS[s], fault=_FAULTS[t]) for s, t in failed.values)
        message = Phrase(
            "The residuals reject at 1% what the bands assume of the shocks ({faults})", faults=joined(faults, "; ")
        )
        yield warning("nairu_residuals", message, table=TESTS)


def review_inputs(sample: Sample) -> Iterator[Finding]:
    if seasonal := [_COLUMN_WORDS[name] for name, part in zip(COLUMNS, sample.seasons.T, strict=True) if part.any()]:
        message = Phrase(
            "A seasonal pattern was taken out of {series}; the results show the adjusted series",
            series=joined(seasonal),
        )
        yield note("nairu_seasonal_input", message, table=ESTIMATES)
    if (sample.gdp_basis != "total").any():
        message = Phrase("Output is GDP without oil")
        if (carried := (sample.gdp_basis == "non_oil_carried") & np.isfinite(sample.levels[:, 0])).any():
            message = Phrase(
                "Output is GDP without oil, carried on by the growth of total GDP in {periods}",
                periods=sample.spans(carried),
            )
        yield note("nairu_non_oil_gdp", message, table=ESTIMATES, column="gdp_real")
    for name, level in sample.supply.items():
        if np.isfinite(level).any() and f"supply_{name}_0" not in sample.regressors:
            message = Phrase(
                "{name} is left out of the Phillips curve, which needs {fewest} of its changes, not all alike",
                name=name,
                fewest=FEWEST_SUPPLY_CHANGES,
            )
            yield note("nairu_supply_unused", message, table=PARAMETERS)
    for column, missing in zip(COLUMNS, np.isnan(sample.levels.T), strict=True):
        if missing.any():
            message = Phrase(
                "In {periods}, {series} is missing; the estimates there rest on the other values",
                periods=sample.spans(missing),
                series=_COLUMN_WORDS[column],
            )
            yield note(f"nairu_missing_{column}", message, table=ESTIMATES, rows=int(missing.sum()))
    if sample.ignored.any():
        message = Phrase("Treated as missing, as asked: {periods}", periods=sample.spans(sample.ignored))
        yield note("nairu_ignored_periods", message)
