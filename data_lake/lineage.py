"""Following a published table back through the steps behind it, and telling why two versions of a step differ."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from ..common.phrases import Phrase
from .describe import Row, origins
from .lake import Lake
from .manifest import Manifest, Part, Run
from .migrate import steps_of


class History:
    """The runs behind one version. A stale step rests on a run that only an earlier version lists."""

    def __init__(self, lake: Lake, version: int | None = None) -> None:
        self._load = cache(lambda n: replace(lake.manifest(n), steps=steps_of(lake, n)))
        self.manifest: Manifest = self._load(version)
        self._earlier = [n for n in reversed(lake.versions()) if n < self.manifest.version]

    def run_of(self, step: str) -> Run | None:
        state = self.manifest.steps.get(step)
        return state.good if state else None

    def producer(self, part: Part) -> Run | None:
        """None if only versions that were since removed list it."""
        if (run := self.run_of(part.step)) and part in run.outputs:
            return run
        states = (self._load(version).steps.get(part.step) for version in self._earlier)
        return next((state.good for state in states if state and state.good and part in state.good.outputs), None)


def trace(history: History, table: str) -> Iterator[Row]:
    """All that went into `table`, breadth first. Depth 0 is the steps that wrote it."""
    parts = [part for part in history.manifest.parts if part.table == table]
    seen: set[tuple[str, str | None]] = set()
    depth = 0
    while parts:
        behind: list[Part] = []
        for part in parts:
            run = history.producer(part)
            if (key := (part.step, run and run.fingerprint)) in seen:
                continue
            seen.add(key)
            unknown = {"kind": "unknown", "name": "its version was removed", "from_step": None, "value": None}
            for origin in origins(run) if run else [unknown]:
                yield {"depth": depth, "step": part.step} | origin
            behind += run.inputs if run else ()
        parts, depth = list(dict.fromkeys(behind)), depth + 1


class Causes:
    """The raw files, settings and code whose change reaches a step, between two versions."""

    def __init__(self, before: History, after: History) -> None:
        self.before, self.after = before, after
        self._known: dict[tuple[str, str | None, str | None], list[str]] = {}

    def of_step(self, step: str) -> list[str]:
        return self._between(step, self.before.run_of(step), self.after.run_of(step))

    def _between(self, step: str, old: Run | None, new: Run | None) -> list[str]:
        key = (step, old and old.fingerprint, new and new.fingerprint)
        if key not in self._known:
            self._known[key] = []  # guards against a loop
            found = [*_own_causes(old, new), *self._upstream(old, new)]
            self._known[key] = list(dict.fromkeys(found)) or [
                Phrase("step {step} {verb}", step=step, verb=_verb(old, new))
            ]
        return self._known[key]

    def _upstream(self, old: Run | None, new: Run | None) -> Iterator[str]:
        then, now = set(old.inputs if old else ()), set(new.inputs if new else ())
        changed = then ^ now
        if not (old and new):  # a new step reads old tables too, and those are no cause of it
            changed -= set(self.before.manifest.parts) & set(self.after.manifest.parts)
        unchanged = []
        for step in sorted({part.step for part in changed}):
            runs = [
                next((history.producer(part) for part in parts if part.step == step), history.run_of(step))
                for history, parts in ((self.before, then), (self.after, now))
            ]
            if runs[0] != runs[1]:
                yield from self._between(step, *runs)
            else:  # the step is as it was, and only came to be read, or ceased to be
                unchanged.append(step)
        if unchanged and len(unchanged) == len({part.step for part in changed}):
            for step in unchanged:
                if any(part.step == step for part in now):
                    yield Phrase("it now reads {step}", step=step)
                else:
                    yield Phrase("it no longer reads {step}", step=step)


def _own_causes(old: Run | None, new: Run | None) -> Iterator[str]:
    then, now = ({(o["kind"], o["name"]): o["value"] for o in origins(run)} if run else {} for run in (old, new))
    for kind, name in sorted(then.keys() | now.keys()):
        was, is_now = then.get((kind, name)), now.get((kind, name))
        if was == is_now or kind == "table":
            continue
        if kind == "file":
            yield Phrase("file {file} {verb}", file=name, verb=_verb(was, is_now))
        elif old and new and (old.code == new.code or (was and is_now)):  # an upgrade adds settings that nobody set
            unset = json.dumps(None)
            change = {"name": name.removeprefix("settings."), "old": was or unset, "new": is_now or unset}
            if kind == "code":
                yield Phrase("Karnama's code changed")
            elif name.startswith("layout."):  # mostly Karnama's own, and nothing that the user set
                yield Phrase("survey {name}: {old} -> {new}", **change)
            elif kind == "setting":
                yield Phrase("setting {name}: {old} -> {new}", **change)
            else:
                yield Phrase("package {name}: {old} -> {new}", **change)


def _verb(old: object, new: object) -> str:
    return Phrase("changed") if old and new else Phrase("added") if new else Phrase("removed")
