"""A planned step tied to its inputs: all that a worker needs, as paths and values."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..data_lake.lake import Lake
from ..data_lake.manifest import RawFile, Run
from ..data_lake.snapshot import Snapshot
from ..data_lake.tables import declared_tables
from .fingerprint import as_json, code_digest, digest, package_versions
from .inbox import Inbox, Stamp
from .step import Group, Read, Step


@dataclass(frozen=True, kw_only=True)
class Job:
    group: str
    writes: tuple[str, ...]
    step: Step
    lake: Path
    record: Run  # what goes in; the worker adds what comes out
    previous: Run | None  # the step's published run
    stamps: tuple[Stamp | None, ...]  # of `step.files`, when they were hashed

    @property
    def name(self) -> str:
        return self.step.name

    @property
    def staged(self) -> Path:
        """Where the finished run waits for the commit, so that a killed refresh loses no finished work."""
        key = digest(self.record.fingerprint, self.previous and self.previous.fingerprint)
        return Lake(self.lake).staged / f"{key}.json"

    def failure(self, error: str, *, repeatable: bool = False) -> Run:
        return replace(self.record, error=error, repeatable=repeatable)


def code_behind(step: Step, writes: tuple[str, ...]) -> str:
    declarations = [declared_tables()[name] for name in writes]
    return digest(code_digest(step.run.__module__), code_digest("karnama.expectations.gate"), declarations)


def make_job(group: Group, step: Step, lake: Snapshot, previous: Run | None, inbox: Inbox) -> Job:
    reads = [Read(read) if isinstance(read, str) else read for read in step.reads]
    if undeclared := {read.table for read in reads} - set(group.reads):
        raise ValueError(f"step {step.name} reads {sorted(undeclared)}, which its group does not declare")
    selected = (part for read in reads for part in lake.select(read.table, read.years, read.steps))
    inputs = tuple(dict.fromkeys(part for part in selected if part.step != step.name))
    files = tuple(RawFile(name=file.name, sha256=file.sha256, size=file.size) for file in step.files)
    code = code_behind(step, group.writes)
    record = Run(
        fingerprint="",
        files=files,
        reads=tuple(as_json(reads)),
        inputs=inputs,
        settings=as_json(dict(step.args)),
        code=code,
        packages=package_versions(),
    )
    # Order is left to count: a user may list scenarios or indicators in the order that they should be used.
    fingerprint = digest(step.name, step.year, step.run.__name__, files, reads, inputs, repr(record.settings), code)
    return Job(
        group=group.name,
        writes=group.writes,
        step=step,
        lake=lake.root,
        record=replace(record, fingerprint=fingerprint),
        previous=previous,
        stamps=tuple(inbox.stamps[file.name] for file in step.files),
    )
