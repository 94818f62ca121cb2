"""The Prefect tasks: one that runs any job, and one that shows a step which did not have to run."""

import errno
import logging
import time
from typing import Any

from prefect import State, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed, Failed

from ..common.progress import Progress
from ..data_lake.disk import is_disk_full
from ..data_lake.manifest import Run
from .job import Job
from .runner import failed_checks, run_job

SECONDS_BETWEEN_LOG_LINES = 30
MOST_LOGGED = 50
_LASTING = (errno.ENOENT, errno.EACCES, errno.EPERM, errno.EISDIR, errno.ENOTDIR, errno.EROFS, errno.ENAMETOOLONG)


class StepRefusedError(Exception):
    """Makes the task fail in the UI while carrying the record of the refused run back to the flow."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.run = run

    def __str__(self) -> str:
        return self.run.error or ""


class Assignment:
    """A job and who hears of its progress. Prefect would walk through a dataclass and rebuild it."""

    def __init__(self, job: Job, progress: Progress | None) -> None:
        self.job, self.progress = job, progress


def can_pass(error: object) -> bool:
    """A network disk that drops out may come back. Bad data, a missing file and a full disk stay as they are."""
    return isinstance(error, OSError) and error.errno not in _LASTING and not is_disk_full(error)


def _should_retry(task: Any, task_run: Any, state: State) -> bool:
    return can_pass(state.data)


@task(
    retries=2,
    retry_delay_seconds=[2, 10],
    retry_condition_fn=_should_retry,
    cache_policy=NO_CACHE,
    persist_result=False,
)
def run_step(work: Assignment, sources: list[str]) -> Run | State:
    logger = get_run_logger()
    logged_at = time.monotonic()

    def progress(label: str, done: int, total: int | None) -> None:
        nonlocal logged_at
        if work.progress:
            work.progress(label, done, total)
        if time.monotonic() - logged_at > SECONDS_BETWEEN_LOG_LINES:
            logged_at = time.monotonic()
            logger.info("%s: %s of %s", label, done, total or "?")

    run = run_job(work.job, progress)
    for part in run.outputs:
        logger.info("%s: %s rows", part.table, f"{part.rows:,}")
    failed = failed_checks(work.job.lake, run)
    for severity, message in failed[:MOST_LOGGED]:
        logger.log(logging.ERROR if severity == "blocking" else logging.WARNING, "%s", message)
    if failed[MOST_LOGGED:]:
        logger.warning("and %s more, in meta.checks", len(failed) - MOST_LOGGED)
    # Raising would log a traceback, which says nothing about the file.
    return Failed(message=run.error, data=StepRefusedError(run)) if run.error else run


@task(cache_policy=NO_CACHE, persist_result=False)
def show_step(status: str, message: str, sources: list[str]) -> State:
    if status == "failed":
        return Failed(message=f"Refused before, and unchanged since: {message}")
    return Completed(name=status.capitalize(), message=message or None)
