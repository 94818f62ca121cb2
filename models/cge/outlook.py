"""The figures that a projection reports, from one path."""

from collections.abc import Mapping

import numpy as np

from ..accounts.roles import LABOUR
from .dynamics import Path
from .labour_market import wage_bills
from .labour_supply import People
from .measures import ALL
from .names import CURRENCY, of
from .workforce import SKILLS

Key = tuple[str, str]
Measured = Mapping[int, float]  # by year


def outlook(path: Path, people: People, unemployment_pct: Measured, pension_pct: Measured) -> dict[Key, np.ndarray]:
    drivers, data, added = path.drivers, path.economy.data, path.value_added()
    total, earned, wages = np.sum(list(added.values()), axis=0), np.zeros(len(drivers.years)), {}
    force, jobless = people.employed / (1 - drivers.normal_unemployment), drivers.normal_unemployment.copy()
    for at, (skill, role) in enumerate(zip(SKILLS, LABOUR, strict=True)):
        if bills := wage_bills(data, role):
            in_work = np.average([path[of("in_work", factor)] for factor in bills], 0, list(bills.values()))
            jobless[:, at] = 1 - in_work * (1 - drivers.normal_unemployment[0, at])
            productivity = drivers.productivity * drivers.bias[:, at] * path.total_productivity
            wages[f"{skill}_wage"] = path.index(f"{skill}_wage") * productivity
            earned += sum(bill * path[of("work", f)] * path[of("factor", f)] for f, bill in bills.items())

    # Employment is the model's. The measured rate says how many of the others look for work.
    employed, seeking = force * (1 - jobless), force * jobless
    odds = {year: rate / (100 - rate) for year, rate in unemployment_pct.items()}
    force = employed + seeking * _to_meet(odds, drivers.years, seeking.sum(axis=1) / employed.sum(axis=1))[:, None]
    workers, all_active = employed.sum(axis=1), force.sum(axis=1)

    indices = {
        "gdp": path.volume("gdp"),
        "gdp_per_head": path.volume("gdp") / drivers.population,
        "consumption_per_head": path.consumption_per_head,
        "capital": path.capital,
        "population": drivers.population,
        "labour_force": all_active / all_active[0],
        "employment": workers / workers[0],
        **wages,
        **({"exchange_rate": path[CURRENCY]} if CURRENCY in path.economy.system.index else {}),
    }
    shares = {
        "unemployment_pct": 1 - workers / all_active,
        **{f"{skill}_unemployment_pct": 1 - employed[:, at] / force[:, at] for at, skill in enumerate(SKILLS)},
        "participation_pct": all_active / people.adults,
        "graduates_pct": force[:, 0] / all_active,
    }
    figures = {(name, ALL): 100 * values for name, values in (indices | shares).items()}
    if people.old.all():
        figures["support_ratio", ALL] = workers / people.old
    if wages:
        bill = 100 * people.pensions * earned / workers / total
        figures["pension_bill_pct", ALL] = bill * _to_meet(pension_pct, drivers.years, bill)
    figures |= {("output", sector): 100 * path.volume("activity", sector) for sector in added}
    return figures | {("value_added_share_pct", sector): 100 * value / total for sector, value in added.items()}


def _to_meet(measured: Measured, years: np.ndarray, modelled: np.ndarray) -> np.ndarray:
    """The factor that takes the model to the data: straight between measured years, and flat beyond them."""
    known = np.isin(years, list(measured)) & (modelled > 0)
    if not known.any():
        return np.ones(len(years))
    return np.interp(years, years[known], [measured[year] for year in years[known]] / modelled[known])
