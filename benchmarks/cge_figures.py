"""The figures of docs/cge.md and docs/projection.md, from a lake of the real inbox that has run the model.

python benchmarks/cge_figures.py LAKE
"""

import sys
from pathlib import Path

import pandas as pd

from karnama.common.settings import Settings
from karnama.data_lake.lake import Lake
from karnama.tasks.adapters.cge_what_if import Study

HEADLINE = (
    *("skilled_employment", "unskilled_employment", "skilled_wage", "unskilled_wage", "unemployment_change"),
    *("skilled_unemployment_change", "population", "gdp", "gdp_per_head", "consumption_per_head", "stayers_income"),
)
NOT_DRAWN = {
    "as recommended": {},
    "the wage curve in consumer prices": {"recommended": {"wage_indexation": 0}},
    "labour's mobility at 1": {"recommended": {"labour_mobility": 1}},
    "the printed matrix of 1380": {"matrix": "iran_1380"},
}


def banded(value: str, lower: str, upper: str) -> str:
    return f"format('{{:.1f}} ({{:.1f}} to {{:.1f}})', {value}, {lower}, {upper}) AS figure"


def show(title: str, table: pd.DataFrame) -> None:
    print(f"== {title}\n{table.to_string()}\n")


def main() -> None:
    root = Path(sys.argv[1])
    lake = Lake(root).snapshot()
    rows = lake.sql(f"SELECT *, {banded('change_pct', 'lower_pct', 'upper_pct')} FROM results.cge_bands")
    rows = rows.loc[rows["scenario"].str.endswith(".recommended")]
    figures = rows.pivot(index=["sector", "variable"], columns="scenario", values="figure")
    show("Recommended scenarios", figures.loc["all"].loc[list(HEADLINE)])
    show("Stayers' income", figures.xs("stayers_income", level="variable"))
    show("Rankings", lake.sql("FROM results.cge_rankings WHERE variable IN ('stayers_income', 'welfare_per_head')"))
    show("Calibration", lake.read("results.cge_calibration"))
    added = lake.sql("""
        SELECT sam.matrix, role, sum(value) AS paid FROM results.sam sam
        JOIN results.accounts accounts ON accounts.matrix = sam.matrix AND account = row_account
        WHERE role IN ('skilled_labour', 'unskilled_labour', 'capital') GROUP BY ALL
    """).pivot(index="matrix", columns="role", values="paid")
    show("Shares of value added", (100 * added.div(added.sum(axis=1), axis=0)).round(1))

    for name in sorted(set(rows["scenario"])):
        columns = {}
        for title, change in NOT_DRAWN.items():
            settings = Settings.model_validate({"cge": {"scenarios": {name: change}}})
            results = Study.of(settings, name, {}, None, None, lake=root).results(lambda finding: None)
            columns[title] = results.loc[results["sector"] == "all"].set_index("variable")["change_pct"]
        show(f"{name}: what the bands do not draw", pd.DataFrame(columns).loc[list(HEADLINE)].round(1))

    rows = lake.sql(f"SELECT *, {banded('value', 'lower', 'upper')} FROM results.cge_projection")
    baseline = rows.loc[(rows["scenario"] == "baseline") & rows["year"].isin([1390, 1403, 1405, 1420, 1440])]
    show("Baseline", baseline.pivot(index=["variable", "sector"], columns="year", values="figure"))
    gaps = rows.loc[rows["variable"].str.endswith("_vs_baseline") & (rows["year"] == rows["year"].max())]
    show("The last year against the baseline", gaps.pivot(index="variable", columns="scenario", values="figure"))
    show("Assumptions", lake.read("results.cge_projection_scenarios").set_index("scenario").loc[["baseline"]].T)


if __name__ == "__main__":
    main()
