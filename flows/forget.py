"""Withdrawing a survey year, a macro file or a matrix from the lake, as a new version."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

from ..common.errors import LakeError, UsageError
from ..common.phrases import Phrase
from ..common.progress import silent
from ..common.settings import Settings
from ..data_lake.lake import Lake
from ..data_lake.manifest import Manifest, RawFile, StepState
from ..data_lake.migrate import steps_of
from ..data_lake.publish import publish
from ..data_lake.snapshot import Snapshot
from ..data_lake.staleness import mark_stale
from ..tasks.adapters.accounts_names import SUPPLIED_PREFIX
from ..tasks.groups import all_groups
from ..tasks.inbox import Inbox, from_lake, scan_inbox
from ..tasks.job import make_job
from ..tasks.runner import run_job
from ..tasks.step import Group, InboxFile
from .graph import planning_for
from .raw_steps import step_from


def withdraw(
    lake: Lake, names: Sequence[str], settings: Settings, inbox: Path | None = None, groups: Sequence[Group] = ()
) -> Manifest:
    """The caller holds the lock. The `inbox` only serves for files of which the lake has no copy."""
    steps = steps_of(lake)
    going: dict[str, set[str]] = {}  # by step, its files that go
    for name in names:
        for step, files in _named(name, steps).items():
            going.setdefault(step, set()).update(files)
    by_name = {group.name: group for group in groups or all_groups()}
    stale = {name: state.stale for name, state in steps.items() if state.stale}
    for name in _resting_on(going, steps):
        steps[name] = replace(steps[name], on_withdrawn=True)
        stale[name] = Phrase("it rests on {names}, which was withdrawn", names=", ".join(names))
    for name, files in going.items():
        state = steps[name]
        staying = [file for file in state.files if file.name not in files]
        withdrawn = (*state.withdrawn, *(file for file in state.files if file.name in files))
        steps[name] = StepState(group=state.group, withdrawn=withdrawn, replaced=state.replaced)
        if staying:
            found = _locate(lake, staying, inbox)
            steps[name] = _rebuilt(lake, name, by_name[state.group], steps[name], state, found, settings)
    steps = {name: state for name, state in steps.items() if state.runs or state.withdrawn}
    return publish(lake, mark_stale(steps, stale), Phrase("forget {names}", names=", ".join(names)))


def _named(name: str, steps: dict[str, StepState]) -> dict[str, set[str]]:
    """A step, a matrix or a file. A file's folder may be left out where that leaves no doubt."""
    published = {step: {file.name for file in state.files} for step, state in steps.items() if state.good}
    for step in (name, name.lower(), SUPPLIED_PREFIX + name.lower()):
        if step in published:
            return {step: published[step]}
    held, path = sorted({file for files in published.values() for file in files}), Path(name).as_posix()
    fitting = [file for file in held if f"/{path}".endswith(f"/{file}")]
    fitting = fitting or [file for file in held if path in (PurePosixPath(file).name, PurePosixPath(file).stem)]
    if len(fitting) != 1:
        nearest = fitting or get_close_matches(name, [*(s for s, files in published.items() if files), *held], 1, 0)
        hint = f"; did you mean {' or '.join(nearest)}?" if nearest else ""
        raise UsageError(f"the lake has no one survey year, file or matrix '{name}'{hint}")
    return {step: set(fitting) for step, files in published.items() if fitting[0] in files}


def _resting_on(roots: Collection[str], steps: dict[str, StepState]) -> set[str]:
    reads = {name: {part.step for part in state.good.inputs} for name, state in steps.items() if state.good}
    found = set(roots)
    while more := {name for name, read in reads.items() if read & found} - found:
        found |= more
    return found - set(roots)


def _locate(lake: Lake, files: Sequence[RawFile], inbox: Path | None) -> list[InboxFile]:
    lacking = [file for file in files if lake.fault_of(file)]
    offered = scan_inbox(inbox, lake.root, 0).files if lacking and inbox and inbox.is_dir() else []
    by_hash = {file.sha256: file for file in offered}
    if absent := [file.name for file in lacking if file.sha256 not in by_hash]:
        raise LakeError(
            f"nothing was withdrawn: what stays must be read again, and the lake has no whole copy of "
            f"{', '.join(absent)}. Put that in the inbox, or name it too"
        )
    return [
        replace(by_hash[file.sha256], name=file.name, without=file.without)
        if file in lacking
        else from_lake(lake, file)
        for file in files
    ]


def _rebuilt(
    lake: Lake, name: str, group: Group, after: StepState, before: StepState, files: list[InboxFile], settings: Settings
) -> StepState:
    """The step on the files that stay. If they are no step, as weights alone are not, it goes whole."""
    nothing = Snapshot(lake.root, ())
    step = step_from(group, planning_for(group, lake, nothing, settings, Inbox()), name, files)
    if step is None:
        return after
    run = run_job(make_job(group, step, nothing, before.good, settings.run.duckdb_memory_gb), silent)
    if run.error:
        raise LakeError(f"nothing was withdrawn, since {name} fails without it: {run.error}")
    kept = {file.sha256 for file in before.files if file.kept}
    return replace(after, good=replace(run, files=tuple(replace(f, kept=f.sha256 in kept) for f in run.files)))
