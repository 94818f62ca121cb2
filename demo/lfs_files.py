"""A year of the synthetic Labour Force Survey in that year's layout, 1384-1403."""

from pathlib import Path

import numpy as np
import pandas as pd

from . import education, work
from .households import JUNK_MARITAL, SCHOOL_AGE, UNKNOWN_INDUSTRY
from .lives import LAST_AGE, SCHOOL
from .raw import RawTable, blank, chance, decimals, digits, overwrite, write_archive, yes_no

ASKED_FROM_AGE = 10
WEEKDAYS = ("SHANBEH", "YEKSHAN", "DOSHANB", "SESHANB", "CHARSHA", "PANSHAN", "JOMEH")
SEARCH_METHOD_PCT = (35, 55, 42, 88, 6, 3, 45, 2)

PERSON_COLUMNS = [f"F2_D{number:02d}" for number in (1, *range(3, 20))]
QUESTIONS = """
    01 02 03 04 05 06 07 08 09 10 11 12 13 14SAL 14MAH 15SAL 15MAH 16SHASLIR 16SHASLIS 16SHHAMRO 16SHHAMSA 17
    18SHANBEH 18YEKSHAN 18DOSHANB 18SESHANB 18CHARSHA 18PANSHAN 18JOMEH 18JAM 19 20 21 22 23 24 25 26 27ROZ 27SAAT
    28 29 30 31 1_32 2_32 3_32 4_32 5_32 6_32 7_32 8_32 9_32 33 34 35SAL 35MAH 36 37SAL 37MAH 38 39 40SAL 40MAH
    41 42 43 44 45 46 47 48SAAT 48ROZ 49 50
"""
# The questions that Karnama reads have SCI's names; the others are named by analogy, to give the file its width.
QUESTIONS_TO_1386 = """
    01 02 03 04 05 06 07 08 09 10 11 12SAL 12MAH 1_12SAL 1_12MAH 13SHASLIR 13SHASLIS 13SHHAMER 13SHHAMES 14
    15SHANBEH 15YEKSHAN 15DOSHANB 15SESHANB 15CHARSHA 15PANSHAN 15JOMEH 15JAM 16 17 18 19 20 21 22ROZ 22SAAT
    23 24 25 26 27SAL 27MAH 28 29 30 31 32 1_33 2_33 3_33 4_33 5_33 6_33 7_33 8_33 9_33 34SAL 34MAH 35 36 37 38 39
    40 41 1_41 42SAAT 42ROZ 43 44
"""
# Each answer's question from 1387, and before.
ANSWERS = {
    "paid_work": ("01", "01"),
    "work_at_home": ("02", "02"),
    "family_work": ("03", "03"),
    "own_durables": ("04", None),
    "trainee": ("05", None),
    "absent": ("06", "04"),
    "second_job": ("08", "06"),
    "occupation": ("09", "08"),
    "industry": ("10", "07"),
    "status": ("11", "09"),
    "firm_size": ("12", "10"),
    "insured": ("13", "11"),
    "years_in_job": ("14SAL", "12SAL"),
    "years_worked": ("15SAL", "1_12SAL"),
    "days": ("16SHASLIR", "13SHASLIR"),
    "hours": ("16SHASLIS", "13SHASLIS"),
    "days_in_all": ("16SHHAMRO", "13SHHAMER"),
    "hours_in_all": ("16SHHAMSA", "13SHHAMES"),
    **{day: (f"18{day}", f"15{day}") for day in WEEKDAYS},
    "hours_last_week": ("18JAM", "15JAM"),
    "wants_more": ("21", "17"),
    "could_work_more": ("22", "18"),
    "seeks_other_job": ("24", "20"),
    "second_occupation": ("28", "24"),
    "second_industry": ("29", "23"),
    "second_status": ("30", "25"),
    "searched": ("31", "32"),
    **{f"method_{n}": (f"{n}_32", f"{n}_33") for n in range(1, len(SEARCH_METHOD_PCT) + 1)},
    "search_years": ("35SAL", "34SAL"),
    "search_months": ("35MAH", "34MAH"),
    "benefit": ("38", "39"),
    "worked_before": ("39", "26"),
    "available_without_search": ("45", None),
    "why_no_search": ("33", "35"),
    "available": ("34", "40"),
    "situation": ("47", "1_41"),
}


def write_year(folder: Path, year: int, people: pd.DataFrame) -> None:
    table = f"LFS_RawData{year}" if year in (1396, 1397) else "LFS_RawData"
    write_archive(folder / f"LFS_RawData{year}_synthetic.zip", {table: raw_table(year, people)})


def raw_table(year: int, people: pd.DataFrame) -> RawTable:
    column = {str(name): people[name].to_numpy() for name in people.columns}
    old, empty = year <= 1386, blank(len(people))
    table = {
        "pkey": digits(column["household_id"], 10),
        "NobatAmargiri": digits(column["visit"]),
        "F2Kol_DJAYGOZIN": yes_no(column["substitute"]),
        **dict.fromkeys(PERSON_COLUMNS, empty),
        **{f"F3_D{question}": empty for question in (QUESTIONS_TO_1386 if old else QUESTIONS).split()},
    }
    table |= _person(year, column)
    scheme = education.ONE_DIGIT if year >= 1397 else education.TWO_DIGITS
    table["F2_D17"] = education.education_codes(people, scheme)
    for answer, text in (_job(year, column) | _search(year, column)).items():
        if question := ANSWERS[answer][old]:
            table[f"F3_D{question}"] = text

    table["IW_Yearly" if year >= 1396 else "IW10_Yearly"] = decimals(column["weight"])
    if 1387 <= year <= 1395:
        table["IW15_Yearly"] = empty
    activity = np.select([column["employed"], column["unemployed"]], [1, 2], 3)
    table["ActivityStatus"] = digits(activity, where=column["age"] >= (15 if old else ASKED_FROM_AGE))
    if old:
        table["F2_D01"] = empty
    if year >= 1402:
        del table["F2_D05"]
    return table


def _person(year: int, column: dict[str, np.ndarray]) -> RawTable:
    age = column["age"]
    everyone = np.ones(len(age), bool)
    marital = digits(column["marital"], where=age >= ASKED_FROM_AGE)
    return {
        "F2_D01": digits(column["member"], 2),
        "F2_D03": digits(column["relation"]),
        "F2_D04": digits(1 + column["female"]),
        "F2_D05": overwrite(digits(column["birth_month"], 2), column["person"] % 200 == 0, "--"),
        "F2_D06": digits(column["birth_year"] % 100, 2),
        "F2_D07": digits(age, 2) if year <= 1386 else overwrite(digits(age, 2), age >= 100, "**"),
        "F2_D08": digits(1 + (column["household"] % 50 == 0)),
        "F2_D09": digits(1, where=everyone),
        "F2_D15": yes_no(column["choice"] == SCHOOL, age >= SCHOOL_AGE),
        "F2_D16": yes_no(column["level"] > 0, age >= SCHOOL_AGE),
        "F2_D19": overwrite(marital, column["slip"] == JUNK_MARITAL, "&"),
    }


def _job(year: int, column: dict[str, np.ndarray]) -> RawTable:
    employed, status, days, daily_hours = (column[name] for name in ("employed", "status", "days", "daily_hours"))
    asked = column["age"] >= ASKED_FROM_AGE
    # A few of the employed were away from their job last week, and say yes only to the last question of the screen.
    absent = employed & ((column["person"] + column["visit"]) % 40 == 0)
    probed = asked & (~employed | absent)

    industry = work.industry_codes(column["industry"], isic4=year >= 1392)
    occupation = work.occupation_codes(column["industry"], column["elementary"], isco08=year >= 1396)
    industry_width, occupation_width = (5 if year >= 1392 else 4), 4
    if year >= 1402:
        industry, occupation, industry_width, occupation_width = industry // 1000, occupation // 100, 2, 2
    unknown = employed & (column["slip"] == UNKNOWN_INDUSTRY)

    years_worked = np.maximum(column["age"] - np.maximum(column["schooling"] + 8, 18), 0)
    hours = digits(days * daily_hours, 3, employed)
    second = employed & (chance(column["person"], 1) < 0.05)
    wants_more = chance(column["person"], 2) < np.where(days * daily_hours < 44, 0.35, 0.04)
    return {
        "paid_work": yes_no(employed & ~absent, asked),
        **dict.fromkeys(("work_at_home", "family_work", "own_durables", "trainee"), digits(2, where=probed)),
        "absent": yes_no(absent, probed),
        "second_job": yes_no(second, employed),
        # Every second job is on the worker's own wheat field.
        "second_industry": digits(int("01110"[:industry_width]), industry_width, second),
        "second_occupation": digits(int("6111"[:occupation_width]), occupation_width, second),
        "second_status": digits(work.OWN_ACCOUNT, 1 if year <= 1386 else 2, second),
        "wants_more": yes_no(wants_more, employed),
        "could_work_more": yes_no(chance(column["person"], 3) < 0.85, employed & wants_more),
        "seeks_other_job": yes_no(wants_more & (chance(column["person"], 4) < 0.4), employed),
        "occupation": digits(occupation, occupation_width, employed),
        "industry": overwrite(digits(industry, industry_width, employed), unknown, "X".ljust(industry_width, "0")),
        "status": digits(status, 1 if year <= 1386 else 2, employed),
        "firm_size": digits(np.where(status <= work.OWN_ACCOUNT, 1, 1 + column["person"] % 5), where=employed),
        "insured": yes_no((status == work.PUBLIC_WAGE) | (column["person"] % 3 == 0), employed),
        "years_in_job": digits(years_worked // 2, 2, employed),
        "years_worked": digits(years_worked, 2, employed),
        **dict.fromkeys(("days", "days_in_all"), digits(days, where=employed)),
        **dict.fromkeys(("hours", "hours_in_all"), hours),
        **{day: digits(daily_hours * (days > n) * ~absent, 2, employed) for n, day in enumerate(WEEKDAYS)},
        "hours_last_week": digits(days * daily_hours * ~absent, 3, employed),
    }


def _search(year: int, column: dict[str, np.ndarray]) -> RawTable:
    unemployed, age, person = column["unemployed"], column["age"], column["person"]
    jobless = (age >= ASKED_FROM_AGE) & ~column["employed"]
    # Some are unemployed without searching, since their job is about to start. Some search but could not start.
    waiting = unemployed & (column["person"] % 25 == 0)
    unavailable = jobless & ~unemployed & (age >= 20) & (age <= LAST_AGE) & (column["person"] % 100 == 1)
    searched = (unemployed & ~waiting) | unavailable
    discouraged = jobless & ~unemployed & ~searched & (age >= 18) & (age <= 50) & (chance(person, 5) < 0.03)
    situation = np.select([column["choice"] == SCHOOL, column["female"], age >= 55], [1, 2, 3], 5)
    months = (-13 * np.log1p(-chance(person, 6))).astype(int)
    old = year <= 1386
    reason = np.select([waiting, discouraged], [1, 4 if old else 5], 10)
    return {
        "searched": yes_no(searched, jobless),
        **{
            f"method_{n}": yes_no(100 * chance(person, 10 + n) < share, searched)
            for n, share in enumerate(SEARCH_METHOD_PCT, 1)
        },
        "why_no_search": digits(reason, 2, jobless & ~searched),
        "available": yes_no(~unavailable, unemployed | unavailable | (discouraged & old)),
        "available_without_search": digits(1, where=discouraged),
        "search_years": digits(months // 12, 2, unemployed),
        "search_months": digits(months % 12, 2, unemployed),
        "benefit": yes_no(chance(person, 7) < 0.03, unemployed),
        "worked_before": yes_no(chance(person, 8) < 0.6, unemployed),
        "situation": digits(situation, where=jobless & ~unemployed),
    }
