"""Who is employed, unemployed or inactive in the LFS and the census, and in what job."""

from collections.abc import Collection
from functools import reduce

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import Finding, warning
from ..common.phrases import Phrase
from ..readers import RawTable
from .answers import OWN_LAYOUT, Answers, categorical, too_many
from .codes import values_of
from .people import WORKING_AGE, choices, report_absent_columns
from .schema import LFS_FURTHER, Layout
from .work import HOURS_IN_A_WEEK, JOB_COLUMNS, job_columns


def read_person_table(table: RawTable, layout: Layout, findings: list[Finding]) -> Answers:
    """The questions behind the activity rule may be absent if the file has SCI's own verdict."""
    questions = _questions(layout)
    has_verdict = any(map(table.has, layout.columns.get("activity", ())))
    optional = [*layout.optional_columns, *LFS_FURTHER, *(questions if has_verdict else ())]
    answers = Answers(table, layout.columns | {name: [name] for name in questions}, layout, findings, optional)
    if not len(answers):
        raise DataError(f"{table.origin}: has no rows")
    report_absent_columns(answers)
    return answers


def add_work(people: pd.DataFrame, answers: Answers, tradable: Collection[int]) -> pd.Categorical:
    """Add the activity, the main job and the choice. Returns the activity as SCI gives it, which outranks the rule."""
    reported, ruled = answers.category("activity"), _by_rule(answers)
    activity = reported.copy()
    if ruled is not None:
        _compare(answers, reported, ruled)
        unsaid = reported.isna() & ~(people["age"] < WORKING_AGE).to_numpy()
        activity[unsaid] = ruled[unsaid]
    _report_unclassified(answers, activity, people["age"].to_numpy())
    employed = np.asarray(activity == "employed")
    jobs = job_columns(answers, tradable)
    jobs.loc[~employed] = None
    people[JOB_COLUMNS] = jobs[JOB_COLUMNS]
    people["activity"] = activity
    people["hours_per_week"] = np.where(employed, answers.whole("hours", 0, HOURS_IN_A_WEEK), np.nan)
    idle = ~employed & ~activity.isna()
    people["choice"] = choices(people, employed, idle, jobs["tradable"], answers.origin, answers.findings)
    return reported


def _questions(layout: Layout) -> list[str]:
    return list(dict.fromkeys(name for rule in layout.activity_rule.values() for clause in rule for name in clause))


def _by_rule(answers: Answers) -> pd.Categorical | None:
    rule, values = answers.layout.activity_rule, values_of("activity")
    if lacking := [name for name in _questions(answers.layout) if not answers.has(name)]:
        message = Phrase(
            "{file}: has no column {columns}, so SCI's activity status cannot be checked",
            file=answers.origin,
            columns=", ".join(lacking),
        )
        answers.findings.append(warning("activity_rule", message))
    if lacking or not rule:
        return None
    holds = [np.zeros(len(answers), bool) for _ in values]
    for value, clauses in rule.items():
        for clause in clauses:
            holds[values.index(value)] |= reduce(
                np.logical_and, (answers.among(*item) for item in clause.items()), np.True_
            )
    return categorical(np.select(holds, range(len(values)), np.nan), values)


def _compare(answers: Answers, reported: pd.Categorical, ruled: pd.Categorical) -> None:
    given = ~reported.isna()
    if not given.any():
        return
    total, differing = int(given.sum()), int((given & (reported.codes != ruled.codes)).sum())
    message = Phrase(
        "{where}: the activity rule, applied to the answers, differs from SCI's status in {count:,} of {total:,} rows",
        where=answers.where("activity"),
        count=differing,
        total=total,
    )
    contradicted = int((given & ~ruled.isna() & (reported.codes != ruled.codes)).sum())
    if too_many(contradicted, total) and not answers.layout.activity_rule_inferred:
        raise DataError(f"{message}, so the columns do not mean what they should; check the file, or {OWN_LAYOUT}")
    if differing:
        answers.add_dirt(given & (reported.codes != ruled.codes), "activity", "activity_rule", message, total)
    else:
        passed = Finding(check="activity_rule", severity="warning", passed=True, message=message, rows_affected=0)
        answers.findings.append(passed)


def _report_unclassified(answers: Answers, activity: pd.Categorical, age: np.ndarray) -> None:
    asked = age >= WORKING_AGE
    if count := int((asked & activity.isna()).sum()):
        message = Phrase(
            "{file}: {count:,} of {total:,} people aged {age} or more have no activity",
            file=answers.origin,
            count=count,
            total=asked.sum(),
            age=WORKING_AGE,
        )
        if count > asked.sum() / 2:
            raise DataError(f"{message}; check the file, or {OWN_LAYOUT}")
        answers.add_dirt(asked & activity.isna(), "activity", "no_activity", message, int(asked.sum()))
