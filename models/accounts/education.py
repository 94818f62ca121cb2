"""The 1380 matrix, or its update, with skill defined by education and the self-employed's work counted as labour."""

from importlib.resources import files

import numpy as np
import pandas as pd

from .estimate import FEWEST_JOBS, HOUSEHOLDS, sector_of
from .matrix import Sam
from .roles import LABOUR, label

MIXED_INCOME = "mixed_income"
SHIPPED_YEAR = 1384  # the HEIS nearest to 1380 that asks for hours
SHARES = ["graduate_wages", "graduate_own_work", "other_own_work"]


def labour_income(jobs: pd.DataFrame) -> pd.Series:
    """The part of each job's income that pays for work.

    A self-employed job earns what employees of the same education earn in its industry in as many hours, as far as the
    household's income from that industry goes. The rest is a return to its land and capital.

    `jobs` has the columns household_id, kind, isic_section, graduate, weight, hours_per_week and net_income_rial.
    """
    known = jobs["hours_per_week"].where(jobs["hours_per_week"] > 0)
    hours, income = known.fillna(known.mean() if known.notna().any() else 1), jobs["net_income_rial"]
    paid = (jobs["kind"] == "wage") & (income > 0)
    sums = pd.DataFrame({"pay": income, "hours": hours}).mul(jobs["weight"] * paid, axis=0).assign(jobs=paid)
    broad = sums.groupby(jobs["graduate"]).transform("sum")
    narrow = sums.groupby([jobs["graduate"], jobs["isic_section"]]).transform("sum")
    rate = (narrow["pay"] / narrow["hours"]).where(narrow["jobs"] >= FEWEST_JOBS, broad["pay"] / broad["hours"])
    own = jobs["kind"] == "self_employed"
    worth = (hours * rate).fillna(0) * own
    firm = [jobs["household_id"], jobs["isic_section"]]
    covered = (income * own).groupby(firm).transform("sum") / worth.groupby(firm).transform("sum")
    return (worth * covered.clip(0, 1).fillna(0)).where(own, income.clip(lower=0))


def labour_shares(jobs: pd.DataFrame) -> pd.DataFrame:
    """By sector: graduates' share of wages, and the shares of mixed income that pay for graduates' and others' work.

    `jobs` also has isic_revision, isic_division and labour_income. A share from too few jobs is NaN.
    """
    codes = zip(jobs["isic_section"], jobs["isic_revision"], jobs["isic_division"], strict=True)
    sectors, own = np.array([sector_of(*code) for code in codes], str), jobs["kind"] == "self_employed"
    work, graduate = jobs["weight"] * jobs["labour_income"], jobs["graduate"]
    firm = [jobs["household_id"], jobs["isic_section"]]
    profitable = (jobs["net_income_rial"] * own).groupby(firm).transform("sum") > 0
    columns = {
        "wages": work * ~own,
        "mixed": jobs["weight"] * jobs["net_income_rial"] * own * profitable,
        "wage_jobs": ~own,
        "own_jobs": own,
        **dict(zip(SHARES, (work * ~own * graduate, work * own * graduate, work * own * ~graduate), strict=True)),
    }
    sums = pd.DataFrame(columns).groupby(sectors).sum().rename_axis("sector")
    wages, mixed = (
        sums[pay].where(sums[jobs] >= FEWEST_JOBS) for pay, jobs in (("wages", "wage_jobs"), ("mixed", "own_jobs"))
    )
    shares = pd.DataFrame({name: sums[name] / whole for name, whole in zip(SHARES, (wages, mixed, mixed), strict=True)})
    # Where a sector's self-employed are few, all of the country's stand for them.
    if sums["own_jobs"].sum() >= FEWEST_JOBS:
        shares = shares.fillna({name: sums[name].sum() / sums["mixed"].sum() for name in SHARES[1:]})
    return shares


def shipped_shares() -> pd.DataFrame:
    with files(__spec__.parent).joinpath("data", "labour_shares.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, index_col="sector")


def by_education(sam: Sam, measured: pd.DataFrame | None = None) -> Sam:
    """`sam` has one household. Shares that are not `measured` are the shipped ones."""
    shares = shipped_shares() if measured is None else measured.combine_first(shipped_shares())
    cells, factors, activities = sam.cells.copy(), [*LABOUR, MIXED_INCOME], sam.having("activity")
    of_wages, graduates, others = shares.loc[[label(name) for name in activities], SHARES].to_numpy().T
    wages, mixed = (
        cells.loc[factors[:2]][activities].to_numpy().sum(axis=0),
        cells.loc[MIXED_INCOME, activities].to_numpy(),
    )
    cells.loc[factors, activities] = np.array(
        [
            wages * of_wages + mixed * graduates,
            wages * (1 - of_wages) + mixed * others,
            mixed * np.maximum(1 - graduates - others, 0),
        ]
    )
    cells.loc[HOUSEHOLDS, factors] = cells.loc[factors].sum(axis=1)
    return Sam(cells, sam.roles)
