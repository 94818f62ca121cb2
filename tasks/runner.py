"""Running one job: call the step, put its tables through the gate, and stage them in the lake."""

from __future__ import annotations

import json
import platform
import shutil
import tempfile
import traceback
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.errors import DataError, KarnamaError, LakeError, ModelError, SetupError
from ..common.findings import Finding
from ..common.phrases import keyed
from ..common.progress import Progress
from ..data_lake import disk, sql
from ..data_lake.lake import Lake
from ..data_lake.manifest import RawFile, Run
from ..data_lake.snapshot import Snapshot
from ..data_lake.tables import declared_tables, meta
from .fingerprint import package_versions
from .inbox import stamp
from .job import Job, code_behind
from .loading import load_code
from .step import Context

if TYPE_CHECKING:
    import pyarrow as pa


def run_job(job: Job, progress: Progress) -> Run:
    """Bad input comes back as a Run with an error. An OSError is raised, since it may pass on another try."""
    _require_same_world(job)
    job = replace(job, record=replace(job.record, packages=package_versions()))
    limit = sql.MEMORY_GB.set(job.memory_gb)
    try:
        run = _run(job, progress)
    except Exception as error:
        if isinstance(error, OSError) or disk.is_disk_full(error):
            raise
        run = refuse(job, error)
    finally:
        sql.MEMORY_GB.reset(limit)
    for file in job.step.files:
        if stamp(file.path) != file.stamp:
            return refuse(job, KarnamaError(f"{file.name} changed while it was read; the next refresh will take it"))
    if not run.error or run.repeatable:
        disk.write_bytes(job.staged, json.dumps(asdict(run)).encode())
    return run


def refuse(job: Job, error: BaseException) -> Run:
    """Record why a job failed. Only the fault of an input is expected to happen again."""
    message = explain(error, job.lake, job.record.fingerprint[:16])
    finding = Finding(check="step_completes", severity="blocking", passed=False, message=message)
    failure = job.failure(message, repeatable=isinstance(error, DataError | ModelError))
    return _with_checks(job, failure, [finding], _is_synthetic(job))


def explain(error: BaseException, lake: Path, log_name: str) -> str:
    """One line for the user. The traceback of what nobody foresaw goes to a file."""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError | KarnamaError):
        return str(error)
    log = f"work/logs/{log_name}.txt"
    disk.write_bytes(lake / log, "".join(traceback.format_exception(error)).encode(errors="replace"))
    return f"unexpected {type(error).__name__}: {error} (the details are in {log} in the lake)"


def staged_run(job: Job) -> Run | None:
    """The outcome of this very job in a refresh that never reached its commit."""
    try:
        run = Run.load(job.staged)
    except LakeError:
        return None
    return None if any(Lake(job.lake).fault_of(part) for part in run.parts) else run


def failed_checks(lake: Path, run: Run) -> list[tuple[str, str]]:
    """The severity and message of each check that a run did not pass, blocking ones first."""
    from pyarrow.parquet import ParquetFile

    rows = ParquetFile(lake / run.checks.path).read().to_pylist() if run.checks else []
    return sorted(((row["severity"], row["message"]) for row in rows if not row["passed"]), key=lambda row: row[0])


def _require_same_world(job: Job) -> None:
    """A worker on another machine must see the same files and run the same code, or lineage would be wrong."""
    if unseen := [path for path in (job.lake / "work", *(f.path for f in job.step.files)) if not path.exists()]:
        raise SetupError(f"{unseen[0]} is not there on {platform.node()}; every worker needs it at that same path")
    if code_behind(job.step.run.__module__, job.writes) != job.record.code:
        raise SetupError(f"the worker on {platform.node()} has another release of Karnama than the flow; upgrade it")


def _run(job: Job, progress: Progress) -> Run:
    load_code("karnama.expectations.gate", job.step.run.__module__)
    from ..data_lake.parquet import conform, write_part
    from ..expectations.gate import check_tables

    copies = [raw for raw, file in zip(job.record.files, job.step.files, strict=True) if file.departed]
    for part in (*job.record.inputs, *copies):
        if fault := Lake(job.lake).fault_of(part):
            first = f"put {part.name} back in the inbox and " if isinstance(part, RawFile) else ""
            raise LakeError(f"{part.path} in the lake {fault}; restore it, or {first}run `karnama refresh --force`")
    previous = Snapshot(job.lake, job.previous.outputs if job.previous else ())
    checkpoints = job.lake / "work" / "checkpoints" / job.record.fingerprint
    for folder in (checkpoints, job.lake / "work" / "scratch"):
        folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=job.lake / "work" / "scratch") as scratch:
        context = Context(
            lake=Snapshot(job.lake, job.record.inputs, frozenset(read["table"] for read in job.record.reads)),
            previous=previous,
            files=job.step.files,
            scratch=Path(scratch),
            checkpoints=checkpoints,
            progress=progress,
        )
        output = job.step.run(context, **job.step.args)
    if undeclared := set(output.tables) - set(job.writes):
        raise ValueError(f"it wrote {sorted(undeclared)}, which its group does not declare")

    tables: dict[str, pa.Table] = {name: conform(declared_tables()[name], rows) for name, rows in output.tables.items()}
    findings = [*output.findings, *check_tables(tables, previous)]
    if not job.step.files:  # a revision warns where it enters the lake, not again in each table that follows
        findings = [replace(f, severity="note", passed=True) if f.check == "revision" else f for f in findings]
    synthetic = _is_synthetic(job)
    if blocking := [finding.message for finding in findings if finding.blocks]:
        files = job.step.files
        named = (
            f"{files[0].name}{' and others' if files[1:] else ''}: "
            if files and files[0].name not in blocking[0]
            else ""
        )
        more = f" (and {len(blocking) - 1} more in meta.checks)" if blocking[1:] else ""
        return _with_checks(job, job.failure(named + blocking[0] + more, repeatable=True), findings, synthetic)
    outputs = tuple(
        write_part(job.lake, name, rows, step=job.name, year=job.step.year, synthetic=synthetic)
        for name, rows in sorted(tables.items())
    )
    shutil.rmtree(checkpoints, ignore_errors=True)
    run = replace(job.success(outputs, output.without), phrases=keyed(_texts(tables)))
    return _with_checks(job, run, findings, synthetic)


def _texts(tables: Mapping[str, pa.Table]) -> Iterator[str | None]:
    """Microdata hold codes, and no sentences."""
    for name, rows in tables.items():
        table = declared_tables()[name]
        for column in table.columns:
            if column.type == "string" and not table.microdata:
                yield from rows[column.name].unique().to_pylist()


def _is_synthetic(job: Job) -> bool:
    return any(source.synthetic for source in (*job.step.files, *job.record.inputs))


def _with_checks(job: Job, run: Run, findings: Sequence[Finding], synthetic: bool) -> Run:
    from ..data_lake.parquet import from_records, write_part

    records = [
        {
            "step": job.name,
            "year": job.step.year,
            "published": run.error is None,
            "table_name": finding.table,
            "column_name": finding.column,
            "check_name": finding.check,
            "severity": finding.severity,
            "passed": bool(finding.passed),
            "rows_affected": finding.rows_affected,
            "message": finding.message,
            "effect_pct": finding.effect_pct,
        }
        | _keyed_message(finding.message)
        for finding in findings
    ]
    rows = from_records(meta.CHECKS, records)
    checks = write_part(job.lake, meta.CHECKS.name, rows, step=job.name, year=job.step.year, synthetic=synthetic)
    return replace(run, checks=checks, warnings=sum(finding.warns for finding in findings))


def _keyed_message(message: str) -> dict[str, str]:
    """Words that are no phrase, such as an error's, are the one value of a key that has nothing else."""
    key, values = keyed([message]).get(message, ["{text}", {"text": message}])
    return {"message_key": key, "message_values": json.dumps(values, ensure_ascii=False)}
