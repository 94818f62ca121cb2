"""The study's figures beside ours, for each source of transitions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from . import study
from .arrays import CHOICES
from .parameters import COSTS, vector
from .results import cost_range

_SOURCES = {"lfs": "LFS transitions", "heis": "HEIS transitions", "printed": "the study's printed transitions"}
_SCENARIOS = {"no_costs": "No moving costs", "prohibitive_costs": "Prohibitive costs"}
_MOVES_MORE = "Linked records move far more than the study's tables say, most of all between the sectors."
_SCALE = "The study prints neither its other parameters nor its discount factor, and a cost scales with the shocks."
Figure = tuple[str, float, float, str]


def _words(name: str) -> str:
    return name.replace("non_", "non-").replace("_", " ")


def _estimates(parameters: pd.DataFrame, mean_earnings: float, linked: bool, same_prices: bool) -> Iterator[Figure]:
    rows, why = parameters.set_index("parameter"), f"{_MOVES_MORE} {_SCALE}" if linked else _SCALE
    values = dict(zip(parameters["parameter"], parameters["estimate"], strict=True))

    def precision(name: str) -> str:
        status, error = rows.loc[name, "status"], rows.loc[name, "std_error"]
        known = {"held": "Held, not estimated.", "at_bound": "At a bound of the search, so not identified."}
        return known.get(str(status)) or f"Standard error {error:.2g}{', weakly identified' * (status == 'weak')}."

    for name, published in study.COSTS.items():
        _, origin, choice = name.split(".")
        move, ours = f"{_words(origin)} to {_words(choice)}", values[name]
        remark = f"{precision(name)} The study's is {study.COST_ERRORS[name]}. {why}"
        if choice == "school":
            remark += " Few adults return to school, so the data hardly tell this cost from the school shock's size."
        if origin == "school":
            remark += " The study's two costs of leaving school may be swapped."
        if same_prices:
            yield f"Cost of moving from {move}, log rials of 1390", published, ours, remark
        else:
            yield f"Cost of moving from {move}, log rials of 1390", published, np.nan, "Our base year is not 1390."
        in_years = np.exp(published) / study.MEAN_EARNINGS, np.exp(ours) / mean_earnings
        remark = f"The study's log cost over its mean income of about 46 million rials. {why}"
        yield f"Cost of moving from {move}, years of earnings", *in_years, remark
    for name, published in study.KAPPAS.items():
        remark = f"{precision(name)} It also stands in for differences between groups that the model leaves out."
        yield f"κ {_words(name.split('.')[1])}, log points", published, values[name], remark
    theta = vector(values)
    costs, (least, most) = np.exp(theta[COSTS]) / mean_earnings, cost_range(theta)
    for end, published, ours in zip(
        ("Lowest", "Highest"), study.COST_RANGE, (costs.min() * least, costs.max() * most), strict=True
    ):
        yield f"{end} cost, years of earnings", published, ours, f"Over all moves and groups. {why}"


def _experiments(paths: pd.DataFrame, first_year: int) -> Iterator[Figure]:
    year = study.COMPARISON_YEAR
    rows = paths.loc[paths["year"] == year]
    ratios = rows.set_index(["scenario", "variable", "choice"])["ratio"].to_dict()
    why = {
        "no_costs": "The response grows with the costs that are removed, which are not the study's. Where our costs of "
        "entering school are large and weakly identified, removing them draws workers into school.",
        "prohibitive_costs": "Nobody can then start work, while those who go home stay there, so employment falls as "
        "fast as people leave it.",
    }
    for scenario, variables in study.EXPERIMENTS.items():
        for variable, figures in variables.items():
            for choice, published in zip(CHOICES, figures, strict=False):
                ours, what = ratios.get((scenario, variable, choice), np.nan), variable.split("_")[0]
                remark = f"This experiment was not run, or the model's years do not include {year}."
                if not np.isnan(ours):
                    since = f"Ours starts in {first_year}, with {rows['capital'].iloc[0]} capital."
                    remark = f"{why[scenario]} {since}"
                figure = f"{_SCENARIOS[scenario]}: {_words(choice)} {what} in {year}, relative to actual"
                yield figure, published, ours, remark


def replication(
    estimations: pd.DataFrame, parameters: pd.DataFrame, paths: pd.DataFrame, base_year: int, synthetic: bool
) -> pd.DataFrame:
    rows = []
    for run in estimations.sort_values(["main", "transitions"], ascending=[False, True]).to_dict("records"):
        source, same_prices = run["transitions"], base_year == study.PRICE_YEAR
        own = parameters.loc[parameters["transitions"] == source]
        lead = "From synthetic data. " * synthetic + f"Transitions: {run['coverage']}. " * (source != "printed")
        for figure, published, ours, remark in (
            *_estimates(own, run["mean_earnings_rial"], source != "printed" and not synthetic, same_prices),
            *_experiments(
                paths.loc[(paths["transitions"] == source) & paths["scenario"].isin(_SCENARIOS)], run["first_year"]
            ),
        ):
            rows.append(
                ("mobility", f"{figure} (on {_SOURCES[source]})", published, ours, ours - published, lead + remark)
            )
    return pd.DataFrame(rows, columns=["study", "figure", "published", "reproduced", "gap", "note"])
