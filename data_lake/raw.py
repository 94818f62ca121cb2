"""The lake's copies of the raw files that it accepted, and writing them out again as an inbox."""

import json
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ..common.errors import LakeError, UsageError
from . import disk
from .lake import Lake
from .manifest import RawFile, StepState
from .migrate import steps_of

# In a restored inbox, and only where the files alone would not give the version's tables.
RESTORED = ".karnama-restored.json"


def keep_raw_files(
    lake: Lake, steps: dict[str, StepState], sources: Mapping[str, Path] | None, thorough: bool = False
) -> dict[str, StepState]:
    """Copy in what the lake lacks, from `sources` by hash; with None, give all copies up to `gc`.

    `thorough` also finds a copy whose bytes have changed.
    """

    def kept(file: RawFile) -> RawFile:
        if sources is None:
            return replace(file, kept=False)
        whole = lake.holds(file) and not (thorough and lake.fault_of(file))
        if not whole and file.sha256 in sources:
            whole = copy_checked(sources[file.sha256], lake.root / file.path, file.sha256)
        return replace(file, kept=whole or file.kept)

    return {
        name: replace(state, good=replace(state.good, files=tuple(map(kept, state.good.files))))
        if state.good
        else state
        for name, state in steps.items()
    }


def restore_inbox(lake: Lake, folder: Path, version: int | None = None) -> tuple[list[str], list[str]]:
    """Write the files behind a version into a new folder. Gives their paths there, and why others are not there."""
    steps = steps_of(lake, version)
    if folder.is_file() or (folder.is_dir() and any(folder.iterdir())):
        raise UsageError(f"{folder} is not empty; name a new folder, so that no file of yours is replaced or mixed in")
    held = [file for state in steps.values() for file in state.files]
    written, faults, notes = [], [], []
    for (name, sha256), file in {(file.name, file.sha256): file for file in held}.items():
        path = PurePosixPath(name)
        if path.is_absolute() or ".." in path.parts:
            raise LakeError(f"the lake lists a raw file as {name}, which no inbox can hold")
        if name in written:  # one name gave several years in turn
            path = path.parent / f"also-{sha256[:8]}" / path.name
        if not copy_checked(lake.root / file.path, folder / path, sha256):
            faults.append(f"{name}: " + (f"its copy {lake.fault_of(file)}" if file.kept else "the lake kept no copy"))
            continue
        written.append(str(path))
        without = sorted({part for same in held if (same.name, same.sha256) == (name, sha256) for part in same.without})
        not_for = [
            step
            for step, state in steps.items()
            if (name, sha256) in {(gone.name, gone.sha256) for gone in (*state.withdrawn, *state.replaced)}
        ]
        if without or not_for or str(path) != name:
            notes.append({"path": str(path), "sha256": sha256, "name": name, "without": without, "not_for": not_for})
    disk.make_folder(folder)
    if notes:
        disk.write_bytes(folder / RESTORED, json.dumps(notes, indent=1).encode())
    return written, faults


def copy_checked(source: Path, target: Path, sha256: str) -> bool:
    """False, and nothing is written, if `source` is gone or no longer has that hash."""
    try:
        with disk.replacing(target) as partial:
            shutil.copyfile(source, partial)
            if disk.sha256_of(partial) != sha256:
                raise FileNotFoundError(source)
    except FileNotFoundError:
        return False
    return True
