"""Handing a refresh's jobs to Prefect as they become ready, one named task each."""

import threading
from contextlib import ExitStack
from typing import Any

from prefect.futures import PrefectFuture, as_completed
from prefect.task_runners import TaskRunner

from ..data_lake.disk import is_disk_full
from ..data_lake.manifest import Run
from ..tasks.job import Job
from ..tasks.prefect_tasks import Parcel, StepRefusedError, run_step, show_step
from ..tasks.runner import refuse
from .graph import Refresh
from .outcome import WATCHER
from .runners import task_runner


class _StoppedError(BaseException):
    """Ends a step whose refresh has ended. As no `Exception`, it is never recorded as the step's own fault."""


def run_jobs(graph: Refresh) -> None:
    watcher, over = WATCHER.get(), threading.Event()

    def progress(label: str, done: int, total: int | None) -> None:
        if over.is_set():  # a thread cannot be killed, so Ctrl-C reaches a long step when it next reports
            raise _StoppedError
        watcher.progress(label, done, total)

    running: dict[PrefectFuture[Run], Job] = {}
    shown: set[str] = set()
    runner: TaskRunner[Any] | None = None
    with ExitStack() as stack:
        while True:
            for job in graph.ready():
                if runner is None:  # a refresh with nothing to run needs no cluster
                    runner = stack.enter_context(task_runner(graph.settings.run))
                    stack.callback(over.set)
                named = run_step.with_options(name=job.group, task_run_name=_verbatim(job.name))
                parcel = Parcel(job, None if graph.settings.run.dask else progress)
                running[runner.submit(named, {"parcel": parcel})] = job
            for step in [step for name, step in graph.outcomes.items() if name not in shown]:
                shown.add(step.step)
                watcher.on_step(step)
                named = show_step.with_options(name=step.group, task_run_name=_verbatim(step.step))
                named(step.status, step.message, return_state=True)
            watcher.progress("steps", len(shown), len(shown) + len(running))
            if not running:
                return
            future = next(as_completed(list(running)))
            job = running.pop(future)
            graph.accept(job, _result(job, future))
            shown.add(job.name)
            watcher.on_step(graph.outcomes[job.name])


def _result(job: Job, future: PrefectFuture[Run]) -> Run:
    try:
        return future.result()
    except StepRefusedError as error:
        return error.run
    except Exception as error:
        if is_disk_full(error):
            raise
        return refuse(job, error)


def _verbatim(name: str) -> str:
    """Prefect treats a run's name as a format string, and a step may be named after a user's file."""
    return name.replace("{", "{{").replace("}", "}}")
