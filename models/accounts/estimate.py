"""A later matrix estimated from the 1380 one: new value added, and labour and households split by a budget survey."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from .balancing import account_lines
from .convert import SAVINGS
from .matrix import Sam, cells_of, named, sam_of
from .roles import FACTORS, LABOUR, label
from .scaling import gras, scale

HOUSEHOLDS = "households"
FEWEST_JOBS = 30  # a sector with fewer wage jobs in the sample keeps its 1380 split

# The studies print no concordance, so these two are assumed from the flows of the 1380 matrix.
_SECTION_SECTORS = {
    "agriculture": "agriculture",
    "mining": "oil_gas",
    "manufacturing": "other_industry",
    "utilities": "energy",
    "construction": "other_industry",
}
_MANUFACTURING_SECTORS = {  # by ISIC revision and division
    **dict.fromkeys([(3, 15), (3, 16), (4, 10), (4, 11), (4, 12)], "food"),
    **dict.fromkeys([(3, 23), (4, 19)], "energy"),
    **dict.fromkeys([(3, 27), (3, 28), (4, 24), (4, 25)], "metals"),
}
# The COICOP divisions whose spending shares out each product among households.
DIVISIONS = {
    "agriculture": (1,),
    "food": (1, 2),
    "energy": (4, 7),
    "metals": (5,),
    "other_industry": (3, 5, 7),
    "services": (4, 6, 7, 8, 9, 10, 11, 12),
}


def value_added(sam: Sam) -> dict[str, float]:
    paid = sam.cells.loc[sam.having(*FACTORS)].sum()
    return {label(activity): float(paid[activity]) for activity in sam.having("activity")}


def value_added_targets(
    sam: Sam, series: Mapping[str, float], sources: Mapping[str, tuple[str, ...]]
) -> dict[str, float]:
    """Each sector's value added from its `sources`. Sectors with the same sources share their sum as in `sam`."""
    old = value_added(sam)
    if odd := sorted(set(old) ^ set(sources)):
        raise DataError(f"accounts.value_added must list exactly {named(list(old))}; it differs in {named(odd)}")
    pools = {frozenset(names) for names in sources.values()}
    if twice := sorted({name for one in pools for other in pools - {one} for name in one & other}):
        raise DataError(f"accounts.value_added would count {named(twice)} twice: sectors must share whole lists")
    targets = {}
    for sector, names in sources.items():
        total = sum(series[name] for name in sorted(set(names)))
        if not total > 0:
            raise DataError(f"the value added of {sector} must be positive, and {' + '.join(names)} is {total:g}")
        targets[sector] = total * old[sector] / sum(old[other] for other in old if set(sources[other]) == set(names))
    return targets


def update_value_added(sam: Sam, targets: Mapping[str, float]) -> Sam:
    """Grow each activity with its value added and all else with the total; then GRAS, with factor payments held."""
    old, activities = value_added(sam), sam.having("activity")
    overall = sum(targets.values()) / sum(old.values())
    prior = sam.cells * overall
    for activity in activities:
        growth = targets[label(activity)] / old[label(activity)] / overall
        prior.loc[activity] *= growth
        prior[activity] *= growth
    held = np.outer(prior.index.isin(sam.having(*FACTORS)), prior.columns.isin(activities))
    cells = scale(prior.to_numpy(), account_lines(sam.matrix), held)
    return Sam(pd.DataFrame(cells, index=prior.index, columns=prior.columns), sam.roles)


def sector_of(section: str, revision: float, division: float) -> str:
    detailed = _MANUFACTURING_SECTORS.get((revision, division))  # pyright: ignore[reportArgumentType]
    return detailed if detailed and section == "manufacturing" else _SECTION_SECTORS.get(section, "services")


def split_labour(sam: Sam, jobs: pd.DataFrame) -> tuple[Sam, list[Finding]]:
    """Divide each sector's wage bill as the survey's wage earnings divide.

    `jobs` has the columns isic_section, isic_revision, isic_division, skilled, jobs and earnings (weighted).
    """
    codes = zip(jobs["isic_section"], jobs["isic_revision"], jobs["isic_division"], strict=True)
    sectors, is_skilled = np.array([sector_of(*code) for code in codes], str), jobs["skilled"].to_numpy(bool)
    counts, earnings = jobs["jobs"].to_numpy(), jobs["earnings"].to_numpy()
    cells, labour, thin = sam.cells.copy(), list(LABOUR), []
    for activity in sam.having("activity"):
        inside = sectors == label(activity)
        earned = np.array([earnings[inside & is_skilled].sum(), earnings[inside & ~is_skilled].sum()])
        if counts[inside].sum() < FEWEST_JOBS or not earned.all():
            thin.append(label(activity))
        else:
            cells.loc[labour, activity] = cells.loc[labour, activity].sum() * earned / earned.sum()
    cells.loc[HOUSEHOLDS, labour] = cells.loc[labour].sum(axis=1)
    message = Phrase(
        "the survey has under {fewest} wage jobs, or only one skill, in {sectors}: the 1380 split stays",
        fewest=FEWEST_JOBS,
        sectors=named(thin),
    )
    return Sam(cells, sam.roles), [note("labour_split", message, rows=len(thin))] if thin else []


def household_groups(households: pd.DataFrame, count: int) -> np.ndarray:
    """Equal weighted groups by spending per head, in urban and again in rural areas: urban_01 is the poorest."""
    urban, weight = households["urban"].to_numpy(bool), households["weight"].to_numpy()
    order = np.argsort((households["net_spending_rial"] / households["size"]).to_numpy(), kind="stable")
    groups = np.empty(len(households), object)
    for area, members in (("urban", order[urban[order]]), ("rural", order[~urban[order]])):
        ranks = (weight[members].cumsum() - weight[members] / 2) / weight[members].sum()
        groups[members] = [f"{area}_{int(rank * count) + 1:02}" for rank in ranks]
    return groups


def split_households(sam: Sam, households: pd.DataFrame, count: int) -> tuple[Sam, list[Finding]]:
    """Share out each purchase as the survey's spending does, and each factor's income as its incomes do.

    A survey records spending far better than income, and saving not at all. So every group saves at the national
    rate, which fixes its income; RAS then fits the survey's incomes to those totals and to the factors'.

    `households` has the columns urban, weight, size and net_spending_rial; one named for each factor, with the income
    that stands for it; and division_1 to division_12.
    """
    amounts = households.drop(columns=["urban", "weight", "size"]).mul(households["weight"], axis=0)
    totals = amounts.groupby(household_groups(households, count)).sum().clip(lower=0)
    totals = totals.loc[totals["net_spending_rial"] > 0]
    groups, unseen = [f"household.{group}" for group in totals.index], []

    def shares(account: str, columns: list[str]) -> np.ndarray:
        key = totals[columns].to_numpy().sum(axis=1)
        if not key.sum():
            unseen.append(label(account))
            key = totals["net_spending_rial"].to_numpy()
        return key / key.sum()

    incomes = {payer: value for receiver, payer, value in sam.payments() if receiver == HOUSEHOLDS}
    outlays = {receiver: value for receiver, payer, value in sam.payments() if payer == HOUSEHOLDS}
    saving = outlays.pop(SAVINGS)
    paid = {
        product: value * shares(product, [f"division_{code}" for code in DIVISIONS[label(product)]])
        for product, value in outlays.items()
    }
    size = np.sum(list(paid.values()), axis=0) / sum(outlays.values())
    paid[SAVINGS] = saving * size
    # A trace of every income in every group, so that no zero of a small sample makes the totals impossible.
    prior = np.column_stack([value * (shares(factor, [factor]) + 1e-4 * size) for factor, value in incomes.items()])
    received = gras(prior, sum(incomes.values()) * size, list(incomes.values()))

    payments = [payment for payment in sam.payments() if HOUSEHOLDS not in payment]
    payments += cells_of(pd.DataFrame(received, index=groups, columns=list(incomes)))
    payments += cells_of(pd.DataFrame(paid, index=groups).T)
    roles = {name: role for old, role in sam.roles.items() for name in (groups if old == HOUSEHOLDS else [old])}
    message = Phrase(
        "the survey records nothing for {accounts}, so total spending shares that out among households",
        accounts=named(unseen),
    )
    return sam_of(payments, roles), [warning("household_split", message, rows=len(unseen))] if unseen else []
