"""Changes to a lake other than a refresh: going back, mending its paths, and freeing space."""

import shutil
import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..common.errors import LakeError, UsageError
from ..common.phrases import Phrase
from . import disk
from .lake import Lake
from .links import linking, set_aside, sweep_views
from .manifest import Manifest, Run, parts_of
from .migrate import steps_of
from .publish import publish, writing


def rollback(lake: Lake, version: int) -> Manifest | None:
    """Publish `version`'s tables as a new version, so that history only grows. None if they are the current ones."""
    lake.require_version()
    with writing(lake):
        steps = steps_of(lake, version)
        if steps == steps_of(lake):
            return None
        for part in parts_of(steps):
            if fault := lake.fault_of(part):
                raise LakeError(f"version {version} cannot be restored: {part.path} {fault}")
        return publish(lake, steps, Phrase("rollback to {version}", version=version))


def relink(lake: Lake) -> list[int]:
    """Write every version's DuckDB file again, for the folder that the lake is in now."""
    lake.require_version()
    with writing(lake):
        versions, faults = lake.versions(), []
        for version in versions:
            links = [lake.version_folder(version) / "lake.duckdb", *([lake.views_file] * (version == versions[-1]))]
            try:
                with linking(lake, lake.manifest(version), links):
                    pass
            except LakeError as error:  # damage to one version must not keep the others from being read
                if disk.is_disk_full(error):
                    raise
                faults.append((str(version), error))
        sweep_views(lake)
    if faults:
        raise LakeError(f"all is relinked but version {', '.join(version for version, _ in faults)}: {faults[0][1]}")
    return versions


@dataclass(frozen=True)
class Garbage:
    versions: list[int]
    files: list[Path]  # those versions' own files among them
    size: int


def find_garbage(lake: Lake, keep: int | None = None, pinned: Collection[int] = ()) -> Garbage:
    """What neither the newest `keep` versions, nor the `pinned` ones, nor a refresh that was cut short needs."""
    if keep is not None and keep < 1:
        raise UsageError("the current version is always kept, so --keep must be at least 1")
    current, versions = lake.require_version(), lake.versions()
    kept = {current, *pinned, *(versions[-keep:] if keep else versions)}
    # A manifest that cannot be read raises, since nobody can then tell what it needs.
    manifests = [lake.manifest(version) for version in kept]
    needed = {lake.root / part.path for manifest in manifests for part in manifest.parts}
    needed |= {lake.root / file.path for manifest in manifests for file in manifest.raw_files if file.kept}
    for staged in lake.staged.glob("*.json"):
        with suppress(LakeError):
            needed |= {lake.root / part.path for part in Run.load(staged).parts}
    dropped = [version for version in versions if version not in kept]
    files = {*lake.root.glob("data/*/*.parquet"), *lake.root.glob("raw/*/*")} - needed
    files |= {path for version in dropped for path in lake.version_folder(version).iterdir() if path.is_file()}
    files |= set(lake.root.rglob(f".*{disk.PARTIAL}*"))
    # What a killed query spilled. A query that runs now has touched its files today.
    files |= {path for path in lake.work.glob("spill-*/*") if path.stat().st_mtime < time.time() - 86_400}
    return Garbage(dropped, sorted(files), sum(path.lstat().st_size for path in files))


def remove_garbage(lake: Lake, garbage: Garbage) -> None:
    """The caller has held the lock since finding it. Versions go first, so that no kill leaves one without data."""
    for version in garbage.versions:
        (lake.version_folder(version) / "manifest.json").unlink()
        set_aside(lake, lake.version_folder(version) / "lake.duckdb")
        shutil.rmtree(lake.version_folder(version))
    for path in garbage.files:
        path.unlink(missing_ok=True)
    for folder in (*lake.root.glob("raw/*"), *lake.work.glob("spill-*")):
        with suppress(OSError):
            folder.rmdir()  # if it is empty
    sweep_views(lake)
