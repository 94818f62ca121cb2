"""Changing a lake: the writer's lock, and the commit of a new version."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version as package_version

from filelock import FileLock, Timeout

from ..common.errors import LakeError
from ..common.phrases import keyed
from . import describe, disk
from .lake import Lake
from .links import linking, sweep_views
from .manifest import FORMAT, Manifest, Part, StepState, parts_of
from .tables import meta


@contextmanager
def writing(lake: Lake, wait_seconds: float = 0) -> Iterator[None]:
    """Be the lake's only writer. The system frees the lock when the process ends, however it ends."""
    if lake.current_version() is None:  # which also refuses a newer format, before anything is touched
        _claim_folder(lake)
    lock = FileLock(lake.root / "write.lock")
    try:
        lock.acquire(timeout=wait_seconds, poll_interval=0.5)
    except Timeout:
        raise LakeError(f"another Karnama process is writing to the lake {lake.root}; try again when it ends") from None
    try:
        disk.make_folder(lake.work)
        shutil.rmtree(lake.work / "scratch", ignore_errors=True)
        yield
    except (OSError, LakeError) as error:
        if disk.is_disk_full(error):
            raise LakeError(
                f"the disk of {lake.root} is full; the lake is whole, so free space and run again"
            ) from error
        raise
    finally:
        lock.release()


def publish(lake: Lake, steps: dict[str, StepState], reason: str) -> Manifest:
    """Make `steps` the next version. The caller holds the lock, and the steps' files are already on the disk."""
    current = lake.current_version()
    previous = lake.manifest(current) if current else None
    manifest = Manifest(
        version=(current or 0) + 1,
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        karnama=package_version("karnama"),
        reason=reason,
        steps=dict(sorted(steps.items())),
        phrases=(previous.phrases if previous else {}) | keyed([reason, *(state.stale for state in steps.values())]),
    )
    for part in parts_of(steps):
        if not lake.holds(part):
            raise LakeError(f"{lake.root / part.path} ({part.step}) is missing or damaged; run `karnama verify`")
    manifest = replace(manifest, meta=_write_meta(lake, manifest, previous))
    folder = lake.version_folder(manifest.version)
    disk.write_bytes(folder / "manifest.json", manifest.to_json().encode())
    # The views are written before the commit and linked after it, so that a full disk cannot come between the two.
    with linking(lake, manifest, [lake.views_file], at_once=[folder / "lake.duckdb"]):
        disk.write_bytes(lake.pointer, json.dumps({"format": FORMAT, "version": manifest.version}).encode())
    sweep_views(lake)
    return manifest


def _claim_folder(lake: Lake) -> None:
    """A lake clears its own folders, so it must not be started among somebody's files."""
    if lake.root.is_file():
        raise LakeError(f"{lake.root} is a file; a lake is a folder")
    disk.make_folder(lake.root)
    names = {path.name for path in lake.root.iterdir()}
    others = sorted(name for name in names if name != "lost+found" and not name.startswith("."))
    if others and lake.marker.name not in names:
        raise LakeError(f"{lake.root} is no lake and holds other files ({others[0]}); name an empty or new folder")
    lake.marker.touch()


def _write_meta(lake: Lake, manifest: Manifest, previous: Manifest | None) -> tuple[Part, ...]:
    from .parquet import from_records, write_part

    steps = manifest.steps
    synthetic = any(part.synthetic for part in parts_of(steps))
    history = _history(lake)
    history.append(_version_row(manifest, previous))
    tables = {
        meta.VERSIONS: history,
        meta.TABLE_STATES: describe.table_rows(steps),
        meta.STEPS: describe.step_rows(steps),
        meta.LINEAGE: describe.lineage_rows(steps),
        meta.PHRASES: describe.phrase_rows(manifest),
    }
    return tuple(
        write_part(lake.root, table.name, from_records(table, rows), step="publish", year=None, synthetic=synthetic)
        for table, rows in tables.items()
    )


def _history(lake: Lake) -> list[describe.Row]:
    """The rows of meta.versions. Where its file is lost, an earlier one and the manifests since tell the same."""
    from pyarrow.parquet import ParquetFile

    since: list[Manifest] = []
    rows, before = [], None
    for manifest in map(lake.manifest, reversed(lake.versions())):
        own = next(part for part in manifest.meta if part.table == meta.VERSIONS.name)
        if not lake.fault_of(own):
            rows, before = ParquetFile(lake.root / own.path).read().to_pylist(), manifest
            break
        since.insert(0, manifest)
    return rows + list(map(_version_row, since, [before, *since]))


def _version_row(manifest: Manifest, previous: Manifest | None) -> describe.Row:
    return {
        "version": manifest.version,
        "created_at": datetime.fromisoformat(manifest.created_at).replace(tzinfo=None),
        "karnama": manifest.karnama,
        "reason": manifest.reason,
        "tables_changed": len(describe.changed_tables(previous.steps if previous else {}, manifest.steps)),
        "steps_failed": sum(state.failed is not None for state in manifest.steps.values()),
        "synthetic": any(part.synthetic for part in parts_of(manifest.steps)),
    }
