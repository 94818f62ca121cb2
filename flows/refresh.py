"""The refresh as a Prefect flow: one task per step, fanned out, and one commit at the end."""

from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture, as_completed
from prefect.runtime import flow_run
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from ..common.errors import KarnamaError
from ..common.settings import Settings, load_settings
from ..data_lake.disk import is_disk_full
from ..data_lake.lake import Lake
from ..data_lake.manifest import Run
from ..data_lake.publish import writing
from ..tasks.job import Job
from ..tasks.prefect_tasks import Parcel, StepRefusedError, run_step, show_step
from ..tasks.runner import refuse
from .graph import Refresh, parse_models
from .outcome import WATCHER, Outcome
from .summary import summary_markdown


class RefreshFailedError(KarnamaError):
    """Some steps failed. All that passed was published, as `outcome` tells."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        return " ".join([self.outcome.headline, *(f"{step.step}: {step.message}" for step in self.outcome.failures)])


def _run_name() -> str:
    return f"refresh-{Path(flow_run.parameters['lake']).resolve().name}-{flow_run.scheduled_start_time:%Y-%m-%d-%H%M%S}"


@flow(name="karnama-refresh", flow_run_name=_run_name, persist_result=False)
def refresh(
    inbox: str = "inbox", lake: str = "lake", config: str | None = None, models: str = "all", force: bool = False
) -> Outcome:
    """Read what is new in the inbox, check it, run the models, and publish one version of the lake.

    Args:
        inbox: The folder of raw files.
        lake: The lake's folder.
        config: A settings file; by default karnama.toml, if it exists.
        models: Any of employment, nairu, cge and mobility, with commas; or all, or none.
        force: Run every step, even the unchanged ones.
    """
    settings, store, chosen = load_settings(Path(config) if config else None), Lake(lake), parse_models(models)
    with writing(store):
        graph = Refresh(Path(inbox), store, settings, chosen, force)
        with _task_runner(settings) as runner:
            _run_jobs(graph, runner)
        outcome = task(graph.finish, name="publish", task_run_name="publish", cache_policy=NO_CACHE)()
    get_run_logger().info(outcome.headline)
    create_markdown_artifact(summary_markdown(outcome), key="karnama-summary", description=outcome.headline)
    if outcome.failures:
        raise RefreshFailedError(outcome)
    return outcome


def _task_runner(settings: Settings) -> TaskRunner[Any]:
    return ThreadPoolTaskRunner(max_workers=settings.run.workers)


def _run_jobs(graph: Refresh, runner: TaskRunner[Any]) -> None:
    watcher = WATCHER.get()
    running: dict[PrefectFuture[Run], Job] = {}
    shown: set[str] = set()
    while True:
        for job in graph.ready():
            named = run_step.with_options(name=job.group, task_run_name=_verbatim(job.name))
            running[runner.submit(named, {"parcel": Parcel(job, watcher.progress)})] = job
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
