"""A year of the synthetic Household Expenditure and Income Survey in that year's layout, 1388-95."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from . import education, work
from .budgets import DURABLES, INVESTMENT, ITEMS, is_tenant
from .heis import HeisYear
from .households import JUNK_MARITAL, SCHOOL_AGE, UNKNOWN_INDUSTRY
from .lives import SCHOOL
from .raw import RawTable, blank, chance, decimals, digits, overwrite, write_archive, yes_no

OTHER_INCOMES = ("pension", "rent", "interest", "aid", "home_made", "transfers")
MONEY = 10  # digits
# In the questionnaire's order: who in 100 has each appliance, from the car on, and each amenity, from piped water on.
APPLIANCE_PCT = (35, 20, 10, 7, 20, 1, 96, 55, 28, 85, 20, 68, 33, 97, 75, 65, 48, 50, 5, 4, 2, 6)
AMENITY_PCT = (97, 99, 75, 78, 12, 92, 92, 50, 1, 3, 2, 13, 20)


def write_year(folder: Path, truth: HeisYear) -> None:
    short = truth.year % 100
    tables = {
        f"{area}{short}{part}": table
        for area, urban in (("U", True), ("R", False))
        for part, table in _area_tables(truth, urban).items()
    }
    # Before 1396 the weights are not in SCI's database.
    tables[f"HHWeights{short}"] = {
        "HHID": digits(truth.households["household_id"].to_numpy()),
        "Year": digits(np.full(len(truth.households), short)),
        "Weight": decimals(truth.households["weight"].to_numpy()),
    }
    write_archive(folder / f"{truth.year}_synthetic.zip", tables)


def _area_tables(truth: HeisYear, urban: bool) -> dict[str, RawTable]:
    listed = pd.concat([truth.households.assign(answered=True), truth.absent.assign(answered=False)])
    listed, persons, jobs, incomes, purchases = (
        rows.loc[rows["urban"] == urban]
        for rows in (listed.sort_values("household_id"), truth.persons, truth.jobs, truth.incomes, truth.purchases)
    )
    own = jobs["status"] <= work.OWN_ACCOUNT
    tables = {
        "Data": _visits(truth.year, listed),
        "P1": _members(truth.year, persons),
        "P2": _dwellings(truth.year, truth.households.loc[truth.households["urban"] == urban]),
        **{
            f"P3S{section:02d}": _purchases(section, purchases.loc[purchases["section"] == section])
            for section in sorted({item.section for item in ITEMS})
        },
        "P4S01": _wage_jobs(truth.year, jobs.loc[~own]),
        "P4S02": _own_jobs(truth.year, jobs.loc[own]),
        "P4S03": _other_incomes(incomes[incomes[list(OTHER_INCOMES)].any(axis=1)]),
    }
    if truth.year >= 1390:
        tables["P4S04"] = _subsidies(incomes.loc[incomes["subsidy"] > 0])
    return tables


def _table(rows: pd.DataFrame, columns: dict[int, pa.Array], prefix: str = "DYCOL") -> RawTable:
    numbered = {f"{prefix}{number:02d}": columns[number] for number in sorted(columns)}
    return {"Address": digits(rows["household_id"].to_numpy()), **numbered}


def _money(amounts: np.ndarray) -> pa.Array:
    return digits(amounts, MONEY, amounts != 0)


def _visits(year: int, listed: pd.DataFrame) -> RawTable:
    answered, substitute, newcomer = (
        listed[name].eq(True).to_numpy() for name in ("answered", "substitute", "newcomer")
    )
    # From 1390 the question on a substitute is skipped where the listed household answered.
    completed = answered & ~newcomer & ~(substitute & (year >= 1390))
    return _table(listed, {}) | {
        "MahMorajeh": digits(listed["month"].to_numpy(), 2),
        "NoeKhn": digits(1, where=answered),
        "Takmil": yes_no(completed),
        "Jaygozin": yes_no(substitute, substitute | ~answered | (year < 1390)),
    }


def _dwellings(year: int, households: pd.DataFrame) -> RawTable:
    occupant, urban = households["household"].to_numpy(), households["urban"].to_numpy()
    means = np.exp(households["affluence"].to_numpy())
    area = np.round((9 + 16 * chance(occupant, 3)) * means).astype(int) * 5
    owns = [100 * chance(occupant, 10 + n) ** means < share for n, share in enumerate((*APPLIANCE_PCT, *AMENITY_PCT))]
    appliances, amenities = owns[: len(APPLIANCE_PCT) - (year <= 1390)], owns[len(APPLIANCE_PCT) :]
    piped_gas = amenities[2]
    columns = [
        digits(np.where(is_tenant(occupant, urban), 3, 1)),
        blank(len(households)),
        digits(1 + area // 35, 2),
        digits(area, 3),
        digits(np.minimum(1 + chance(occupant, 4) * 7, 3)),
        blank(len(households)),
        *(digits(1, where=has) for has in appliances),  # the last, a microwave, is asked from 1391
        blank(len(households)),
        *(digits(n, 2, has) if year <= 1390 else digits(1, where=has) for n, has in enumerate(amenities, 1)),
        *(digits(np.where(piped_gas, piped, other), 2) for piped, other in ((4, 3), (14, 11), (24, 23))),
    ]
    return _table(households, dict(enumerate(columns, start=1)))


def _members(year: int, persons: pd.DataFrame) -> RawTable:
    column = {str(name): persons[name].to_numpy() for name in persons.columns}
    age, studies, literate = column["age"], column["choice"] == SCHOOL, column["level"] > 0
    scheme = education.TWO_DIGITS if year >= 1393 else education.DETAILED_1392 if year == 1392 else None
    activity = np.select(
        [column["employed"], column["unemployed"], studies, column["female"], age >= 55], [1, 2, 4, 5, 3], 6
    )
    return _table(
        persons,
        {
            1: digits(column["member"], 2),
            3: digits(column["relation"]),
            4: digits(1 + column["female"]),
            5: digits(np.minimum(age, 99), 2),
            6: yes_no(literate, age >= SCHOOL_AGE),
            7: yes_no(studies, literate),
            8: education.education_codes(persons, scheme or education.DETAILED_1385),
            9: digits(activity, where=age >= 10),
            10: overwrite(digits(column["marital"], where=age >= 10), column["slip"] == JUNK_MARITAL, "&"),
        },
    )


def _purchases(section: int, rows: pd.DataFrame) -> RawTable:
    value, empty = rows["value_rial"].to_numpy(), blank(len(rows))
    way = rows["way"].to_numpy()
    bought, paid, sold = digits(way, where=way > 0), _money(value), _money(rows["sold_rial"].to_numpy())
    if section <= 2:  # grams, kilograms and unit price come before the value
        columns = [bought, empty, digits(np.full(len(rows), 4), 5), _money(value // 4), paid]
    elif section == 4:  # the deposit on a rented home is no spending
        columns = [_money(50 * value * (rows["visit_row"].to_numpy() % 5 == 0)), bought, paid]
    elif section == DURABLES:
        columns = [empty, empty, bought, paid, sold]
    else:
        columns = [bought, paid, sold] if section == INVESTMENT else [bought, paid]
    code = digits(rows["code"].to_numpy(), 5 if section == INVESTMENT else 6)
    return _table(rows, dict(enumerate([code, *columns], start=1)))


def _job(year: int, jobs: pd.DataFrame) -> dict[int, pa.Array]:
    industry, width = jobs["industry"].to_numpy(), 5 if year >= 1392 else 4
    codes = digits(work.industry_codes(industry, isic4=year >= 1392), width)
    return {
        1: digits(jobs["member"].to_numpy(), 2),
        2: yes_no(jobs["current"].to_numpy()),
        3: digits(work.occupation_codes(industry, jobs["elementary"].to_numpy(), isco08=False), 4),
        4: overwrite(codes, jobs["slip"].to_numpy() == UNKNOWN_INDUSTRY, "x".ljust(width, "0")),
    }


def _wage_jobs(year: int, jobs: pd.DataFrame) -> RawTable:
    net = jobs["net_rial"].to_numpy()
    month, bonus = net // 13 * jobs["current"].to_numpy(), net // 13
    return _table(
        jobs,
        _job(year, jobs)
        | {
            5: digits(np.where(jobs["status"] == work.PUBLIC_WAGE, 1, 3)),
            6: digits(jobs["daily_hours"].to_numpy()),
            7: digits(jobs["days"].to_numpy()),
            8: _money(month * 1.1),
            9: _money(net * 1.1),
            10: _money(month),
            11: _money(net - bonus),
            12: blank(len(jobs)),
            13: _money(bonus),
            14: digits(month),
            15: digits(net),
        },
    )


def _own_jobs(year: int, jobs: pd.DataFrame) -> RawTable:
    net, status = jobs["net_rial"].to_numpy(), jobs["status"].to_numpy()
    wages, inputs = np.abs(net) // 2 * (status == work.EMPLOYER), 2 * np.abs(net)
    return _table(
        jobs,
        _job(year, jobs)
        | dict.fromkeys((11, 12, 13), blank(len(jobs)))
        | {
            5: digits(status + 3 * (year >= 1391)),
            6: yes_no(work.of_industry("sector", jobs["industry"].to_numpy()) == "agriculture"),
            7: digits(jobs["daily_hours"].to_numpy()),
            8: digits(jobs["days"].to_numpy()),
            9: _money(wages),
            10: _money(inputs),
            14: digits(net + wages + inputs),
            15: digits(net),
        },
    )


def _other_incomes(rows: pd.DataFrame) -> RawTable:
    amounts = {number: _money(rows[name].to_numpy()) for number, name in enumerate(OTHER_INCOMES, start=3)}
    return _table(rows, {1: digits(rows["member"].to_numpy(), 2), **amounts})


def _subsidies(rows: pd.DataFrame) -> RawTable:
    columns = {
        1: digits(rows["member"].to_numpy(), 2),
        3: digits(rows["household_size"].to_numpy()),
        4: digits(np.full(len(rows), 12)),
        5: _money(rows["subsidy"].to_numpy()),
    }
    return _table(rows, columns, prefix="Dycol")
