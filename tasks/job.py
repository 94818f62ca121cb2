"""A planned step tied to its inputs: all that a worker needs, as paths and values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ..common.source import code_digest
from ..data_lake.lake import Lake
from ..data_lake.manifest import Part, RawFile, Run
from ..data_lake.snapshot import Snapshot
from ..data_lake.tables import declared_tables
from .fingerprint import as_json, digest, package_versions
from .step import Group, Read, Step


@dataclass(frozen=True, kw_only=True)
class Job:
    group: str
    writes: tuple[str, ...]
    step: Step
    lake: Path
    record: Run  # what goes in; the worker adds what comes out
    previous: Run | None  # the step's published run
    basis: str  # the hash of all that goes in but the raw files
    memory_gb: float

    @property
    def name(self) -> str:
        return self.step.name

    @property
    def staged(self) -> Path:
        """Where the finished run waits for the commit, so that a killed refresh loses no finished work."""
        key = digest(self.record.fingerprint, self.previous and self.previous.fingerprint)
        return Lake(self.lake).staged / f"{key}.json"

    def fingerprint_on(self, files: Iterable[RawFile]) -> str:
        """A published run's fingerprint. It does not tell where the files lie, so their leaving reruns nothing."""
        return digest(self.basis, sorted((file.name, file.sha256, file.without) for file in files))

    def would_repeat(self, run: Run | None) -> bool:
        """Whether running could only give `run` again, whose files are all there."""
        if run is None or not all(map(Lake(self.lake).holds, run.parts)):
            return False
        if run.error:
            return run.repeatable and run.fingerprint == self.record.fingerprint
        return run.fingerprint == self.fingerprint_on(self.record.files)

    @property
    def absent_files(self) -> list[str]:
        """The raw files that are neither in the inbox nor in the lake."""
        return [file.name for file in self.step.files if file.departed and (file.stamp or (None,))[0] != file.size]

    def success(self, outputs: tuple[Part, ...], without: Mapping[str, tuple[str, ...] | None]) -> Run:
        left_out = {file.name: without.get(file.name, file.without) for file in self.record.files}
        files = tuple(replace(f, without=parts) for f in self.record.files if (parts := left_out[f.name]) is not None)
        return replace(self.record, fingerprint=self.fingerprint_on(files), files=files, outputs=outputs)

    def failure(self, error: str, *, repeatable: bool = False) -> Run:
        return replace(self.record, error=error, repeatable=repeatable)


@cache
def code_behind(module: str, writes: tuple[str, ...]) -> str:
    declarations = [declared_tables()[name] for name in writes]
    modules = (module, "karnama.expectations.gate", "karnama.data_lake.parquet")
    return digest([code_digest(name) for name in modules], declarations)


def make_job(group: Group, step: Step, lake: Snapshot, previous: Run | None, memory_gb: float) -> Job:
    reads = [Read(read) if isinstance(read, str) else read for read in step.reads]
    if undeclared := {read.table for read in reads} - set(group.reads):
        raise ValueError(f"step {step.name} reads {sorted(undeclared)}, which its group does not declare")
    selected = (part for read in reads for part in lake.select(read.table, read.years, read.steps))
    inputs = tuple(dict.fromkeys(part for part in selected if part.step != step.name))
    files = tuple(
        RawFile(name=file.name, sha256=file.sha256, size=file.size, without=file.without) for file in step.files
    )
    code, args = code_behind(step.run.__module__, group.writes), as_json(dict(step.args))
    # Order is left to count: a user may list scenarios or indicators in the order that they should be used.
    basis = digest(step.name, step.year, step.run.__name__, reads, inputs, repr(args), code)
    record = Run(
        # A file may be refused beside another, and pass once that one has left the inbox.
        fingerprint=digest(basis, files, [file.departed for file in step.files]),
        files=files,
        reads=tuple(as_json(reads)),
        inputs=inputs,
        settings={name: value for name, value in args.items() if name not in step.found},
        code=code,
        packages=package_versions(),
    )
    return Job(
        group=group.name,
        writes=group.writes,
        step=step,
        lake=lake.root,
        record=record,
        previous=previous,
        basis=basis,
        memory_gb=memory_gb,
    )
