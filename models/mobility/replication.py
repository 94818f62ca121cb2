"""The study's figures beside ours, for each source of transitions."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...common.choices import CHOICES
from ...common.phrases import Phrase, joined
from . import study
from .parameters import COSTS, vector
from .results import cost_range

_SOURCES = {
    "lfs": Phrase("LFS transitions"),
    "heis": Phrase("HEIS transitions"),
    "printed": Phrase("the study's printed transitions"),
}
_SCENARIOS = {"no_costs": Phrase("No moving costs"), "prohibitive_costs": Phrase("Prohibitive costs")}
_WORDS = {
    "tradable": Phrase("tradable"),
    "non_tradable": Phrase("non-tradable"),
    "school": Phrase("school"),
    "home": Phrase("home"),
    "female": Phrase("female"),
    "college": Phrase("college"),
    "over_40": Phrase("over 40"),
    "urban": Phrase("urban"),
    "share_pct": Phrase("share"),
    "output_rial": Phrase("output"),
}
_MISCODED = Phrase("These links move far more than the study's tables say, and miscoding counts among their moves.")
_CORRECTED = Phrase(
    "Ours allows for miscoding and lasting types; results.mobility_specifications shows what each changes."
)
_SCALE = Phrase(
    "The study prints neither its other parameters nor its discount factor, and a cost scales with the shocks."
)
_RESPONSES = {
    "no_costs": Phrase(
        "The response grows with the costs that are removed, which are not the study's. Where our costs of "
        "entering school are large and weakly identified, removing them draws workers into school."
    ),
    "prohibitive_costs": Phrase(
        "Nobody can then start work, while those who go home stay there, so employment falls as "
        "fast as people leave it."
    ),
}
# The figure's name, the study's value, ours, and the sentences of the note.
Figure = tuple[Phrase, float, float, list[Phrase]]


def _precision(row: Mapping[str, Any]) -> Phrase:
    return {
        "held": Phrase("Held, not estimated."),
        "at_bound": Phrase("At a bound of the search, so not identified."),
        "weak": Phrase("Standard error {error:.2g} log points, weakly identified.", error=row["std_error"]),
        "estimated": Phrase("Standard error {error:.2g} log points.", error=row["std_error"]),
    }[row["status"]]


def _estimates(
    parameters: pd.DataFrame, mean_earnings: float, why: list[Phrase], same_prices: bool
) -> Iterator[Figure]:
    rows: dict[Any, Any] = parameters.set_index("parameter").to_dict("index")
    for name, published in study.COSTS.items():
        _, origin, choice = name.split(".")
        move, ours = {"origin": _WORDS[origin], "destination": _WORDS[choice]}, rows[name]["estimate"]
        remarks = [_precision(rows[name]), Phrase("The study's is {error}.", error=study.COST_ERRORS[name]), *why]
        if choice == "school":
            remarks.append(
                Phrase("Few adults return to school, so the data hardly tell this cost from the school shock's size.")
            )
        if origin == "school":
            remarks.append(Phrase("The study's two costs of leaving school may be swapped."))
        figure = Phrase("Cost of moving from {origin} to {destination}, log rials of 1390", **move)
        if same_prices:
            yield figure, published, ours, remarks
        else:
            yield figure, published, np.nan, [Phrase("Our base year is not 1390.")]
        figure = Phrase("Cost of moving from {origin} to {destination}, years of earnings", **move)
        remark = Phrase("The study's log cost over its mean income of about 46 million rials.")
        yield (
            figure,
            np.exp(published) / study.MEAN_EARNINGS,
            np.exp(ours) / mean_earnings,
            [remark, _precision(rows[name]), *why],
        )
    for name, published in study.KAPPAS.items():
        remark = Phrase("It also stands in for differences between groups that the model leaves out.")
        figure = Phrase("κ {group}, log points", group=_WORDS[name.split(".")[1]])
        yield figure, published, rows[name]["estimate"], [_precision(rows[name]), remark]
    theta = vector({name: row["estimate"] for name, row in rows.items()})
    costs, (least, most) = np.exp(theta[COSTS]) / mean_earnings, cost_range(theta)
    remarks = [Phrase("Over all moves and groups."), *why]
    yield Phrase("Lowest cost, years of earnings"), study.COST_RANGE[0], costs.min() * least, remarks
    yield Phrase("Highest cost, years of earnings"), study.COST_RANGE[1], costs.max() * most, remarks


def _experiments(paths: pd.DataFrame, first_year: int) -> Iterator[Figure]:
    year = study.COMPARISON_YEAR
    rows = paths.loc[paths["year"] == year]
    ratios = rows.set_index(["scenario", "variable", "choice"])["ratio"].to_dict()
    for scenario, variables in study.EXPERIMENTS.items():
        for variable, figures in variables.items():
            for choice, published in zip(CHOICES, figures, strict=False):
                ours = ratios.get((scenario, variable, choice), np.nan)
                remarks = [
                    Phrase("This experiment was not run, or the model's years do not include {year}.", year=year)
                ]
                if not np.isnan(ours):
                    since = Phrase("Ours starts in {year}, with mobile capital.", year=first_year)
                    if rows["capital"].iloc[0] == "fixed":
                        since = Phrase("Ours starts in {year}, with fixed capital.", year=first_year)
                    remarks = [_RESPONSES[scenario], since]
                figure = Phrase(
                    "{scenario}: {choice} {variable} in {year}, relative to actual",
                    scenario=_SCENARIOS[scenario],
                    choice=_WORDS[choice],
                    variable=_WORDS[variable],
                    year=year,
                )
                yield figure, published, ours, remarks


def replication(
    estimations: pd.DataFrame, parameters: pd.DataFrame, paths: pd.DataFrame, base_year: int, synthetic: bool
) -> pd.DataFrame:
    rows = []
    for run in estimations.sort_values(["main", "transitions"], ascending=[False, True]).to_dict("records"):
        source, same_prices = run["transitions"], base_year == study.PRICE_YEAR
        own, linked = parameters.loc[parameters["transitions"] == source], source != "printed"
        lead = [Phrase("From synthetic data.")] * synthetic
        lead += [Phrase("Transitions: {coverage}.", coverage=run["coverage"])] * linked
        why = [_CORRECTED if run["corrected"] is True else _MISCODED] * (linked and not synthetic) + [_SCALE]
        for figure, published, ours, remarks in (
            *_estimates(own, run["mean_earnings_rial"], why, same_prices),
            *_experiments(
                paths.loc[(paths["transitions"] == source) & paths["scenario"].isin(_SCENARIOS)], run["first_year"]
            ),
        ):
            name = Phrase("{figure} (on {source})", figure=figure, source=_SOURCES[source], transitions=source)
            rows.append(("mobility", name, published, ours, ours - published, joined(lead + remarks, " ")))
    return pd.DataFrame(rows, columns=["study", "figure", "published", "reproduced", "gap", "note"])
