"""The published figures of the Management and Planning Organization's study of Iran, 1345-81, beside ours."""

import numpy as np
import pandas as pd

from ...common.phrases import Phrase, joined
from ...common.settings.nairu import NairuSettings
from .estimate import NairuResult
from .sample import SERIES_WORDS

# The study's mean NAIRU and mean actual unemployment, in percent.
PERIOD_MEANS = {(1348, 1356): (6.0, 6.8), (1357, 1367): (9.2, 11.3), (1368, 1375): (4.4, 11.4), (1376, 1381): (10, 13)}
LATE_YEARS, LATE_NAIRU_PCT = (1368, 1381), 7.0
GAP_YEARS, PEAK_YEAR, TROUGH_YEAR = (1348, 1381), 1355, 1367
INFLATION_LAG_SUM = 0.7

Row = tuple[str, float, float, str]  # figure, published, reproduced, note


def study_settings(settings: NairuSettings) -> NairuSettings:
    """The study's own specification, on the sample that `settings` choose."""
    kept = {"first_year", "last_year", "ignore_periods", "allow_low_unemployment", "priors", "starts", "draws", "seed"}
    return NairuSettings(potential_trend="random_walk", **settings.model_dump(include=kept))


def compare_with_study(result: NairuResult, synthetic: bool = False) -> pd.DataFrame:
    """Rows of results.replication, from an annual fit in Solar Hijri years."""
    years = result.smoothed.set_index("period")
    rows: list[Row] = []
    for span, (nairu, actual) in PERIOD_MEANS.items():
        rows += [_mean_nairu(years, span, nairu), _mean_unemployment(years, span, actual)]
    rows += [_mean_nairu(years, LATE_YEARS, LATE_NAIRU_PCT), *_turning_points(years), *_equations(result)]
    table = pd.DataFrame(rows, columns=["figure", "published", "reproduced", "note"])
    if synthetic:
        table["note"] = Phrase("Ours is from synthetic data and says nothing about the study.")
    table = table.assign(study="nairu", gap=table["reproduced"] - table["published"])
    return table.loc[:, ["study", "figure", "published", "reproduced", "gap", "note"]]


def _within(years: pd.DataFrame, span: tuple[int, int]) -> pd.DataFrame | None:
    return years.loc[span[0] : span[1]] if span[0] in years.index and span[1] in years.index else None


def _label(span: tuple[int, int]) -> Phrase:
    return Phrase("{first}-{last}", first=span[0], last=span[1] % 100)


def _uncovered(figure: str, published: float) -> Row:
    return figure, published, np.nan, Phrase("Our sample does not cover these years.")


def _mean_nairu(years: pd.DataFrame, span: tuple[int, int], published: float) -> Row:
    figure = Phrase("Mean NAIRU, {years} (%)", years=_label(span))
    if (rows := _within(years, span)) is None:
        return _uncovered(figure, published)
    nairu, lower, upper = rows[["nairu_pct", "nairu_lower_pct", "nairu_upper_pct"]].to_numpy().mean(axis=0)
    note = Phrase(
        "Our yearly 90% bands average {low:.1f} to {high:.1f}; the study's figure is {side}. Unemployment is observed "
        "in {some} of these {all} years; the study used an annual series of its own.",
        low=lower,
        high=upper,
        side=Phrase("inside") if lower <= published <= upper else Phrase("outside"),
        some=rows["unemployment_pct"].count(),
        all=len(rows),
    )
    return figure, published, nairu, note


def _mean_unemployment(years: pd.DataFrame, span: tuple[int, int], published: float) -> Row:
    figure = Phrase("Mean unemployment, {years} (%)", years=_label(span))
    if (rows := _within(years, span)) is None:
        return _uncovered(figure, published)
    known = rows.loc[:, "unemployment_pct"].dropna()
    note = Phrase(
        "An input, not an estimate. Ours is the mean of the observed years: {some} of {all}.",
        some=len(known),
        all=len(rows),
    )
    return figure, published, known.mean(), note


def _turning_points(years: pd.DataFrame) -> list[Row]:
    rows, label = _within(years, GAP_YEARS), _label(GAP_YEARS)
    compared = []
    for figure, published, pick in (
        (Phrase("Year of the highest output gap, {years}", years=label), PEAK_YEAR, np.argmax),
        (Phrase("Year of the lowest output gap, {years}", years=label), TROUGH_YEAR, np.argmin),
    ):
        if rows is None:
            compared.append(_uncovered(figure, published))
        else:
            gap = rows["output_gap_pct"].to_numpy()
            at = int(pick(gap))
            note = Phrase("With the study's equations, the gap in that year is {gap:.1f} log points.", gap=gap[at])
            compared.append((figure, published, GAP_YEARS[0] + at, note))
    return compared


def _equations(result: NairuResult) -> list[Row]:
    periods = result.smoothed["period"].to_numpy()
    sample = Phrase("Our sample is {first}-{last}, the study's 1345-81.", first=periods[0], last=periods[-1])
    lags = result.parameters.loc[result.parameters["parameter"].str.fullmatch(r"phillips_lag_\d+"), "estimate"]
    effects = result.tests.loc[result.tests["test"] == "gap_effect"]
    p_values = joined(
        Phrase("{series} {p:.2f}", series=SERIES_WORDS[series], p=p_value)
        for series, p_value in effects[["series", "p_value"]].to_numpy()
    )
    shared = Phrase("Core inflation and the lags share inflation's persistence, and the data divide it loosely.")
    tested = Phrase("Wald tests at 5%, with p-values: {p_values}.", p_values=p_values)
    significant = Phrase("Equations in which the output gap is significant (of 2)")
    return [
        (Phrase("Sum of the inflation lags"), INFLATION_LAG_SUM, lags.sum(), joined([shared, sample], " ")),
        (significant, 2, effects["rejected"].sum(), joined([tested, sample], " ")),
    ]
