"""Planning the steps that read raw files, on the inbox and on the files that the lake accepted before."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ..common.phrases import Phrase
from ..data_lake.lake import Lake
from ..data_lake.manifest import RawFile, StepState
from ..tasks.inbox import Inbox, from_lake
from ..tasks.remember import MissingFileError
from ..tasks.step import Group, InboxFile, Planning, Skip, Step


def plan_raw(group: Group, planning: Planning, lake: Lake, states: Mapping[str, StepState]) -> Iterator[Step | Skip]:
    """`planning.files` is the inbox. A step whose tables came from files is always among those given."""
    in_inbox = {file.name for file in planning.files}
    held = {file.name: file for state in states.values() for file in state.files}
    departed = [from_lake(lake, replace(file, without=())) for name, file in held.items() if name not in in_inbox]
    try:
        planned = plan_on(group, planning, [*planning.files, *departed])
    except MissingFileError:
        whole = [file for file in departed if not lake.fault_of(held[file.name])]
        planned = plan_on(group, planning, [*planning.files, *whole])
    names = {item.name for item in planned}
    unplanned = [Skip(name, "") for name, state in states.items() if state.files and name not in names]
    for item in (*planned, *unplanned):
        state = states.get(item.name, StepState(group=group.name))
        offered = item.files if isinstance(item, Step) else ()
        if offered or state.files:
            yield from _on_its_own_files(group, planning, lake, item, offered, state)
        else:
            yield item


def plan_on(group: Group, planning: Planning, files: Iterable[InboxFile]) -> list[Step | Skip]:
    return list(group.plan(replace(planning, files=tuple(sorted(files, key=lambda file: file.name)))))


def step_from(group: Group, planning: Planning, name: str, files: Iterable[InboxFile]) -> Step | None:
    """The step `name`, if these files give it."""
    return next((s for s in plan_on(group, planning, files) if s.name == name and isinstance(s, Step)), None)


def to_put_back(names: Iterable[str]) -> str:
    listed = sorted(names)
    some = ", ".join(listed[:3])
    return Phrase(
        "{files} back in the inbox, as the lake has no whole copy; `karnama forget` withdraws the data instead",
        files=Phrase("{some} and {more} more", some=some, more=len(listed) - 3) if listed[3:] else some,
    )


def tidy(steps: Mapping[str, StepState], inbox: Inbox) -> tuple[dict[str, StepState], list[str]]:
    """Remember a file that a step let go only while it could be taken again. Gives notes on the withdrawn ones."""
    held = [file for state in steps.values() for file in state.files]
    tidied, notes = {}, []
    for name, state in steps.items():
        withdrawn, replaced = (
            tuple({_identity(file): file for file in files if not _among(file, state.files)}.values())
            for files in (state.withdrawn, state.replaced)
        )
        if waiting := [
            f for f in withdrawn if _among(f, inbox.files) or f.name in (*inbox.arriving, *inbox.unreadable)
        ]:
            notes.append(
                f"{waiting[0].name}{' and others' if waiting[1:] else ''}: withdrawn from {name}, so not read for it. "
                "To take it again, move it out of the inbox for one refresh, or roll back"
            )
        withdrawn = tuple(file for file in withdrawn if file in waiting or _among(file, held))
        if state.runs or withdrawn:
            tidied[name] = replace(state, withdrawn=withdrawn, replaced=tuple(f for f in replaced if _among(f, held)))
    return tidied, notes


def refused_revisions(steps: Mapping[str, StepState], inbox: Inbox) -> dict[str, str]:
    """Why each step is stale that still has a file's old content, when it ought to have the new."""
    settled = {_identity(file) for state in steps.values() for file in (*state.files, *state.withdrawn)}
    refused = {*inbox.unreadable, *(file.name for file in inbox.files if _identity(file) not in settled)}
    # One name may give survey year after survey year, but a macro file that keeps its name is a revision.
    revised = [file for file in inbox.files if file.folder == "macro"]
    outdated: dict[str, str] = {
        name: Phrase(
            "it has the old {file}, and the one in the inbox holds other tables; `karnama forget {name}` drops the old",
            file=file.name,
            name=file.name if state.files[1:] else name,
        )
        for name, state in steps.items()
        for file in state.files
        if any(new.name == file.name and new.sha256 != file.sha256 for new in revised)
    }
    return outdated | {
        name: Phrase("it has the old {file}, since the one in the inbox was not accepted", file=file.name)
        for name, state in steps.items()
        for file in state.files
        if file.name in refused or file.name.startswith(tuple(f"{folder}/" for folder in inbox.unreadable))
    }


def _on_its_own_files(
    group: Group, planning: Planning, lake: Lake, item: Step | Skip, offered: Sequence[InboxFile], state: StepState
) -> Iterator[Step | Skip]:
    name, held = item.name, {file.name: file for file in state.files}
    offered = [file for file in offered if name not in file.not_for]
    present = [replace(file, arrived=not _among(file, state.files)) for file in offered if not file.departed]
    allowed = [file for file in present if not _among(file, state.withdrawn)]
    # A new release of a withdrawn year or matrix brings it back, with the weights or the mapping that it had.
    if not (state.withdrawn and not state.good and group.replaced and step_from(group, planning, name, allowed)):
        present = allowed
    departed = [from_lake(lake, file) for file in state.files if file.name not in {f.name for f in present}]
    let_go = (*state.withdrawn, *state.replaced)
    departed += [f for f in offered if f.departed and f.name not in held and not _among(f, let_go)]
    if not all(file.synthetic for file in departed):  # an example is no new release of real data
        present = [replace(file, arrived=False) if file.synthetic else file for file in present]
    try:
        departed = _still_standing(group, planning, present, departed, held)
        files = present + departed
        same = isinstance(item, Step) and {_identity(f) for f in files} == {_identity(f) for f in item.files}
        if isinstance(item, Step) and same:
            by_name = {file.name: file for file in files}
            step = replace(item, files=tuple(by_name[file.name] for file in item.files))
        else:
            step = step_from(group, planning, name, files)
    except MissingFileError:
        yield Skip(name, to_put_back(f.name for f in state.files if _among(f, departed) and lake.fault_of(f)))
        return
    # Rows must not go merely because a file that gave them is no longer understood.
    if unread := [file.name for file in files if _among(file, state.files) and not (step and _among(file, step.files))]:
        yield Skip(
            name, Phrase("{file} to be read as before; `karnama forget` withdraws the data instead", file=unread[0])
        )
    elif step:
        yield step
    elif state.good:
        yield Skip(name, Phrase("all of its files; `karnama forget` withdraws the data instead"))


def _still_standing(
    group: Group, planning: Planning, present: list[InboxFile], departed: list[InboxFile], held: Collection[str]
) -> list[InboxFile]:
    """The files that have left the inbox, less those that were only renamed or that a new release replaces."""
    departed = [file for file in departed if file.sha256 not in {other.sha256 for other in present if other.arrived}]
    if present and not any(file.synthetic for file in present):  # an example must not outlive real data
        departed = [file for file in departed if not file.synthetic]
    arrived = [file for file in present if file.arrived]
    if not (departed and arrived and group.replaced):
        return departed
    try:
        replaced = set(group.replaced(planning, departed, arrived))
    except MissingFileError:
        if any(file.name in held for file in present):
            raise
        return []  # nothing of the old release is left in the inbox, so the new one is all of it
    return [file for file in departed if file not in replaced]


def _identity(file: InboxFile | RawFile) -> tuple[str, str]:
    return file.name, file.sha256


def _among(file: InboxFile | RawFile, others: Iterable[InboxFile | RawFile]) -> bool:
    return _identity(file) in map(_identity, others)
