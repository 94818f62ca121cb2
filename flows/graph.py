"""One refresh as a graph: which jobs may start, what their outcomes do to the lake, and the commit.

It knows nothing of who runs the jobs. The caller holds the lake's lock.
"""

import shutil
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..common.errors import DataError, LakeError, UsageError
from ..common.phrases import Phrase
from ..common.settings import Settings
from ..data_lake.describe import changed_tables
from ..data_lake.disk import is_disk_full
from ..data_lake.keys import steps_sharing_a_key
from ..data_lake.lake import Lake
from ..data_lake.links import saved_by_analysts, update_views_file
from ..data_lake.manifest import Run, StepState, parts_of
from ..data_lake.migrate import steps_of
from ..data_lake.publish import publish
from ..data_lake.raw import keep_raw_files
from ..data_lake.snapshot import Snapshot
from ..data_lake.staleness import mark_stale
from ..tasks.groups import all_groups, in_order
from ..tasks.inbox import Inbox, scan_inbox
from ..tasks.job import Job, make_job
from ..tasks.remember import remember
from ..tasks.runner import explain, refuse, staged_run
from ..tasks.step import Group, Planning, Skip, Step
from ..tasks.unplanned import failing_step, unreadable_files
from .decide import Action, Facts, Plan, decide
from .outcome import Outcome, Status, StepOutcome
from .raw_steps import plan_raw, refused_revisions, tidy, to_put_back


class Refresh:
    def __init__(
        self,
        inbox: Path | Inbox | None,
        lake: Lake,
        settings: Settings,
        models: frozenset[str],
        force: bool = False,
        groups: Sequence[Group] | None = None,
    ) -> None:
        """Without an `inbox`, the raw data stays as it is and only what follows from it is brought up to date."""
        self.lake, self.settings, self.models, self.force = lake, settings, models, force
        self.reads_inbox = inbox is not None
        if isinstance(inbox, Path):
            inbox = scan_inbox(inbox, lake.root, settings.run.settle_seconds)
        self.inbox = inbox or Inbox()
        listed = [*(all_groups() if groups is None else groups), unreadable_files(self.inbox.unreadable)]
        self.groups = {group.name: group for group in listed}
        self.order = in_order(listed)
        self.before = steps_of(lake) if lake.current_version() else {}
        self.steps = dict(self.before)
        self.outcomes: dict[str, StepOutcome] = {}
        self.running: dict[str, set[str]] = {}  # by group
        self.accepted: dict[str, Job] = {}
        self.stale: dict[str, str] = {}  # the reasons that the manifest alone does not show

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

    def sources_of(self, step: str) -> set[str]:
        """The steps whose tables the latest run of `step` read."""
        runs = self.steps[step].runs if step in self.steps else []
        return {part.step for run in runs[-1:] for part in run.inputs}

    def finish(self) -> Outcome:
        steps, notes = self.steps, list(self.inbox.notes)
        if self.reads_inbox:
            sources = {file.sha256: file.path for file in self.inbox.files}
            steps = keep_raw_files(self.lake, steps, sources if self.settings.run.keep_raw_files else None, self.force)
            steps, withdrawn = tidy(steps, self.inbox)
            notes += withdrawn
            self.stale = refused_revisions(steps, self.inbox) | self.stale
        steps = mark_stale(steps, self.stale)
        own_tables = self.lake.manifest().meta if self.lake.current_version() else ()
        published = steps != self.before or not all(map(self.lake.holds, own_tables))
        if published:
            publish(self.lake, steps, "refresh")
        else:
            update_views_file(self.lake)
        shutil.rmtree(self.lake.staged, ignore_errors=True)
        return Outcome(
            version=self.lake.current_version(),
            published=published,
            steps=tuple(self.outcomes[name] for name in sorted(self.outcomes)),
            notes=(*notes, *saved_by_analysts(self.lake)),
            changed_tables=tuple(changed_tables(self.before, steps)),
            synthetic=any(part.synthetic for part in parts_of(steps)),
        )

    def _snapshot(self) -> Snapshot:
        return Snapshot(self.lake.root, tuple(parts_of(self.steps)))

    def _plan(self, group: Group) -> list[Job]:
        """A group that is left out is planned all the same, to learn whether its tables are still current."""
        own = {name: state for name, state in self.steps.items() if state.group == group.name}
        selected = self._is_selected(group)
        sharing = [*own, *self._sharing_tables_with(group)]
        if not (selected or sharing):
            return []
        snapshot = self._snapshot()
        planned = self._steps_of(group, snapshot, own, selected)
        for_all = next((item for item in planned if isinstance(item, Skip) and item.name == group.model), None)
        jobs = []
        for name, item in (dict.fromkeys(own) | {item.name: item for item in planned}).items():
            state = own.get(name, StepState(group=group.name))
            if item is None and state.good and for_all and name.startswith(f"{for_all.name}-"):
                item = Skip(name, for_all.needs)
            if isinstance(item, Step):
                item = make_job(group, item, snapshot, state.good, self.settings.run.duckdb_memory_gb)
            if job := self._apply(name, item, state, selected, sharing):
                jobs.append(job)
        if group.raw and not selected:  # only the inbox can tell whether an old fault is gone
            self.steps |= own
            self.stale |= {name: state.stale for name, state in own.items() if state.stale}
        return jobs

    def _is_selected(self, group: Group) -> bool:
        return self.reads_inbox if group.raw else not group.model or group.model in self.models

    def _sharing_tables_with(self, group: Group) -> list[str]:
        """The steps of the same model that have written to this group's tables."""
        kin = {other.name for other in self.groups.values() if group.model and other.model == group.model}
        return [
            name
            for name, state in self.steps.items()
            if state.group in kin and state.good and any(part.table in group.writes for part in state.good.outputs)
        ]

    def _steps_of(self, group: Group, lake: Snapshot, own: dict[str, StepState], selected: bool) -> list[Step | Skip]:
        planning = planning_for(group, self.lake, lake, self.settings, self.inbox)
        try:
            planned = list(plan_raw(group, planning, self.lake, own) if group.raw else group.plan(planning))
        except Exception as error:
            if (selected and isinstance(error, UsageError)) or is_disk_full(error):
                raise
            planned = [failing_step(f"{group.name}-planning", explain(error, self.lake.root, group.name))]
            planned += [Skip(name, f"{group.name}-planning to pass") for name, state in own.items() if state.good]
        names = [item.name for item in planned]
        for name in names:
            taken = self.steps.get(name)
            if names.count(name) > 1 or (taken and taken.group != group.name):
                raise UsageError(f"two steps are named {name}; rename the scenario or file that gives this name")
        return planned

    def _apply(
        self, name: str, item: Job | Skip | None, state: StepState, selected: bool, sharing: Collection[str]
    ) -> Job | None:
        """Do what `decide` says of one step. Gives the job if it has to run."""
        job, needs = (item, None) if isinstance(item, Job) else (None, item and item.needs)
        absent = job.absent_files if job else []
        tried = job and next((run for run in (state.failed, state.empty) if job.would_repeat(run)), None)
        facts = Facts(
            plan=Plan.READY if job else Plan.LACKING if item else Plan.UNWANTED,
            published=state.good is not None,
            current=bool(job and job.would_repeat(state.good)),
            tried=bool(tried) and not (state.on_withdrawn and tried is state.empty),
            selected=selected,
            has_files=not absent,
            forced=self.force,
            on_withdrawn=state.on_withdrawn,
        )
        action, needs = decide(facts), to_put_back(absent) if absent else needs
        self.steps[name] = cleared = replace(state, failed=None, empty=None)
        status: Status | None = "skipped" if needs else None
        match action:
            case Action.RUN:
                assert job
                if self.force or not (staged := staged_run(job)):
                    return job
                self._record(job, staged, "reused")
                return None
            case Action.KEEP:
                assert job
                self.steps[name] = replace(cleared, on_withdrawn=False)
                status = "kept" if any(file.departed for file in job.step.files) else "unchanged"
            case Action.REPEAT:
                assert job and tried
                self._record(job, tried, "unchanged")
                status = None
            case Action.MARK_STALE:
                self.stale[name] = Phrase("it needs {needs}", needs=needs) if needs else _behind(job, state)
            case Action.DROP:
                self.steps[name] = replace(cleared, good=None, on_withdrawn=False)
                if not state.withdrawn:
                    del self.steps[name]
                if job and not selected:  # the group's tables lack its rows
                    self.stale = dict.fromkeys(sharing, Phrase("{step} has not run", step=name)) | self.stale
        if not selected:
            self.outcomes.pop(name, None)
        elif status == "skipped":
            self._note(name, state.group, status, f"needs {needs}")
        elif status:
            message = "its data stays, though a file is no longer in the inbox" if status == "kept" else ""
            self._note(name, state.group, status, message, state.good.warnings if state.good else 0)
        return None

    def _record(self, job: Job, run: Run, status: Status) -> None:
        before, old = self.before.get(job.name, StepState(group=job.group)), job.previous
        if run.error:
            self.steps[job.name] = replace(before, failed=run, empty=None)
            self._note(job.name, job.group, "failed", run.error)
        elif old and old.outputs and not run.outputs and not before.on_withdrawn:
            self.steps[job.name] = replace(before, failed=None, empty=run)
            why = Phrase("it gives no tables from its present inputs: {reason}", reason=self._reason_of(run))
            self.stale[job.name] = why
            self._note(job.name, job.group, "skipped", why)
        else:
            if old and job.would_repeat(old) and old.outputs == run.outputs:
                run = old  # a forced run that found the same is no new version
            replaced = (*before.replaced, *before.files)  # `tidy` drops those that are not
            self.steps[job.name] = StepState(group=job.group, good=run, withdrawn=before.withdrawn, replaced=replaced)
            self.accepted[job.name] = job
            self._note(job.name, job.group, status, warnings=run.warnings)

    def _reason_of(self, run: Run) -> str:
        said = Snapshot(self.lake.root, tuple(run.parts)).arrow("SELECT message FROM meta.checks ORDER BY passed")
        return said["message"][0].as_py() if len(said) else "it does not say why"

    def _close(self, group: str) -> None:
        """Each step's key was checked alone. A key must also be unique across the steps that share a table."""
        fresh = {name: job for name, job in self.accepted.items() if job.group == group}
        whole = Snapshot(self.lake.root, tuple(filter(self.lake.holds, parts_of(self.steps))) if fresh else ())
        for table in self.groups[group].writes if fresh else ():
            clashing = steps_sharing_a_key(whole, table)
            for name in sorted(fresh.keys() & clashing):
                error = DataError(f"{table}: the steps {', '.join(sorted(clashing))} give rows with the same key")
                self._record(fresh[name], replace(refuse(fresh[name], error), repeatable=False), "failed")
        for name, state in self.steps.items():
            if state.group == group and (lost := [p for p in parts_of({name: state}) if not self.lake.holds(p)]):
                why = self.stale.get(name) or (state.failed and state.failed.error)
                why = why if self._is_selected(self.groups[group]) else "this refresh leaves it out"
                raise LakeError(
                    f"{lost[0].path} in the lake is missing or damaged, and {name} cannot write it again ({why}). "
                    f"Mend that, restore the file from a backup, or give the rows up with `karnama forget {name}`"
                )
        self.order.done(group)

    def _note(self, step: str, group: str, status: Status, message: str = "", warnings: int = 0) -> None:
        self.outcomes[step] = StepOutcome(step=step, group=group, status=status, message=message, warnings=warnings)


def planning_for(group: Group, lake: Lake, tables: Snapshot, settings: Settings, inbox: Inbox) -> Planning:
    return Planning(
        settings=settings,
        lake=replace(tables, visible=frozenset(group.reads)),
        files=tuple(inbox.files),
        remember=partial(remember, lake.root / "seen"),
    )


def _behind(job: Job | None, state: StepState) -> str:
    """Why the tables of a step that was left out are not current."""
    if not (job and state.good):
        return Phrase("the settings or the data no longer call for it")
    if changed := {part.table for part in set(job.record.inputs) ^ set(state.good.inputs)}:
        return Phrase("it has not run since {table} changed", table=min(changed))
    if job.record.code == state.good.code:
        return Phrase("it has not run since its settings changed")
    return Phrase("it has not run since Karnama was upgraded")
