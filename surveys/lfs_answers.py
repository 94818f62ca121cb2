"""The LFS's further answers: on the job, the wish for more work, and the search for it."""

import numpy as np
import pandas as pd

from ..common.findings import note
from ..common.phrases import Phrase
from ..readers.text import listed
from .answers import Answers
from .schema import LFS_FURTHER, SEARCH_METHODS
from .work import HOURS_IN_A_WEEK, full_codes

FULL_TIME_HOURS = 44  # the Labour Law's working week, below which SCI counts underemployment
_SURE_TO_BE_ASKED = 5000  # rows; among so many, a wholly blank column has been emptied


def further_answers(answers: Answers, activity: pd.Series) -> pd.DataFrame:
    """Questions on the job are kept for the employed alone, and those on the search for everyone else."""
    layout = answers.layout
    if absent := [layout.columns[name][0] for name in LFS_FURTHER if name in layout.columns and not answers.has(name)]:
        message = Phrase(
            "{file}: has no columns {columns}, so what they tell is NULL", file=answers.origin, columns=listed(absent)
        )
        answers.findings.append(note("column_absent", message))
    employed = (activity == "employed").to_numpy()
    job, search = _on_the_job(answers), _on_the_search(answers, (activity == "inactive").to_numpy())
    job.loc[~employed] = None
    search.loc[employed] = None
    return pd.concat([job, search], axis=1).assign(nationality=answers.category("nationality"))


def _on_the_job(answers: Answers) -> pd.DataFrame:
    flags = ("insured", "has_second_job", "wants_more_hours", "available_more_hours", "seeks_other_job")
    job = pd.DataFrame(
        {
            **{field: answers.yes(field) for field in flags},
            **{field: answers.whole(field, 0, HOURS_IN_A_WEEK) for field in ("hours_main_job", "hours_last_week")},
            **{field: answers.whole(field, 0, 99) for field in ("years_in_job", "years_worked")},
            "firm_size": answers.category("firm_size"),
            "second_industry_code": full_codes(answers, "second_industry", like="industry"),
            "second_occupation_code": full_codes(answers, "second_occupation", like="occupation"),
            "second_job_status": answers.category("second_job_status", codes="job_status"),
        }
    )
    # Only those who want more hours are asked whether they could work them.
    short = job["hours_last_week"].astype("Float64") < FULL_TIME_HOURS
    job["underemployed"] = short & job["wants_more_hours"] & job["available_more_hours"]
    if not _all_asked(answers, "hours_last_week", "wants_more_hours", "available_more_hours"):
        job["underemployed"] = np.nan
    return job


def _on_the_search(answers: Answers, inactive: np.ndarray) -> pd.DataFrame:
    flags = ("searched", *SEARCH_METHODS, "available", "worked_before", "unemployment_benefit")
    search = pd.DataFrame({field: answers.yes(field) for field in flags})
    search["why_not_searching"] = answers.category("why_not_searching")
    search["situation"] = answers.category("situation")
    # Blanks are -1 here, to tell them from answers that cannot be read.
    years, months = (answers.whole(field, 0, 99, blank=-1) for field in ("search_years", "search_months"))
    lasted = np.where((years < 0) & (months < 0), np.nan, 12 * years.clip(0) + months.clip(0))
    search["search_months"] = lasted if answers.has("search_years") and answers.has("search_months") else np.nan

    # From 1387 those who did not search are asked about their availability in a question of their own.
    search["available"] = search["available"].fillna(pd.Series(answers.yes("available_without_search")))
    searched, available = search["searched"].fillna(False), search["available"]
    potential = (searched & ~available.fillna(True)) | (~searched & available.fillna(False))
    needed = [name for name in ("available_without_search",) if name in answers.layout.columns]
    search["potential_labour_force"] = potential.where(inactive & _all_asked(answers, "searched", "available", *needed))
    return search


def _all_asked(answers: Answers, *fields: str) -> bool:
    """A skipped question is blank and counts as no, which must not hold for a column that is lost."""
    small = len(answers) < _SURE_TO_BE_ASKED
    return all(answers.has(field) and (small or answers.text(field).null_count < len(answers)) for field in fields)
