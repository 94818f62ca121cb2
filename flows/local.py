"""The refresh in this process, one step after another, without Prefect."""

from collections.abc import Collection, Sequence
from pathlib import Path

from ..common.settings import Settings
from ..data_lake.disk import is_disk_full
from ..data_lake.lake import Lake
from ..data_lake.publish import writing
from ..tasks.runner import refuse, run_job
from ..tasks.step import Group
from .graph import Refresh, parse_models
from .outcome import WATCHER, Outcome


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
                except OSError as error:
                    if is_disk_full(error):
                        raise
                    run = refuse(job, error)
                refresh.accept(job, run)
        return refresh.finish()


def finish_if_idle(inbox: Path, lake: Path, settings: Settings, models: str) -> Outcome | None:
    """The whole refresh if no step has to run, so that no Prefect server need start; otherwise None."""
    store, chosen = Lake(lake), parse_models(models)
    with writing(store):
        refresh = Refresh(inbox, store, settings, chosen)
        return None if refresh.ready() else refresh.finish()
