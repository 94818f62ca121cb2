"""Synthetic households, and what each member would tell an interviewer in a given year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from . import demography, work
from .aggregates import Aggregates, at
from .lives import FIRST_AGE, HOME, LAST_AGE, SCHOOL, DrawLives, Lives
from .sampling import number_within

HOUSEHOLD_SIZE = 3.6
HEAD, SPOUSE, CHILD, PARENT, SIBLING = 1, 2, 3, 6, 7
MARRIED, WIDOWED, NEVER_MARRIED = 1, 2, 4
SCHOOL_AGE = 6
# The last year of primary, lower secondary, upper secondary, diploma, associate, bachelor and master. Level 0 is none.
LEVEL_ENDS = (0, 5, 8, 11, 12, 14, 16, 18)

# What an interviewer or a typist got wrong, on this share of rows each.
UNKNOWN_INDUSTRY, STRAY_EDUCATION, JUNK_MARITAL = 1, 2, 3
SLIP_RATE = 0.001


@dataclass(frozen=True, kw_only=True, eq=False)
class Households:
    """People followed over consecutive years. Nobody dies or leaves; children are born."""

    years: range
    aggregates: Aggregates
    members: pd.DataFrame
    """Sorted by household and member, with what never changes."""
    lives: Lives
    """A row for each member, filled in at every age."""


def draw_households(
    urban: np.ndarray, years: range, aggregates: Aggregates, draw_lives: DrawLives, rng: np.random.Generator
) -> Households:
    """One household for each entry of `urban`."""
    members = _draw_members(len(urban), years, rng)
    members["urban"] = urban[members["household"]]
    members["birth_month"] = rng.integers(1, 13, len(members), dtype=np.int8)
    for luck in ("industry_luck", "status_luck", "trade_luck", "search_luck"):
        members[luck] = rng.random(len(members), dtype=np.float32)
    lives = _whole_lives(members, years, aggregates, draw_lives, rng)
    return Households(years=years, aggregates=aggregates, members=members, lives=lives)


def _draw_members(count: int, years: range, rng: np.random.Generator) -> pd.DataFrame:
    """Draw people from the age pyramid first and group them after, so that the sample keeps the pyramid's shape."""
    female, birth_year = demography.draw_people(round(count * HOUSEHOLD_SIZE), years, rng)
    age = years[0] - birth_year + rng.random(len(female))
    standing = np.minimum(age, 45) + rng.normal(0, 3, len(age))
    may_head = ~female | ((age > 50) & (rng.random(len(age)) < 0.4))
    heads = np.argsort(-(standing + 100 * (may_head & (age >= 18))), kind="stable")[:count]
    heads = heads[np.argsort(age[heads], kind="stable")]

    # Everyone lives with a head about a generation older, or from 45 on a generation younger.
    generation = 20 + rng.gamma(4, 2.5, len(age))
    sought = np.where(age < 45, age + generation, age - generation)
    place = np.searchsorted(age[heads], sought)
    place = np.where((place == 0) | (place == count), rng.integers(count, size=len(age)), place)
    gap = age[heads][place] - age
    relation = np.select([gap >= 17, gap <= -17], [CHILD, PARENT], SIBLING)
    place[heads], relation[heads] = np.arange(count), HEAD

    husbands = np.flatnonzero(~female[heads] & (rng.random(count) < 0.96))
    free = np.flatnonzero(female & (age >= 18) & (relation != HEAD))
    wives = free[np.argsort(-standing[free], kind="stable")[: len(husbands)]]
    wives = wives[np.argsort(age[wives] + rng.normal(0, 2, len(wives)), kind="stable")]
    place[wives], relation[wives] = husbands[: len(wives)], SPOUSE

    married = np.isin(place, place[wives]) & (relation <= SPOUSE)
    household = rng.permutation(count)[place]
    # The youngest come last, so that a birth renumbers nobody.
    order = np.lexsort((birth_year, np.minimum(relation, CHILD), household))
    members = pd.DataFrame(
        {
            "household": household,
            "relation": relation.astype(np.int8),
            "female": female,
            "birth_year": birth_year,
            "marital": np.select([married, age > 50], [MARRIED, WIDOWED], NEVER_MARRIED).astype(np.int8),
        }
    )
    return members.take(order).reset_index(drop=True).assign(member=number_within(household[order]))


def _whole_lives(
    members: pd.DataFrame, years: range, aggregates: Aggregates, draw_lives: DrawLives, rng: np.random.Generator
) -> Lives:
    """Working lives, with school before them and retirement after."""
    female, urban, birth_year = (members[name].to_numpy() for name in ("female", "urban", "birth_year"))
    age = (np.array(years) - birth_year[:, None]).astype(np.int16)
    working_age = (age >= FIRST_AGE - 1) & (age <= LAST_AGE)  # some have left school by the year before
    ever = working_age.any(axis=1)
    drawn = draw_lives(aggregates, female[ever], urban[ever], birth_year[ever], years, rng)

    choice = np.where((age >= SCHOOL_AGE) & (age < FIRST_AGE), SCHOOL, HOME).astype(np.int8)
    elders = rng.choice([0, 5, 12], len(members), p=[0.55, 0.35, 0.1])
    schooling = np.where(age > LAST_AGE, elders[:, None], np.maximum(age - SCHOOL_AGE, 0)).astype(np.int8)
    earnings = np.zeros(age.shape)
    for whole, part in ((choice, drawn.choice), (schooling, drawn.schooling), (earnings, drawn.earnings)):
        whole[working_age] = part[working_age[ever]]
    for column in range(1, len(years)):
        retired = age[:, column] > LAST_AGE
        schooling[retired, column] = schooling[retired, column - 1]
    return Lives(schooling=schooling, choice=choice, earnings=np.where(choice < SCHOOL, earnings, 0))


def interview(households: Households, visits: pd.DataFrame, year: int, rng: np.random.Generator) -> pd.DataFrame:
    """The truth about each member at each visit. `visits` has `household` and `weight`; its columns are kept.

    `person` tells people apart within these households. Job columns mean something only where `employed` is true.
    """
    members = households.members
    born = np.flatnonzero(members["birth_year"].to_numpy() <= year)
    home_of, visited = members["household"].to_numpy()[born], visits["household"].to_numpy()
    first, end = np.searchsorted(home_of, visited), np.searchsorted(home_of, visited, "right")
    visit_row = np.repeat(np.arange(len(visits)), end - first)
    person = born[first[visit_row] + number_within(visit_row) - 1]

    own = {name: members[name].to_numpy()[person] for name in members.columns}
    lives, column = households.lives, households.years.index(year)
    choice, schooling = lives.choice[person, column], lives.schooling[person, column]
    age, employed = year - own["birth_year"], choice < SCHOOL
    industry = work.pick_industry(choice, own.pop("industry_luck"))
    # Each person's luck drifts round the unit circle, so that spells of unemployment last but end.
    search_luck = (own.pop("search_luck") + 0.07 * column) % 1
    weight = visits["weight"].to_numpy()[visit_row]
    rate = float(households.aggregates.unemployment_pct[at(year)]) / 100
    answers = {
        "person": person,
        "visit_row": visit_row,
        "age": age,
        "choice": choice,
        "schooling": schooling,
        # Pupils and students report the level they attend.
        "level": np.searchsorted(LEVEL_ENDS, schooling + (choice == SCHOOL)),
        "earnings_real": lives.earnings[person, column],
        "employed": employed,
        "unemployed": search_luck < _search_chance(age, own["female"], choice, weight, rate),
        "industry": industry,
        "status": work.pick_status(industry, own.pop("status_luck")),
        "elementary": work.is_elementary(schooling, own.pop("trade_luck")),
        "days": rng.choice([4, 5, 6, 7], len(age), p=[0.08, 0.17, 0.6, 0.15]),
        "daily_hours": np.clip(rng.normal(8.5 - 2 * own["female"], 1.5).round(), 2, 14).astype(int),
        "slip": rng.choice(4, len(age), p=[1 - 3 * SLIP_RATE, *[SLIP_RATE] * 3]),
    }
    return pd.DataFrame({name: visits[name].to_numpy()[visit_row] for name in visits.columns} | own | answers)


def _search_chance(
    age: np.ndarray, female: np.ndarray, choice: np.ndarray, weight: np.ndarray, rate: float
) -> np.ndarray:
    """Each person's chance of looking for work, such that the expected unemployment rate is the economy's."""
    at_home = (choice == HOME) & (age >= FIRST_AGE) & (age <= LAST_AGE)
    keenness = at_home * np.where(female, 0.12, 1) * np.interp(age, [16, 22, 30, 65], [0.7, 1, 0.8, 0.05])
    wanted = rate / (1 - rate) * weight[choice < SCHOOL].sum()
    chance = keenness
    for _ in range(8):  # scaling is exact at once unless some chances reach 1
        chance = np.minimum(chance * wanted / max(chance @ weight, 1e-12), 1)
    return chance
