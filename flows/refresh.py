"""The refresh as Prefect flows: one task per step, fanned out, and one commit at the end."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from prefect import State, flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import FlowRun
from prefect.runtime import flow_run
from prefect.utilities.urls import url_for

from ..common.errors import KarnamaError
from ..common.settings import load_settings
from ..data_lake.lake import Lake
from ..data_lake.publish import writing
from ..tasks.reports import update_reports
from .fan_out import run_jobs
from .graph import Refresh, parse_models
from .local import with_reports
from .outcome import Outcome
from .summary import artifacts
from .webhook import announce_failure

__all__ = ["RefreshFailedError", "refresh", "run_models"]
T = TypeVar("T")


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
    error = getattr(state.data, "result", None)  # a crashed run has none
    failures = error.outcome.failures if isinstance(error, RefreshFailedError) else ()
    message = str(error) if isinstance(error, KarnamaError) else state.message or state.name or ""
    announce_failure(message, Path(lake).resolve(), Path(config) if config else None, failures, url_for(flow_run))


_OPTIONS: dict[str, Any] = {
    "flow_run_name": _run_name,
    "persist_result": False,
    "on_failure": [_announce],
    "on_crashed": [_announce],
}


@flow(name="karnama-refresh", **_OPTIONS)
def refresh(
    inbox: str = "inbox",
    lake: str = "lake",
    config: str | None = None,
    models: str = "all",
    force: bool = False,
    wait_minutes: float = 0,
) -> Outcome:
    """Read what is new in the inbox, check it, run the models, and publish one version of the lake.

    Args:
        inbox: The folder of raw files.
        lake: The lake's folder.
        config: A settings file; by default karnama.toml, if it exists.
        models: Any of employment, nairu, cge and mobility, with commas; or all, or none.
        force: Run every step, even the unchanged ones.
        wait_minutes: How long to wait for another writer of the lake to end.
    """
    return _refresh(Path(inbox), Lake(lake), config, models, force, wait_minutes)


@flow(name="karnama-models", **_OPTIONS)
def run_models(
    lake: str = "lake", config: str | None = None, models: str = "all", force: bool = False, wait_minutes: float = 0
) -> Outcome:
    """Bring the models up to date with the data that the lake already holds. The inbox is not read.

    Args:
        lake: The lake's folder.
        config: A settings file; by default karnama.toml, if it exists.
        models: Any of employment, nairu, cge and mobility, with commas; or all.
        force: Run every step, even the unchanged ones.
        wait_minutes: How long to wait for another writer of the lake to end.
    """
    Lake(lake).require_version()
    return _refresh(None, Lake(lake), config, models, force, wait_minutes)


def _as_task(name: str, work: Callable[..., T]) -> Callable[..., T]:
    return task(name=name, task_run_name=name, cache_policy=NO_CACHE, persist_result=False)(work)


def _refresh(
    inbox: Path | None, lake: Lake, config: str | None, models: str, force: bool, wait_minutes: float
) -> Outcome:
    settings, chosen = load_settings(Path(config) if config else None), parse_models(models)
    with writing(lake, wait_seconds=max(60 * wait_minutes, 0)):
        graph = Refresh(inbox, lake, settings, chosen, force)
        run_jobs(graph)
        outcome = _as_task("publish", graph.finish)()
        report = _as_task("report", update_reports)
        outcome = with_reports(outcome, lake, lambda: report(lake, settings.report))
        for key, description, markdown in artifacts(lake, outcome):
            create_markdown_artifact(markdown, key=key, description=description)
    get_run_logger().info(outcome.headline)
    if outcome.failures:
        raise RefreshFailedError(outcome)
    return outcome
