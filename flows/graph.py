"""One refresh as a graph: which jobs may start, what their outcomes do to the lake, and the commit.

It knows nothing of who runs the jobs. The caller holds the lake's lock.
"""

import shutil
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..common.errors import DataError, UsageError
from ..common.settings import Settings
from ..data_lake.describe import changed_tables
from ..data_lake.disk import is_disk_full
from ..data_lake.keys import steps_sharing_a_key
from ..data_lake.lake import Lake
from ..data_lake.manifest import Run, StepState, parts_of
from ..data_lake.publish import publish, update_views_file
from ..data_lake.snapshot import Snapshot
from ..data_lake.staleness import mark_stale
from ..tasks.groups import all_groups, in_order
from ..tasks.inbox import Inbox, scan_inbox
from ..tasks.job import Job, make_job
from ..tasks.remember import remember
from ..tasks.runner import explain, refuse, staged_run
from ..tasks.step import Group, Planning, Skip, Step
from ..tasks.unplanned import failing_step, unreadable_files
from .outcome import Outcome, Status, StepOutcome

MODELS = ("employment", "nairu", "cge", "mobility")


def parse_models(models: str | Collection[str] | None) -> frozenset[str]:
    """Names from a list or from text with commas; None and 'all' are every model."""
    names = MODELS if models is None else models.split(",") if isinstance(models, str) else models
    chosen = {name.strip().lower() for name in names}
    if chosen == {"all"}:
        return frozenset(MODELS)
    if chosen == {"none"}:
        return frozenset()
    if unknown := chosen - set(MODELS):
        raise UsageError(f"there is no model '{min(unknown)}'; choose from {', '.join(MODELS)}, or say all or none")
    return frozenset(chosen)


class Refresh:
    def __init__(
        self,
        inbox: Path | None,
        lake: Lake,
        settings: Settings,
        models: frozenset[str],
        force: bool = False,
        groups: Sequence[Group] | None = None,
    ) -> None:
        """Without an `inbox`, the raw data stays as it is and only what follows from it is brought up to date."""
        self.lake, self.settings, self.models, self.force = lake, settings, models, force
        self.reads_inbox = inbox is not None
        self.inbox = scan_inbox(inbox, lake.root, settings.run.settle_seconds) if inbox else Inbox()
        listed = [*(all_groups() if groups is None else groups), unreadable_files(self.inbox.unreadable)]
        self.groups = {group.name: group for group in listed}
        self.order = in_order(listed)
        self.before = lake.manifest().steps if lake.current_version() else {}
        self.steps = dict(self.before)
        self.outcomes: dict[str, StepOutcome] = {}
        self.running: dict[str, set[str]] = {}  # by group
        self.accepted: dict[str, Job] = {}
        self.stale: dict[str, str] = {}

    def ready(self) -> list[Job]:
        """Plan every group whose inputs are complete. With no job ready and none running, the refresh is over."""
        jobs: list[Job] = []
        while names := self.order.get_ready():
            for name in sorted(names):
                planned = self._plan(self.groups[name])
                self.running[name] = {job.name for job in planned}
                jobs += planned
                if not planned:
                    self._close(name)
        return jobs

    def accept(self, job: Job, run: Run) -> None:
        self._record(job, run, "done")
        self.running[job.group].remove(job.name)
        if not self.running[job.group]:
            self._close(job.group)

    def finish(self) -> Outcome:
        steps = mark_stale(self.steps, self.stale)
        published = steps != self.before
        if published:
            publish(self.lake, steps, "refresh")
        else:
            update_views_file(self.lake)
        shutil.rmtree(self.lake.staged, ignore_errors=True)
        return Outcome(
            version=self.lake.current_version(),
            published=published,
            steps=tuple(self.outcomes[name] for name in sorted(self.outcomes)),
            notes=tuple(self.inbox.notes),
            changed_tables=tuple(changed_tables(self.before, steps)),
            synthetic=any(part.synthetic for part in parts_of(steps)),
        )

    def _snapshot(self) -> Snapshot:
        return Snapshot(self.lake.root, tuple(parts_of(self.steps)))

    def _plan(self, group: Group) -> list[Job]:
        own = {name: state for name, state in self.steps.items() if state.group == group.name}
        if (group.model and group.model not in self.models) or (group.keeps_absent and not self.reads_inbox):
            self.stale |= {name: state.stale for name, state in own.items() if state.stale}
            return []
        snapshot = self._snapshot()
        planning = Planning(
            settings=self.settings,
            lake=replace(snapshot, visible=frozenset(group.reads)),
            files=tuple(self.inbox.files),
            remember=partial(remember, self.lake.work / "cache"),
        )
        try:
            planned: list[Step | Skip] = list(group.plan(planning))
        except Exception as error:
            if isinstance(error, UsageError) or is_disk_full(error):
                raise
            planned = [failing_step(f"{group.name}-planning", explain(error, self.lake.root, group.name))]
            planned += [Skip(name, f"{group.name}-planning to pass") for name, state in own.items() if state.good]

        jobs = []
        for item in planned:
            taken = self.steps.get(item.name)
            if (
                item.name in self.outcomes
                or item.name in [job.name for job in jobs]
                or (taken and taken.group != group.name)
            ):
                raise UsageError(f"two steps are named {item.name}; rename the scenario or file that gives this name")
            state = own.pop(item.name, None)
            if isinstance(item, Skip):
                self._set_aside(group, item.name, state)
                self._note(item.name, group.name, "skipped", f"needs {item.needs}")
                if state and state.good:
                    self.stale[item.name] = f"it needs {item.needs}"
            else:
                job = make_job(group, item, snapshot, state.good if state else None, self.inbox)
                if self.force or not self._settle(group, job, state):
                    jobs.append(job)
        for name, state in own.items():
            if group.keeps_absent:
                self._keep(group, name, state)
            else:
                del self.steps[name]
        return jobs

    def _settle(self, group: Group, job: Job, state: StepState | None) -> bool:
        """Take the job's outcome from an earlier run if there is one; otherwise the job has to run."""
        good, failed = (self._whole(state.good), self._whole(state.failed)) if state else (None, None)
        hashes = {file.sha256 for file in job.record.files}
        if good and good.fingerprint == job.record.fingerprint:
            self._set_aside(group, job.name, state)
            self._note(job.name, group.name, "unchanged", warnings=good.warnings)
        elif state and good and group.keeps_absent and hashes < {file.sha256 for file in good.files}:
            self._keep(group, job.name, state)
        elif failed and failed.repeatable and failed.fingerprint == job.record.fingerprint:
            self._note(job.name, group.name, "failed", failed.error or "")
        elif staged := staged_run(job):
            self._record(job, staged, "reused")
        else:
            return False
        return True

    def _whole(self, run: Run | None) -> Run | None:
        return run if run and all(self.lake.holds(part) for part in run.parts) else None

    def _set_aside(self, group: Group, name: str, state: StepState | None) -> None:
        """Keep a step's good tables and forget its failure, whose cause is gone."""
        if state and state.good:
            self.steps[name] = StepState(group=group.name, good=state.good)
        else:
            self.steps.pop(name, None)

    def _keep(self, group: Group, name: str, state: StepState) -> None:
        self._set_aside(group, name, state)
        if state.good:
            self._note(name, group.name, "kept", "its data stays, though a file is no longer in the inbox")

    def _record(self, job: Job, run: Run, status: Status) -> None:
        if run.error:
            self.steps[job.name] = StepState(group=job.group, good=job.previous, failed=run)
            self._note(job.name, job.group, "failed", run.error)
            return
        old = self._whole(job.previous)
        if old and (old.fingerprint, old.outputs) == (run.fingerprint, run.outputs):
            run = old  # a forced run that found the same is no new version
        self.steps[job.name] = StepState(group=job.group, good=run)
        self.accepted[job.name] = job
        self._note(job.name, job.group, status, warnings=run.warnings)

    def _close(self, group: str) -> None:
        """Each step's key was checked alone. A key must also be unique across the steps that share a table."""
        fresh = {name: job for name, job in self.accepted.items() if job.group == group}
        for table in self.groups[group].writes if fresh else ():
            clashing = steps_sharing_a_key(self._snapshot(), table)
            for name in sorted(fresh.keys() & clashing):
                error = DataError(f"{table}: the steps {', '.join(sorted(clashing))} give rows with the same key")
                self._record(fresh[name], replace(refuse(fresh[name], error), repeatable=False), "failed")
        self.order.done(group)

    def _note(self, step: str, group: str, status: Status, message: str = "", warnings: int = 0) -> None:
        self.outcomes[step] = StepOutcome(step=step, group=group, status=status, message=message, warnings=warnings)
