"""Finding each person again a year later. The surveys follow dwellings, so a matching key is only a candidate."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from .columns import Floats, Ints, Mask, numbers, positions


class Outcome(IntEnum):
    NOT_DUE = -1
    HOUSEHOLD_ABSENT = 0
    PERSON_ABSENT = 1
    AMBIGUOUS = 2
    SUBSTITUTE = 3
    INCONSISTENT = 4
    LINKED = 5


@dataclass(frozen=True, kw_only=True)
class Links:
    """One entry for each record of the first year."""

    outcome: Ints
    partner: Ints  # the row of the second year with the same key; -1 if none
    by_member: Mask  # the member number found the partner, and not the birth date or age


def link_lfs(first: pd.DataFrame, second: pd.DataFrame) -> Links:
    """Visit 1 goes to visit 3 and visit 2 to visit 4, by member number or, where there is none, by birth date."""
    # The key's first two digits are the year.
    here, there = _codes(first["household_id"].str[-8:], second["household_id"].str[-8:])
    visit, next_visit = numbers(first["visit"]), numbers(second["visit"])
    here = np.where(visit <= 2, 2 * here + (visit == 2), np.nan)
    there = np.where(next_visit >= 3, 2 * there + (next_visit == 4), np.nan)

    numbered, next_numbered = numbers(first["member_reported"]) == 1, numbers(second["member_reported"]) == 1
    partner, ambiguous = _match(
        _member_key(np.where(numbered, here, np.nan), first),
        _member_key(np.where(next_numbered, there, np.nan), second),
    )
    by_member = partner >= 0
    if not (numbered.all() and next_numbered.all()):
        month, next_month = numbers(first["birth_month"]), numbers(second["birth_month"])
        born, next_born = _birth_key(here, first), _birth_key(there, second)
        # Many people do not know their month of birth. The year will do for them, if it singles them out.
        for key, next_key in ((born * 13 + month, next_born * 13 + next_month), (born, next_born)):
            taken = _taken(partner, second)
            found, tied = _match(np.where(partner < 0, key, np.nan), np.where(taken, np.nan, next_key))
            months_differ = np.abs(month - next_month[found]) > 0
            accepted = (found >= 0) & ~months_differ & ~(numbered & next_numbered[found])
            partner = np.where(accepted, found, partner)
            ambiguous |= tied

    substitute = (numbers(first["substitute"]) == 1) | (numbers(second["substitute"])[partner] == 1)
    same_birth_year = numbers(first["birth_year"]) == numbers(second["birth_year"])[partner]
    consistent = _same_sex(first, second, partner) & (_aged_a_year(first, second, partner) | same_birth_year)
    outcome = _outcomes(here, there, partner, ambiguous, substitute, consistent)
    return Links(outcome=outcome, partner=partner, by_member=by_member)


def link_heis(first: pd.DataFrame, second: pd.DataFrame) -> Links:
    """By member number, or by age where that has changed. With no birth dates to go on, the head must be the same."""
    here, there = _codes(first["household_id"], second["household_id"])
    is_head, is_next_head = (positions(year["relation"], ("head",)) == 0 for year in (first, second))
    head, _ = _match(np.where(is_head, here, np.nan), np.where(is_next_head, there, np.nan))
    same_head = (head >= 0) & _same_sex(first, second, head) & _aged_a_year(first, second, head)

    # When a child leaves, the younger ones move up the list: one member in 15 has another number a year later.
    partner, ambiguous = _match(_member_key(here, first), _member_key(there, second))
    age, next_age = numbers(first["age"]), numbers(second["age"])
    sure = (partner >= 0) & _same_sex(first, second, partner) & (next_age[partner] == age + 1)
    relation, next_relation = _codes(first["relation"], second["relation"])
    found, _ = _match(
        np.where(~sure & _among(here, here[same_head]), _age_key(here, relation, age + 1, first), np.nan),
        np.where(_taken(partner[sure], second), np.nan, _age_key(there, next_relation, next_age, second)),
    )
    partner = np.where((found >= 0) | _taken(found, second)[partner], found, partner)

    consistent = _same_sex(first, second, partner) & _aged_a_year(first, second, partner)
    consistent &= ~_among(here, here[(head >= 0) & ~same_head])
    # A substitute keeps the key for later years, so only a household that is new in the second year is another one.
    now_substitute = (numbers(second["substitute"])[partner] == 1) & (numbers(first["substitute"]) != 1)
    replaced = now_substitute | (numbers(second["newcomer"])[partner] == 1)
    outcome = _outcomes(here, there, partner, ambiguous, replaced, consistent)
    return Links(outcome=outcome, partner=partner, by_member=found < 0)


# Keys are whole numbers held as floats, far below 2⁵³, so that an unknown part makes the whole key NaN.


def _codes(first: pd.Series, second: pd.Series) -> tuple[Floats, Floats]:
    code = pd.factorize(pd.concat([first, second], ignore_index=True))[0].astype(np.float64)
    code[code < 0] = np.nan
    return code[: len(first)], code[len(first) :]


def _member_key(household: Floats, people: pd.DataFrame) -> Floats:
    return household * 2**15 + numbers(people["member"])


def _birth_key(household: Floats, people: pd.DataFrame) -> Floats:
    return (household * 2 + numbers(people["female"])) * 2000 + numbers(people["birth_year"])


def _age_key(household: Floats, relation: Floats, age: Floats, people: pd.DataFrame) -> Floats:
    return ((household * 2 + numbers(people["female"])) * 16 + relation) * 256 + age


def _taken(partner: Ints, second: pd.DataFrame) -> Mask:
    return np.bincount(partner[partner >= 0], minlength=len(second)) > 0


def _match(key: Floats, next_key: Floats) -> tuple[Ints, Mask]:
    """The row with the same key, or -1; and whether a match failed because either side has that key twice."""
    code, keys = pd.factorize(np.concatenate([key, next_key]))
    here, there = code[: len(key)] + 1, code[len(key) :] + 1  # 0 is no key
    count, next_count = (np.bincount(side, minlength=len(keys) + 1)[here] for side in (here, there))
    row = np.zeros(len(keys) + 1, dtype=np.intp)
    row[there] = np.arange(len(there))
    found, unique = (here > 0) & (next_count > 0), (count == 1) & (next_count == 1)
    return np.where(found & unique, row[here], -1), found & ~unique


def _among(key: Floats, keys: Floats) -> Mask:
    return pd.Index(key).isin(keys) & np.isfinite(key)


def _same_sex(first: pd.DataFrame, second: pd.DataFrame, partner: Ints) -> Mask:
    return numbers(first["female"]) == numbers(second["female"])[partner]


def _aged_a_year(first: pd.DataFrame, second: pd.DataFrame, partner: Ints) -> Mask:
    """Interviews are not exactly a year apart, so age may rise by 0, 1 or 2."""
    return np.abs(numbers(second["age"])[partner] - numbers(first["age"]) - 1) <= 1


def _outcomes(here: Floats, there: Floats, partner: Ints, ambiguous: Mask, substitute: Mask, consistent: Mask) -> Ints:
    cases = {
        Outcome.NOT_DUE: np.isnan(here),
        Outcome.HOUSEHOLD_ABSENT: ~_among(here, there),
        Outcome.AMBIGUOUS: (partner < 0) & ambiguous,
        Outcome.PERSON_ABSENT: partner < 0,
        Outcome.SUBSTITUTE: substitute,
        Outcome.INCONSISTENT: ~consistent,
    }
    return np.select(list(cases.values()), [int(outcome) for outcome in cases], int(Outcome.LINKED))
