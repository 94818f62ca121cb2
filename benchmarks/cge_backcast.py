"""The projection's model run from 1380 to 1400 on the actual labour force, oil and productivity, and scored.

Sector shares are scored beside the rule that they stay as in 1380, and capital beside the rule that it keeps growing
as in 1375-80. Two sources disagree on capital, so the run is made with each, and its own growth before 1380.
Engel's law was added to the model after its first backcast was seen, so the run is also made without it.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from harness import real_data

from karnama.common.settings.accounts import AccountsSettings
from karnama.common.settings.cge import CgeSettings
from karnama.common.settings.projection import Future, Projection
from karnama.models.accounts.roles import LABOUR
from karnama.models.cge.dynamics import Path, follow
from karnama.models.cge.labour_market import wage_bills
from karnama.models.cge.projection import Projector
from karnama.tasks.adapters.cge_projection import projector, shipped_setup
from karnama.tasks.adapters.population_file import read_population

FIRST, LAST = 1380, 1400
GROUPS = {
    "agriculture": ["agriculture"],
    "oil": ["oil_gas"],
    "energy": ["energy"],
    "industry": ["food", "metals", "other_industry"],
    "services": ["services"],
}


def actual_series() -> pd.DataFrame:
    files = (real_data() / "inbox-extra" / "macro" / "series.csv", real_data() / "iran" / "annual.csv")
    rows = pd.concat(map(pd.read_csv, files)).drop_duplicates(["series", "year"])
    series = rows.pivot(index="year", columns="series", values="value")
    us = pd.read_csv(real_data() / "reference" / "us_quarterly.csv")
    series["us_cpi"] = us.groupby(us["period"].str[:4].astype(int) - 621)["cpi"].mean()
    # The Penn World Table ends in 1398; the ILO's and the APO's series carry it on.
    for short, longer in (("pwt_emp", "ilo_employed"), ("pwt_rnna", "capital_stock_real")):
        series[short] = series[short].fillna(series[longer] * series.loc[1398, short] / series.loc[1398, longer])
    return series


def by_group(series: pd.DataFrame, kind: str) -> pd.DataFrame:
    names = AccountsSettings().value_added
    columns = {group: [name.replace("va_nominal", kind) for name in names[own[0]]] for group, own in GROUPS.items()}
    return pd.DataFrame({group: series[own].sum(axis=1) for group, own in columns.items()})


def index(values: pd.Series | np.ndarray) -> np.ndarray:
    return np.asarray(values) / np.asarray(values)[0]


def backcast(built: Projector, actual: pd.DataFrame, capital: np.ndarray) -> Path:
    found = built.people(Future())
    drivers = built.drivers(Future(), found, (0, 0, 0, 0), built.scenario.elasticities["skills"])
    # The cohorts give the labour force's make-up, and the statistics its size.
    jobless = actual["weo_unemployment_pct"].to_numpy() / 100
    force = index(actual["pwt_emp"] / (1 - jobless))
    labour = drivers.labour * (force / index((found.employed / (1 - drivers.normal_unemployment)).sum(axis=1)))[:, None]

    # Total productivity outside oil is the Solow residual of the actual series, at the matrix's factor shares.
    data = built.economy.data
    outside = [activity for activity in data.having("activity") if not activity.endswith(built.economy.data.oil or "")]
    paid = np.array([sum(sum(data.paid(a, role).values()) for a in outside) for role in (*LABOUR, "capital")])
    bills = np.array([sum(wage_bills(data, role).values()) for role in LABOUR])
    power = 1 - 1 / built.scenario.elasticities["skills"]
    work = ((labour * drivers.bias) ** power @ (bills / bills.sum())) ** (1 / power) * index(1 - jobless)
    share = paid[2] / paid.sum()
    productivity = index(actual["gdp_real_non_oil"]) / (capital**share * work ** (1 - share))

    oil = index(actual["va_real.mining"])
    price = index(actual["oil_exports_musd"] / actual["us_cpi"]) / oil
    given = {"productivity": productivity, "capital_productivity": productivity, "oil": oil, "oil_price": price}
    return follow(built.economy, built.economy.changes(built.scenario), replace(drivers, labour=labour, **given))


def shares(values: pd.DataFrame) -> pd.DataFrame:
    return 100 * values.div(values.sum(axis=1), axis=0)


def score_shares(title: str, actual: pd.DataFrame, model: dict[str, np.ndarray]) -> None:
    """The matrix and the series differ in 1380, so the model's growth is applied to the series' first year."""
    growth = pd.DataFrame(
        {group: index(sum(model[name] for name in own)) for group, own in GROUPS.items()}, actual.index
    )
    ours, theirs = shares(growth * actual.iloc[0]), shares(actual)
    table = {
        f"actual {FIRST}": theirs.iloc[0],
        f"actual {LAST}": theirs.iloc[-1],
        f"model {LAST}": ours.iloc[-1],
        "model's error": (ours - theirs).abs().iloc[1:].mean(),
        "no change's error": (theirs.iloc[0] - theirs).abs().iloc[1:].mean(),
    }
    frame = pd.DataFrame(table)
    frame.loc["mean"] = frame.iloc[:, 3:].mean()
    print(f"{title}; errors are mean absolute points over {FIRST + 1}-{LAST}\n{frame.round(1).to_string(na_rep='')}\n")


def score(series: pd.DataFrame, name: str, food_elasticity: float | None) -> None:
    actual, people = series.loc[FIRST:LAST], read_population(real_data() / "inbox" / "macro" / "population.csv")
    before = (series.loc[FIRST, name] / series.loc[FIRST - 5, name]) ** (1 / 5)
    settings = Projection(until=LAST, capital_growth_pct=100 * (before - 1), food_elasticity=food_elasticity)
    built, _ = projector(shipped_setup(CgeSettings()), settings, people)
    capital = index(actual[name])
    path, trend = backcast(built, actual, capital), before ** np.arange(len(actual))
    for label, values in (("actual", capital), ("model", path.capital), ("earlier growth goes on", trend)):
        error = 100 * np.abs(values / capital - 1)[1:].mean()
        print(f"{label:<24}{FIRST + 10}: {100 * values[10]:.0f}  {LAST}: {100 * values[-1]:.0f}  error {error:.1f}%")
    added, nominal, real = path.value_added(), by_group(actual, "va_nominal"), by_group(actual, "va_real")
    score_shares("Shares of value added at current prices", nominal, added)
    volumes = {sector: path.volume("activity", sector) * values[0] for sector, values in added.items()}
    score_shares(f"At {FIRST} prices", real / real.iloc[0] * nominal.iloc[0], volumes)


def main() -> None:
    series = actual_series()
    for title, name, food_elasticity in (
        ("Penn World Table", "pwt_rnna", None),
        ("APO", "capital_stock_real", None),
        ("Penn World Table, without Engel's law", "pwt_rnna", 1),
    ):
        print(f"== Capital as in the {title}; {FIRST} = 100")
        score(series, name, food_elasticity)


if __name__ == "__main__":
    main()
