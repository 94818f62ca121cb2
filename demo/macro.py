"""The synthetic economy's macro files: national accounts and prices, employment benchmarks and population."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from . import demography, people
from .aggregates import BASE_YEAR, YEARS, Aggregates, at, wander
from .lives import FIRST_AGE, LAST_AGE, NON_TRADABLE, TRADABLE
from .raw import finished_file
from .work import INDUSTRIES

# Each branch's share of its sector's value added in 1390, and the yearly drift of that share.
BRANCHES = {
    TRADABLE: {"agriculture": (0.15, -0.012), "mining": (0.5, -0.004), "manufacturing": (0.35, 0.012)},
    NON_TRADABLE: {
        "utilities": (0.08, 0.02),
        "construction": (0.1, -0.002),
        "trade_hotels": (0.22, -0.002),
        "transport_comm": (0.13, 0.008),
        "finance_realestate_business": (0.25, 0.008),
        "community_social_personal": (0.22, -0.006),
    },
}
# The branch whose value added each benchmark sector's employment follows, and its yearly growth apart from that.
FOLLOWS = {
    "agriculture": ("agriculture", -0.004),
    "oil": ("mining", 0.008),
    "mining": ("mining", 0.015),
    "manufacturing": ("manufacturing", 0.008),
    "water_electricity_gas": ("utilities", 0.025),
    "construction": ("construction", 0.022),
    "transport_storage": ("transport_comm", 0.02),
    "communication": ("transport_comm", 0.03),
    "trade_hotels_restaurants": ("trade_hotels", 0.022),
    "services_financial": ("finance_realestate_business", 0.025),
    "services_real_estate": ("finance_realestate_business", 0.035),
    "services_public_social": ("community_social_personal", 0.02),
}
EMPLOYMENT_ELASTICITY = 0.4
UNCATEGORIZED_SHARE = 0.005
LABOUR_SHARE, CAPITAL_OUTPUT_RATIO = 0.25, 4.0

BENCHMARK_YEARS = (1335, 1345, 1355, 1365, 1370, 1375, 1385, 1390)
BRANCH_YEARS = list(range(1349, 1401))
UNEMPLOYMENT_YEARS = (1355, 1365, *range(1370, 1404))
POPULATION_YEARS = np.arange(1329, 1480)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sectors:
    """Both are indexed by year and known in every year, though the files give only some."""

    value_added: pd.DataFrame
    """Billion rials of 1390, a column for each branch."""
    employed: pd.DataFrame
    """Persons, a column for each benchmark sector."""


def draw_sectors(aggregates: Aggregates, rng: np.random.Generator) -> Sectors:
    totals, branches = people.value_added(aggregates), {}
    for sector, members in BRANCHES.items():
        sizes = {name: share * np.exp(wander(rng, 0.02, drift)) for name, (share, drift) in members.items()}
        branches |= {name: totals[:, sector] * size / sum(sizes.values()) for name, size in sizes.items()}

    workers, employed = _base_year_workers(), {}
    for name, (branch, growth) in FOLLOWS.items():
        base = sum(workers[entry.choice] * entry.share for entry in INDUSTRIES if entry.sector == name)
        output = branches[branch] / branches[branch][at(BASE_YEAR)]
        employed[name] = base * output**EMPLOYMENT_ELASTICITY * np.exp(wander(rng, 0.006, growth))
    employed["uncategorized"] = UNCATEGORIZED_SHARE * sum(employed.values())

    # The first census is older than the national accounts.
    earlier = np.arange(BENCHMARK_YEARS[0], YEARS[0])
    growth = np.exp(0.02 * (earlier - YEARS[0]))
    employed = {name: np.concatenate([path[0] * growth, path]) for name, path in employed.items()}
    return Sectors(
        value_added=pd.DataFrame(branches, index=YEARS),
        employed=pd.DataFrame(employed, index=np.concatenate([earlier, YEARS])),
    )


def _base_year_workers() -> np.ndarray:
    """How many make each choice in 1390, so that the benchmarks have the size of the surveys' economy."""
    ages = np.arange(FIRST_AGE, LAST_AGE + 1)
    return np.array(people.BASE_CHOICE_SHARES) * demography.persons(BASE_YEAR, ages, np.array([[True], [False]])).sum()


def write_macro(folder: Path, aggregates: Aggregates, sectors: Sectors) -> None:
    for name, table in tables(aggregates, sectors).items():
        with finished_file(folder / f"{name}_synthetic.csv") as partial:
            partial.write_bytes(as_csv(table).encode())


def as_csv(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, lineterminator="\n", float_format="%.10g")


def tables(aggregates: Aggregates, sectors: Sectors) -> dict[str, pd.DataFrame]:
    return {
        "series": _series(aggregates, sectors.value_added),
        "employment_benchmarks": _benchmarks(sectors.employed),
        "population": _population(),
    }


def _series(aggregates: Aggregates, branches: pd.DataFrame) -> pd.DataFrame:
    """Every price moves with the CPI, so a nominal series divided by it gives the real one back."""
    prices, gdp = pd.Series(aggregates.cpi / 100, index=YEARS), pd.Series(aggregates.gdp_real, index=YEARS)
    industry = ["mining", "manufacturing", "utilities", "construction"]
    real = {
        **{name: branches[name].loc[BRANCH_YEARS] for name in branches.columns},
        "wdi_agriculture": branches["agriculture"],
        "wdi_industry": branches[industry].sum(axis=1),
        "wdi_manufacturing": branches["manufacturing"],
        "wdi_services": branches.drop(columns=["agriculture", *industry]).sum(axis=1),
    }
    series = {
        "gdp_real": gdp,
        "gdp_nominal": gdp * prices,
        "cpi": 100 * prices,
        "inflation_pct_cbi": 100 * prices.pct_change().loc[:1393],
        "unemployment_pct": pd.Series(aggregates.unemployment_pct, index=YEARS).loc[list(UNEMPLOYMENT_YEARS)],
        **{f"va_real.{name}": values for name, values in real.items()},
        **{f"va_nominal.{name}": values * prices for name, values in real.items()},
        "labour_income": (LABOUR_SHARE * gdp * prices).loc[BRANCH_YEARS],
        "capital_income": ((1 - LABOUR_SHARE) * gdp * prices).loc[BRANCH_YEARS],
        "capital_stock_real": CAPITAL_OUTPUT_RATIO * pd.Series(aggregates.potential_output, YEARS).loc[BRANCH_YEARS],
    }
    return pd.concat(series, names=["series", "year"]).dropna().rename("value").reset_index()


def _benchmarks(employed: pd.DataFrame) -> pd.DataFrame:
    counted = employed.loc[list(BENCHMARK_YEARS)].round().astype(int).rename_axis("year").reset_index()
    return counted.melt("year", var_name="sector", value_name="employed")


def _population() -> pd.DataFrame:
    year, female, age = (
        grid.ravel() for grid in np.meshgrid(POPULATION_YEARS, [True, False], demography.AGES, indexing="ij")
    )
    persons = demography.persons(year, age, female).round().astype(int)
    return pd.DataFrame({"year": year, "age": age, "sex": np.where(female, "female", "male"), "persons": persons})
