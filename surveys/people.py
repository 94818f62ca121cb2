"""The columns that the three tables of persons share."""

import numpy as np
import pandas as pd

from ..common.choices import CHOICES, FIRST_AGE, LAST_AGE
from ..common.errors import DataError
from ..common.findings import Finding, note, warning
from ..common.phrases import Phrase
from .answers import Answers, categorical, too_many

SCHOOL_AGE, WORKING_AGE = 6, 10
_OLDEST = 130
# The usual length of schooling. Upper secondary without a diploma lies between its neighbours.
_YEARS = {
    **{"none": 0, "primary": 5, "lower_secondary": 8, "upper_secondary": 10, "diploma": 12},
    **{"associate": 14, "bachelor": 16, "master": 18, "doctorate": 22},
}


def personal_columns(answers: Answers) -> dict[str, object]:
    layout = answers.layout
    hundred = dict.fromkeys(layout.hundred_or_more, 100)
    age = answers.whole("age", 0, _OLDEST, hundred, blank=0 if layout.blank_age_is_infant else np.nan)
    for field, value in (("under_one", 0), ("hundred_or_more", 100)):
        if answers.has(field):
            age[np.isnan(age) & answers.among(field, ["1"])] = value
    female = answers.flag("sex", "female")
    for field, lacking in (("age", np.isnan(age)), ("sex", female.isna())):
        if count := int(lacking.sum()):
            message = Phrase(
                "{where}: {count:,} of {total:,} people have no {field}",
                where=answers.where(field),
                count=count,
                total=len(age),
                field=field,
            )
            if count > len(age) / 2:
                raise DataError(message)
            answers.add_dirt(lacking, field, "no_answer", message)

    # Small children and the illiterate skip the questions on schooling.
    unschooled = (age < SCHOOL_AGE) | np.asarray(answers.category("literate") == "no")
    education, in_school = answers.category("education"), answers.flag("in_school")
    education[unschooled & ~answers.among("education", ["GIVEN"])] = "none"
    in_school[unschooled & in_school.isna()] = False
    asked = age >= WORKING_AGE
    for field, lacking in (("education", education.isna()), ("in_school", in_school.isna())):
        if answers.has(field) and too_many(count := int((asked & lacking).sum()), int(asked.sum())):
            message = Phrase(
                "{where}: no answer for {count:,} of {total:,} people aged 10 or more",
                where=answers.where(field),
                count=count,
                total=asked.sum(),
            )
            answers.add_dirt(asked & lacking, field, "no_answer", message, int(asked.sum()))
    years = np.array([*(_YEARS.get(level, np.nan) for level in education.categories), np.nan])
    return {
        "year": np.full(len(age), layout.year, np.int16),
        "relation": answers.category("relation"),
        "female": female,
        "age": age,
        "education": education,
        "education_years": years[education.codes],
        "in_school": in_school,
        "marital": answers.category("marital"),
    }


def choices(
    people: pd.DataFrame,
    working: np.ndarray,
    idle: np.ndarray,
    tradable: pd.Series,
    origin: str,
    findings: list[Finding],
) -> pd.Categorical:
    """Someone who is not known to be either `working` or `idle` has no choice, nor has a worker of unknown sector."""
    traded = tradable.to_numpy(float, na_value=np.nan)
    studying = people["in_school"].to_numpy(bool, na_value=False)
    of_age = people["age"].between(FIRST_AGE, LAST_AGE).to_numpy()
    places = np.select([of_age & working, of_age & idle], [1 - traded, 3.0 - studying], np.nan)
    workers, unplaced = int((of_age & working).sum()), int((of_age & working & np.isnan(traded)).sum())
    if too_many(unplaced, workers):
        # The choices of those out of work must not pass for everybody's.
        if everybody := unplaced > workers / 4:
            places[:] = np.nan
        message = Phrase(
            "{file}: {count:,} of {total:,} workers aged 16-65 have no industry, so choice is NULL for {whom}",
            file=origin,
            count=unplaced,
            total=workers,
            whom=Phrase("everybody") if everybody else Phrase("them"),
        )
        findings.append(warning("no_industry", message, rows=unplaced))
    return categorical(places, CHOICES)


def report_absent_columns(answers: Answers) -> None:
    layout = answers.layout
    for field in layout.optional_columns:
        if field in layout.columns and not answers.has(field):
            name = layout.columns[field][0]
            message = Phrase(
                "{file}: has no column {column}, so {survey} is read without the field {field}",
                file=answers.origin,
                column=name,
                survey=layout.title,
                field=field,
            )
            answers.findings.append(note("column_absent", message, column=name))


def check_heads(answers: Answers, households: np.ndarray, people: pd.DataFrame) -> None:
    """Where members have no numbers, a second head is the only sign that rows were pasted in twice."""
    if people["relation"].isna().all():
        return
    heads = (people["relation"] == "head").groupby(households).sum()
    if odd := int((heads != 1).sum()):
        message = Phrase(
            "{where}: {count:,} of {total:,} households have no head, or more than one",
            where=answers.where("relation"),
            count=odd,
            total=len(heads),
        )
        if (heads > 1).mean() > 0.25:
            raise DataError(f"{message}; rows are repeated, or the keys have lost digits")
        # The household's first row stands for its head, since no figure of the other members rests on who that is.
        first = ~pd.Index(households).duplicated() & np.isin(households, heads.index[heads != 1])
        answers.add_dirt(first, "relation", "one_head", message, len(heads))
