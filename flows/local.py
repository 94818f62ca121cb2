"""The refresh in this process, one step after another, without Prefect."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

from ..common.errors import SetupError
from ..common.options import parse_models
from ..common.settings import Settings
from ..data_lake.disk import is_disk_full
from ..data_lake.lake import Lake
from ..data_lake.publish import writing
from ..tasks.inbox import Inbox
from ..tasks.reports import update_reports
from ..tasks.runner import explain, refuse, run_job
from ..tasks.step import Group
from .graph import Refresh
from .outcome import WATCHER, Outcome, StepOutcome


def refresh_locally(
    inbox: Path | None,
    lake: Path,
    *,
    settings: Settings | None = None,
    models: str | Collection[str] | None = None,
    force: bool = False,
    groups: Sequence[Group] | None = None,
) -> Outcome:
    store, chosen = Lake(lake), parse_models(models)
    with writing(store):
        refresh = Refresh(inbox and Path(inbox), store, settings or Settings(), chosen, force, groups)
        while jobs := refresh.ready():
            for job in jobs:
                try:
                    run = run_job(job, WATCHER.get().progress)
                except (OSError, SetupError) as error:
                    if is_disk_full(error):
                        raise
                    run = refuse(job, error)
                refresh.accept(job, run)
        return refresh.finish()


def finish_if_idle(inbox: Path, lake: Path, settings: Settings, models: str) -> Outcome | Inbox:
    """The whole refresh if no step has to run, so that no Prefect server need start; otherwise the inbox as hashed."""
    store, chosen = Lake(lake), parse_models(models)
    with writing(store):
        refresh = Refresh(inbox, store, settings, chosen)
        if refresh.ready():
            return refresh.inbox
        return with_reports(refresh.finish(), store, lambda: update_reports(store, settings.report))


def with_reports(outcome: Outcome, lake: Lake, write: Callable[[], object]) -> Outcome:
    """The version is published by now, so a report that cannot be written is one more failed step."""
    try:
        write()
    except Exception as error:
        message = str(error) if is_disk_full(error) else explain(error, lake.root, "report")
        failed = StepOutcome(step="report", group="report", status="failed", message=message)
        return replace(outcome, steps=(*outcome.steps, failed))
    return outcome
