"""Work, education, pensions and food in the lake's HEIS, for the recommended calibration and the projection."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...data_lake.snapshot import Snapshot
from ...models.cge.workforce import KEY, SEXES, SKILLS, Workforce
from .accounts_lake import GRADUATE

FEWEST_PERSONS = 30  # a figure from fewer is left to the shipped one
FEWEST_HOUSEHOLDS = 300
FEWEST_YEARS, LEAST_RISE = 5, 0.2  # of surveys, and of the log supply of graduates, to tell how their wage responds
RECENT_YEARS = 3  # of surveys that are pooled for the profiles by age

_PERSONS = f"""
    WITH pensions AS (
        SELECT year, household_id, member, income_rial AS pension FROM core.heis_incomes WHERE source = 'pension'
    ), persons AS (
        SELECT year, age, weight, if(female, 'female', 'male') AS sex,
            if({GRADUATE} AND age >= 20, 'skilled', 'unskilled') AS skill,
            activity <> 'inactive' AS active, activity = 'employed' AS employed,
            coalesce(earnings_rial, 0) AS earnings, coalesce(pension, 0) AS pension
        FROM core.heis_persons LEFT JOIN pensions USING (year, household_id, member)
        WHERE weight > 0 AND age >= 15 AND female IS NOT NULL AND education IS NOT NULL AND activity IS NOT NULL
    )
    SELECT year, age, sex, skill, count(*) AS sample, sum(employed::int)::int AS sample_employed,
        sum(weight) AS persons, sum(weight * active::int) AS active, sum(weight * employed::int) AS employed,
        sum(weight * employed::int * earnings) AS earnings, sum(weight * pension) AS pension
    FROM persons GROUP BY ALL ORDER BY ALL
"""
_FOOD = """
    SELECT year, weight, size, net_spending_rial AS spent, food
    FROM core.heis_households JOIN (
        SELECT year, household_id, net_spending_rial AS food FROM core.heis_spending WHERE division = 1
    ) USING (year, household_id)
    WHERE weight > 0 AND size > 0 AND food > 0 AND food <= net_spending_rial ORDER BY year, household_id
"""
_SUMS = ["sample", "sample_employed", "persons", "active", "employed", "earnings", "pension"]


def measure_workforce(lake: Snapshot) -> pd.DataFrame:
    """The rows of results.cge_workforce."""
    cells = lake.sql(_PERSONS)
    if cells.empty:
        return pd.DataFrame(columns=[*KEY, "value"])
    series = lake.sql("SELECT series, year, value FROM core.series WHERE series IN ('unemployment_pct', 'gdp_nominal')")
    official, gdp = (
        series.loc[series["series"] == name].set_index("year")["value"] for name in ("unemployment_pct", "gdp_nominal")
    )
    parts = [*_by_year(cells, official, gdp), _by_cohort(cells), *_by_age(cells), *_food_elasticities(lake.sql(_FOOD))]
    rows = pd.concat(parts, ignore_index=True).dropna(subset="value").fillna({"sex": "all", "skill": "all"})
    rows = rows.loc[:, [*KEY, "value"]]
    rows = pd.concat([rows, *_premium_elasticity(cells, Workforce.of(rows))])
    return rows.astype({"point": int}).sort_values(KEY, ignore_index=True)


def _premium_elasticity(cells: pd.DataFrame, workforce: Workforce) -> list[pd.DataFrame]:
    """By how much graduates' relative wage fell as their relative supply rose, both at a fixed mix of age and sex."""
    effective = cells["employed"].copy()
    for sex in SEXES:
        for skill in SKILLS:
            own = (cells["sex"] == sex) & (cells["skill"] == skill)
            effective[own] *= workforce.at("earnings", sex, skill, cells.loc[own, "age"].to_numpy())
    sums = cells.assign(effective=effective).groupby(["skill", "year"])[["earnings", "effective"]].sum()
    logs = sums.where(sums > 0).apply(np.log)
    ratios = (
        (logs.loc[SKILLS[0]] - logs.loc[SKILLS[1]]).dropna() if cells["skill"].nunique() == len(SKILLS) else logs[:0]
    )
    if len(ratios) < FEWEST_YEARS or np.ptp(ratios["effective"]) < LEAST_RISE:
        return []
    slope = np.polyfit(ratios["effective"], ratios["earnings"] - ratios["effective"], 1)[0]
    return [pd.DataFrame([("premium_elasticity", "all", "all", ratios.index.max(), -slope)], columns=[*KEY, "value"])]


def _food_elasticities(households: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """From Working's Engel curve: food's share falls with log spending per head, at a given size of household."""
    for year, own in households.groupby("year"):
        weight, size, spent, food = own[["weight", "size", "spent", "food"]].to_numpy(float).T
        if len(own) >= FEWEST_HOUSEHOLDS:
            design = np.column_stack([np.log(spent / size), np.log(size), np.ones(len(own))])
            slope = np.linalg.lstsq(design * np.sqrt(weight)[:, None], food / spent * np.sqrt(weight), rcond=None)[0][0]
            elasticity = 1 + slope * (weight @ spent) / (weight @ food)
            yield pd.DataFrame({"measure": "food_elasticity", "point": [year], "value": elasticity})


def _rows(measure: str, values: pd.Series) -> pd.DataFrame:
    return values.rename("value").reset_index().rename(columns={"year": "point"}).assign(measure=measure)


def _by_year(cells: pd.DataFrame, official: pd.Series, gdp: pd.Series) -> list[pd.DataFrame]:
    sums, whole = cells.groupby(["year", "skill"])[_SUMS].sum(), cells.groupby("year")[_SUMS].sum()
    enough = (sums["sample_employed"] >= FEWEST_PERSONS).groupby("year").transform("sum") == len(SKILLS)
    # The HEIS finds more unemployed than the official survey does, so it gives only the gap between the skills.
    ratio = (official / (100 - 100 * whole["employed"] / whole["active"]).where(lambda rate: rate > 0)).reindex(
        whole.index
    )
    ratio = ratio.fillna(ratio.mean() if ratio.notna().any() else 1)
    rates = (1 - sums["employed"] / sums["active"]).mul(ratio, level="year").where(enough).clip(0, 0.6)
    force = sums["employed"] / (1 - rates)
    # gdp_nominal is in billions of rials. A share beyond belief shows another unit, or weights that are not national.
    bill = (100 * whole["pension"] / (1e9 * gdp)).where(lambda share: share.between(0.5, 25))
    return [
        _rows("unemployment_pct", 100 * rates),
        _rows("labour_force_pct", 100 * force / force.groupby("year").transform("sum")),
        _rows("pension_bill_pct", bill),
    ]


def _by_cohort(cells: pd.DataFrame) -> pd.DataFrame:
    """From age 25, since the survey gives students the level that they attend."""
    adults = cells.loc[cells["age"].between(25, 79)]
    born = adults["year"] - adults["age"]
    weighted = adults.assign(
        graduates=adults["persons"] * (adults["skill"] == "skilled"), born=adults["persons"] * born
    )
    sums = weighted.groupby(["sex", (born // 5).rename("cohort")])[["sample", "persons", "graduates", "born"]].sum()
    sums = sums.loc[sums["sample"] >= FEWEST_PERSONS].reset_index()
    columns = {"point": (sums["born"] / sums["persons"]).round(), "value": 100 * sums["graduates"] / sums["persons"]}
    return pd.DataFrame({"measure": "graduates_pct", "sex": sums["sex"], **columns})


def _by_age(cells: pd.DataFrame) -> list[pd.DataFrame]:
    """Earnings and pensions are multiples of that year's mean earnings, so that years can be pooled."""
    recent = cells.loc[cells["year"].isin(sorted(set(cells["year"]))[-RECENT_YEARS:])].copy()
    whole = recent.groupby("year")[_SUMS].transform("sum")
    mean = (whole["earnings"] / whole["employed"]).where(lambda pay: pay > 0)
    recent = recent.assign(earnings=recent["earnings"] / mean, pension=recent["pension"] / mean)
    recent["point"] = (recent["age"] // 5 * 5 + 2).clip(upper=82)
    sums = recent.groupby(["sex", "skill", "point"])[_SUMS].sum(min_count=1)
    persons = sums["persons"].where(sums["sample"] >= FEWEST_PERSONS)
    employed = sums["employed"].where(sums["sample_employed"] >= FEWEST_PERSONS)
    all_skills = sums.groupby(["sex", "point"]).sum(min_count=1)
    old = all_skills["persons"].where((all_skills["sample"] >= FEWEST_PERSONS) & bool(all_skills["pension"].any()))
    return [
        _rows("participation_pct", 100 * sums["active"] / persons),
        _rows("employment_pct", 100 * sums["employed"] / persons),
        _rows("earnings", sums["earnings"] / employed),
        _rows("pension", all_skills["pension"] / old),
    ]
