"""Listing the inbox: which files are data, which are still arriving, and what each holds byte for byte."""

import json
import os
import time
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..common.errors import DataError, UsageError
from ..data_lake.disk import sha256_of
from ..data_lake.lake import Lake
from ..data_lake.manifest import RawFile
from ..data_lake.raw import RESTORED
from ..readers import passed_over
from .step import InboxFile

Stamp = tuple[int, int]  # size and time of the last change


@dataclass
class Inbox:
    files: list[InboxFile] = field(default_factory=list)
    arriving: list[str] = field(default_factory=list)  # names of files that wait for the next refresh
    notes: list[str] = field(default_factory=list)
    unreadable: dict[str, str] = field(default_factory=dict)  # name to message


def stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def require_inbox(root: Path) -> None:
    if not root.is_dir():
        raise UsageError(f"there is no inbox folder at {root}; name one with --inbox, or make one with `karnama init`")


def scan_inbox(root: Path, lake: Path, settle_seconds: float) -> Inbox:
    require_inbox(root)
    root = root.resolve()
    inbox = Inbox()
    paths = _walk(root, lake, inbox)
    stamps = {name: stamp(path) for name, path in paths.items()}
    arriving = _still_arriving(paths, stamps, settle_seconds)
    inbox.notes += [f"{name}: still being copied, so it waits for the next refresh" for name in arriving]
    # Half of a folder of tables must not pass for a whole survey year.
    held = {_release(name) for name in arriving}
    restored = _restored(root)
    for name, path in paths.items():
        if _release(name) in held:
            inbox.arriving.append(name)
            continue
        try:
            size, sha256, synthetic = path.stat().st_size, sha256_of(path), _is_synthetic(name, path)
        except OSError as error:
            inbox.unreadable[name] = f"{name}: cannot be read: {error.strerror}"
            continue
        file = InboxFile(path=path, name=name, sha256=sha256, size=size, synthetic=synthetic, stamp=stamps[name])
        inbox.files.append(replace(file, **restored.get((name, sha256), {})))
    return inbox


def from_lake(lake: Lake, file: RawFile) -> InboxFile:
    path = lake.root / file.path
    return InboxFile(
        path=path,
        name=file.name,
        sha256=file.sha256,
        size=file.size,
        synthetic=_is_synthetic(file.name, path if path.is_file() else None),
        stamp=stamp(path),
        departed=True,
        without=file.without,
    )


def _restored(root: Path) -> dict[tuple[str, str], dict[str, Any]]:
    """What `karnama restore-inbox` noted of files that newer ones replace in part. An edit makes such a file whole."""
    if not (path := root / RESTORED).is_file():
        return {}
    try:
        return {
            (file["path"], file["sha256"]): {"name": file["name"]} | {k: tuple(file[k]) for k in ("without", "not_for")}
            for file in json.loads(path.read_bytes())
        }
    except (ValueError, KeyError, TypeError):
        raise DataError(f"{path} is damaged; run `karnama restore-inbox` again") from None


def _walk(root: Path, lake: Path, inbox: Inbox) -> dict[str, Path]:
    def name_of(path: Path) -> str:
        # A name in a legacy code page must still fit in JSON and Parquet.
        return os.fsencode(path.relative_to(root).as_posix()).decode(errors="backslashreplace")

    def unreadable(error: OSError) -> None:
        name = name_of(Path(error.filename))
        inbox.unreadable[name] = f"{name}: cannot be read: {error.strerror}"

    paths, seen = {}, {lake, root}
    for folder, subfolders, files in os.walk(root, followlinks=True, onerror=unreadable):
        kept = []
        for subfolder in sorted(subfolders):
            real = Path(folder, subfolder).resolve()
            if real not in seen and not subfolder.startswith((".", "__MACOSX")):
                seen.add(real)
                kept.append(subfolder)
        subfolders[:] = kept
        for path in (Path(folder, file) for file in sorted(files) if file != RESTORED):
            special = "not a regular file" if path.exists() and not path.is_file() else None
            if why := passed_over(path) or special:
                inbox.notes.append(f"{name_of(path)}: passed over: {why}")
            else:
                paths[name_of(path)] = path
    return paths


def _release(name: str) -> str:
    """heis/1390 for heis/1390/U90P1.csv; the file itself if it lies directly in heis/."""
    return "/".join(name.split("/")[:2])


def _still_arriving(paths: dict[str, Path], stamps: dict[str, Stamp | None], settle_seconds: float) -> list[str]:
    """Files that change while we wait for the newest to come of age, or that a program has open for writing."""
    ages = [time.time() - changed[1] / 1e9 for changed in stamps.values() if changed]
    time.sleep(max(0, min(settle_seconds, settle_seconds - min(ages, default=settle_seconds))))
    being_written = _open_for_writing()
    return [name for name, path in paths.items() if stamp(path) != stamps[name] or str(path.resolve()) in being_written]


def _open_for_writing() -> set[str]:
    """A stalled copy changes nothing while we watch. Linux shows it all the same; elsewhere this is empty."""
    found = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in (process / "fd").iterdir():
                with suppress(OSError):
                    if link.lstat().st_mode & 0o200:
                        found.add(str(link.readlink()))
    return found


def _is_synthetic(name: str, path: Path | None) -> bool:
    names = [name]
    if path:
        with suppress(zipfile.BadZipFile, ValueError, NotImplementedError), zipfile.ZipFile(path) as archive:
            names += archive.namelist()
    return any("synthetic" in text.lower() for text in names)
