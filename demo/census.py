"""A synthetic sample of the 1390 census, in the layout of SCI's file of persons."""

from pathlib import Path

import numpy as np
import pandas as pd

from . import education, work
from .aggregates import Aggregates
from .households import SCHOOL_AGE, UNKNOWN_INDUSTRY, draw_households, interview
from .lives import SCHOOL, DrawLives
from .raw import decimals, digits, overwrite, write_archive, yes_no
from .sampling import draw_dwellings, gross_up

YEAR = 1390


def draw_sample(
    size: float, year: int, aggregates: Aggregates, draw_lives: DrawLives, rng: np.random.Generator
) -> pd.DataFrame:
    """The people of about `size` households in one year."""
    dwellings = draw_dwellings(size, 20, 20, rng)
    dwellings["household"] = np.arange(len(dwellings))
    dwellings["household_id"] = dwellings["household"] + 1
    households = draw_households(dwellings["urban"].to_numpy(), range(year, year + 1), aggregates, draw_lives, rng)
    people = interview(households, dwellings, year, rng)
    people["weight"] *= gross_up(people["weight"].to_numpy(), year)
    return people


def write_sample(folder: Path, people: pd.DataFrame) -> None:
    column = {str(name): people[name].to_numpy() for name in people.columns}
    age, employed, industry = column["age"], column["employed"], column["industry"]
    jobless = (age >= 10) & ~employed
    unknown = employed & (column["slip"] == UNKNOWN_INDUSTRY)
    table = {
        "KhanevarID": digits(column["household_id"]),
        "Ostan": digits(column["province"], 2),
        "Shahrestan": digits(column["cluster"] % 4 + 1, 2),
        "RU": digits(column["urban"]),
        "Col01": digits(column["member"], 2),
        "Col03": digits(column["relation"]),
        "Col04": digits(1 + column["female"]),
        "Col05": digits(column["birth_month"], 2),
        "Col06": digits(column["birth_year"], 4),
        "Col07": digits(age, 2, (age > 0) & (age < 100)),
        "Col07_Kamt": digits(1, where=age == 0),
        "Col07_SadS": digits(1, where=age >= 100),
        "col16": digits(np.ones(len(age))),
        "col18": digits(np.where(column["choice"] == SCHOOL, 1, 3), where=age >= SCHOOL_AGE),
        "col19": yes_no(column["level"] > 0, age >= SCHOOL_AGE),
        "col20_Code": education.education_codes(people, education.DETAILED_1392),
        # No codebook for the three activity questions is known, so these codes are a guess.
        "col23": digits(np.where(employed, 1, 4), where=age >= 10),
        "col24": digits(2, where=jobless),
        "col25": yes_no(column["unemployed"], jobless),
        "col26_Code": overwrite(digits(work.industry_codes(industry, isic4=True), 5, employed), unknown, "X0000"),
        "col27_Code": digits(work.occupation_codes(industry, column["elementary"], isco08=False), 4, employed),
        "col28": digits(column["status"], where=employed),
        "col30": digits(column["marital"], where=age >= 10),
        "Weight": decimals(column["weight"]),
    }
    write_archive(folder / f"census_{YEAR}_synthetic.zip", {"Samplefard2_final": table})
