"""Handing a refresh's jobs to Prefect as they become ready, one named task each."""

import math
import threading
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, TypeVar
from uuid import UUID

from prefect import Task
from prefect.client.schemas.objects import RunInput, TaskRunResult
from prefect.futures import PrefectFuture, as_completed
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from ..data_lake.disk import is_disk_full
from ..data_lake.manifest import Run
from ..tasks.job import Job
from ..tasks.prefect_tasks import Assignment, StepRefusedError, run_step, show_step
from ..tasks.runner import refuse
from .graph import Refresh
from .outcome import WATCHER
from .runners import task_runner

T = TypeVar("T")


class _StoppedError(BaseException):
    """Ends a step whose refresh has ended. As no `Exception`, it is never recorded as the step's own fault."""


class Tasks:
    """The task run of each step. Tables pass through the lake, so Prefect has to be told which task read whose.

    It draws an edge only into a parameter, so every task has one named `sources`.
    """

    def __init__(self) -> None:
        self._runs: dict[str, UUID] = {}
        self._read: set[str] = set()

    def submit(
        self, runner: TaskRunner[Any], task: Task[..., T], step: str, sources: Iterable[str], **parameters: Any
    ) -> PrefectFuture[T]:
        known = self._runs.keys() & sources
        inputs = set[RunInput](TaskRunResult(id=self._runs[source]) for source in known)
        named = task.with_options(task_run_name=_verbatim(step))
        future = runner.submit(named, parameters | {"sources": sorted(known)}, dependencies={"sources": inputs})
        self._runs[step] = future.task_run_id
        self._read |= known
        return future

    def run(self, task: Task[..., T], step: str, sources: Iterable[str], **parameters: Any) -> PrefectFuture[T]:
        """In this process, and to its end."""
        with ThreadPoolTaskRunner(max_workers=1) as runner:
            future = self.submit(runner, task, step, sources, **parameters)
            future.wait()  # leaving the block would cancel it
        return future

    @property
    def last(self) -> set[str]:
        """The steps that no other has read."""
        return self._runs.keys() - self._read


def run_jobs(graph: Refresh, tasks: Tasks) -> None:
    watcher, over = WATCHER.get(), threading.Event()

    def progress(label: str, done: int, total: int | None) -> None:
        if over.is_set():  # a thread cannot be killed, so Ctrl-C reaches a long step when it next reports
            raise _StoppedError
        watcher.progress(label, done, total)

    running: dict[PrefectFuture[Any], Job] = {}
    waiting: list[Job] = []
    room = math.inf if graph.settings.run.dask else graph.settings.run.workers
    shown: set[str] = set()
    runner: TaskRunner[Any] | None = None
    with ExitStack() as stack:
        while True:
            waiting += graph.ready()
            for step in [step for name, step in graph.outcomes.items() if name not in shown]:
                shown.add(step.step)
                watcher.on_step(step)
                task, sources = show_step.with_options(name=step.group), graph.sources_of(step.step)
                tasks.run(task, step.step, sources, status=step.status, message=step.message)
            while waiting and len(running) < room:
                job = _take_next(waiting, running.values())
                if runner is None:  # a refresh with nothing to run needs no cluster
                    runner = stack.enter_context(task_runner(graph.settings.run))
                    stack.callback(over.set)
                task, sources = run_step.with_options(name=job.group), {part.step for part in job.record.inputs}
                work = Assignment(job, None if graph.settings.run.dask else progress)
                running[tasks.submit(runner, task, job.name, sources, work=work)] = job
            watcher.progress("steps", len(shown), len(shown) + len(running) + len(waiting))
            if not running:
                return
            future = next(as_completed(list(running)))
            job = running.pop(future)
            graph.accept(job, _result(job, future))
            shown.add(job.name)
            watcher.on_step(graph.outcomes[job.name])


def _take_next(waiting: list[Job], running: Iterable[Job]) -> Job:
    """One of another group if there is any: steps that hold Python's lock gain nothing from running together."""
    busy = Counter(job.group for job in running)
    return waiting.pop(min(range(len(waiting)), key=lambda place: busy[waiting[place].group]))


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
