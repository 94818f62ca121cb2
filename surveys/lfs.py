"""A year of the Labour Force Survey."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import Finding, warning
from ..common.phrases import Phrase
from ..readers import RawTable, repair_keys
from .activity import add_work, read_person_table
from .answers import Answers
from .dirt import weigh_together
from .identify import year_in
from .keys import digits, drop_copies, key_of, place_columns, read_keys, read_members
from .lfs_answers import further_answers
from .people import check_heads, personal_columns
from .schema import Layout

_QUARTERLY_KEY_LENGTH = 12
# Quarters count from 1 at the spring of a frame's first year. Groups of three households enter one after another.
_ENTRY_OF_FIRST_GROUPS = np.array([-4, -3, 0, 1, -2, 2, -1])
_QUARTERS_AFTER_ENTRY = np.array([0, 1, 4, 5])
_ROTATION_MUST_FIT = 0.98


def read_lfs(
    tables: Sequence[RawTable], layout: Layout, tradable: Collection[int], findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    for table in tables:
        _refuse_quarterly(table, layout)
    if len(tables) > 1:
        raise DataError(f"two files for {layout.title}: {tables[0].origin} and {tables[1].origin}; keep one of them")
    answers = read_person_table(tables[0], layout, findings)
    keys = _keys_of_the_year(answers)
    visit = answers.whole("visit", 1, 4)
    kept = answers.leave_out(np.isnan(visit), "visit", "bad_key", Phrase("have no visit number from 1 to 4"))
    interviews = keys[kept] * 4 + (visit[kept].astype(np.int8) - 1)
    interviews = interviews[drop_copies(answers, interviews)]
    keys, visit = interviews // 4, interviews % 4 + 1

    people = pd.DataFrame(place_columns(answers, keys) | personal_columns(answers))
    people["member"], people["member_reported"] = read_members(answers, interviews)
    check_heads(answers, interviews, people)
    people["activity_reported"] = add_work(people, answers, tradable)
    people["weight"] = answers.number("weight", whole=False, least=0)
    people["visit"] = visit
    people["quarter"] = _quarters(answers, keys, visit)
    people["frame"] = layout.frame or np.nan
    people["birth_year"] = _birth_years(answers, people["age"].to_numpy())
    people["birth_month"] = answers.whole("birth_month", 1, 12, {"99": np.nan})
    people["substitute"] = answers.flag("substitute")
    people = people.join(further_answers(answers, people["activity"]))
    weigh_together("persons", [(answers.dirt, people["weight"].to_numpy())], counts=True)
    return {"core.lfs_persons": people.take(np.lexsort((people["member"], interviews)))}


def _refuse_quarterly(table: RawTable, layout: Layout) -> None:
    name = next(filter(table.has, layout.columns["key"]), None)
    if name and key_of(layout).length != _QUARTERLY_KEY_LENGTH:
        keys = repair_keys(table.head(100, [name])[name], where=f"{table.origin}, column {name}").to_pylist()
        if sum(len(key or "") == _QUARTERLY_KEY_LENGTH for key in keys) > len(keys) / 2:
            raise DataError(
                f"{table.origin}, column {name}: 12-digit keys mark SCI's quarterly release (FORM2JOZ, FORM3), which "
                "cannot be read; use the annual file, whose table is LFS_RawData"
            )


def _keys_of_the_year(answers: Answers) -> np.ndarray:
    layout, keys = answers.layout, read_keys(answers)
    key = key_of(layout)
    if key.year is None:
        return keys
    if (named := year_in(answers.origin)) not in (None, layout.year):
        message = Phrase(
            "{file}: is named for {named}, but its keys are of {year}, and it is read as that",
            file=answers.origin,
            named=named,
            year=layout.year,
        )
        answers.findings.append(warning("year_in_name", message))
    other = digits(keys, key.year, key) != layout.year % 100
    why = Phrase("are not of {year} (a file must hold one year)", year=layout.year)
    return keys[answers.leave_out(other, "key", "bad_key", why)]


def _quarters(answers: Answers, keys: np.ndarray, visit: np.ndarray) -> np.ndarray:
    """The rotation is inferred, so it is believed only if it puts nearly every interview in the file's own year."""
    layout, key = answers.layout, key_of(answers.layout)
    if key.household is None or layout.frame is None:
        return np.full(len(keys), np.nan)
    group = (digits(keys, key.household, key) + 2) // 3
    entry = np.where(group > 7, group - 5, _ENTRY_OF_FIRST_GROUPS[np.clip(group, 1, 7) - 1])
    years, quarter = np.divmod(entry + _QUARTERS_AFTER_ENTRY[visit - 1] - 1, 4)
    fits = (group > 0) & (years == layout.year - layout.frame)
    holds = bool(fits.mean() >= _ROTATION_MUST_FIT)
    message = Phrase(
        "{file}: the rotation of the frame of {frame} puts {share:.1f}% of rows in {year}, and {needed:.0f}% are "
        "needed; quarter is NULL in {rows}",
        file=answers.origin,
        frame=layout.frame,
        share=100 * fits.mean(),
        year=layout.year,
        needed=100 * _ROTATION_MUST_FIT,
        rows=Phrase("{count:,} rows", count=(~fits).sum()) if holds else Phrase("every row"),
    )
    answers.findings.append(
        Finding(
            check="quarter_rotation",
            severity="warning",
            passed=holds,
            message=message,
            table="core.lfs_persons",
            column="quarter",
            rows_affected=int((~fits).sum()),
        )
    )
    return np.where(fits & holds, quarter + 1, np.nan)


def _birth_years(answers: Answers, age: np.ndarray) -> np.ndarray:
    """Two digits, whose century is the one nearest to what the age implies."""
    year = answers.layout.year
    in_full = {str(born): born % 100 for born in range(year - 130, year + 1)}
    short = answers.whole("birth_year", 0, 99, in_full)
    latest = year - (year - short) % 100
    return np.where(year - age < latest - 50, latest - 100, latest)
