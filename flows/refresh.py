"""The refresh as Prefect flows: one task per step, fanned out, and one commit at the end."""

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

from prefect import State, flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import FlowRun
from prefect.runtime import flow_run
from prefect.states import Failed
from prefect.utilities.urls import url_for

from ..common.errors import KarnamaError
from ..common.options import OPTIONS, parse_models
from ..common.settings import load_settings
from ..data_lake.lake import Lake
from ..data_lake.publish import writing
from ..tasks.reports import update_reports
from .fan_out import Tasks, run_jobs
from .graph import Refresh
from .local import with_reports
from .outcome import WATCHER, Outcome
from .summary import artifacts
from .webhook import announce_failure

__all__ = ["RefreshFailedError", "refresh", "run_models"]
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Outcome])


class RefreshFailedError(KarnamaError):
    """Some steps failed. All that passed was published, as `outcome` tells."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        return self.outcome.account

    def __repr__(self) -> str:
        return f"RefreshFailedError({self.outcome.headline!r})"


def _run_name() -> str:
    kind = "refresh" if "inbox" in flow_run.parameters else "models"
    return f"{kind}-{Path(flow_run.parameters['lake']).resolve().name}-{flow_run.scheduled_start_time:%Y-%m-%d-%H%M%S}"


def _announce(flow: Any, flow_run: FlowRun, state: State) -> None:
    lake, config = flow_run.parameters.get("lake") or "lake", flow_run.parameters.get("config")
    error = getattr(state.data, "result", state.data)  # a crashed run has none
    failures = error.outcome.failures if isinstance(error, RefreshFailedError) else ()
    message = str(error) if isinstance(error, KarnamaError) else state.message or state.name or ""
    link = url_for(flow_run) if WATCHER.get().has_ui else None
    announce_failure(message, Path(lake).resolve(), Path(config) if config else None, failures, link)


_FLOW: dict[str, Any] = {
    "flow_run_name": _run_name,
    "persist_result": False,
    "on_failure": [_announce],
    "on_crashed": [_announce],
}


def _described(function: F) -> F:
    """Prefect's form takes each parameter's description from the docstring."""
    lines = [f"        {name}: {OPTIONS[name].help}." for name in inspect.signature(function).parameters]
    function.__doc__ = "\n".join([function.__doc__ or "", "", "    Args:", *lines])
    return function


@flow(name="karnama-refresh", **_FLOW)
@_described
def refresh(
    inbox: str = "inbox",
    lake: str = "lake",
    config: str | None = None,
    models: str = "all",
    force: bool = False,
    wait_minutes: float = 0,
) -> Outcome:
    """Read what is new in the inbox, check it, run the models, and publish one version of the lake."""
    return _refresh(Path(inbox), Lake(lake), config, models, force, wait_minutes)


@flow(name="karnama-models", **_FLOW)
@_described
def run_models(
    lake: str = "lake", config: str | None = None, models: str = "all", force: bool = False, wait_minutes: float = 0
) -> Outcome:
    """Bring the models up to date with the data that the lake already holds. The inbox is not read."""
    Lake(lake).require_version()
    return _refresh(None, Lake(lake), config, models, force, wait_minutes)


def _refresh(
    inbox: Path | None, lake: Lake, config: str | None, models: str, force: bool, wait_minutes: float
) -> Outcome:
    settings, chosen, tasks = load_settings(Path(config) if config else None), parse_models(models), Tasks()

    def as_task(name: str, sources: Iterable[str], work: Callable[[], T]) -> T:
        @task(name=name, cache_policy=NO_CACHE, persist_result=False)
        def call(sources: list[str]) -> T:
            return work()

        return tasks.run(call, name, sources).result()

    with writing(lake, wait_seconds=max(60 * wait_minutes, 0)):
        graph = Refresh(WATCHER.get().inbox or inbox, lake, settings, chosen, force)
        run_jobs(graph, tasks)
        outcome = as_task("publish", tasks.last, graph.finish)
        write = partial(as_task, "report", ["publish"], lambda: update_reports(lake, settings.report))
        outcome = with_reports(outcome, lake, write)
        for key, description, markdown in artifacts(lake, outcome):
            create_markdown_artifact(markdown, key=key, description=description)
    logger = get_run_logger()
    for note in outcome.notes:
        logger.info("%s", note)
    logger.info(outcome.headline)
    if outcome.failures:
        # Prefect raises the error to the caller, without logging a traceback that would only point here.
        return cast(Outcome, Failed(message=outcome.account, data=RefreshFailedError(outcome)))
    return outcome
