"""Each lake.duckdb is a link to a file of its own in views/, which is never replaced.

Many clients open a file for writing, and DuckDB keeps their changes in a log beside it. Were the file replaced in
place, the log would be replayed on the next version, and what they saved would be lost. As it is, both stay with the
old file. A file's name starts with its hash as written, so one that somebody has changed is known and is kept.
"""

import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from . import disk
from .lake import Lake
from .manifest import Manifest
from .views import open_for_writing, tables_in, views_file_shows, write_views_file

_HASH_LENGTH = 16


@contextmanager
def linking(lake: Lake, manifest: Manifest, links: Sequence[Path], at_once: Sequence[Path] = ()) -> Iterator[None]:
    """Point `links` at new views of `manifest` when the block ends, which takes no more space; `at_once` before it."""
    disk.make_folder(lake.root / "views")
    written = lake.root / "views" / f".{uuid.uuid4().hex}{disk.PARTIAL}"
    with ExitStack() as later:
        later.callback(written.unlink, missing_ok=True)
        with lake.reading(manifest.parts):
            write_views_file(written, lake.root, manifest)
        for link in at_once:
            with _new_link(lake, link, written):
                pass
        for link in links:
            later.enter_context(_new_link(lake, link, written))
        yield


def update_views_file(lake: Lake) -> None:
    """Make lake.duckdb show the current version again: after a move, a crash just past the commit, or a change."""
    if (version := lake.current_version()) is None:
        return
    manifest = lake.manifest(version)
    links = [
        link
        for link in (lake.version_folder(version) / "lake.duckdb", lake.views_file)
        if was_changed(link) or not (views_file_shows(link, lake.root, manifest) or open_for_writing(link))
    ]
    if links:
        with linking(lake, manifest, links):
            pass
    sweep_views(lake)


def was_changed(link: Path) -> bool:
    file = link.resolve()
    if not file.is_file():
        return False
    if file.parent.name != "views":  # no link: from format 1, a copied lake, or a disk without links
        return _log_of(file).is_file() or bool(tables_in(file))
    return _log_of(file).is_file() or not disk.sha256_of(file).startswith(file.name[:_HASH_LENGTH])


def set_aside(lake: Lake, link: Path) -> None:
    """Before `link` is replaced or removed, see that what somebody saved through it, or still may, stays in views/."""
    held = open_for_writing(link)
    kept = link.resolve()
    if not link.is_symlink() and (held or was_changed(link)):
        kept = lake.root / "views" / f"saved-{uuid.uuid4().hex[:8]}.duckdb"
        disk.make_folder(kept.parent)
        try:
            kept.hardlink_to(link)
        except OSError:
            shutil.copyfile(link, kept)
    # Here DuckDB 1.x keeps its log, and so does any client of a file that is no link.
    log = _log_of(link)
    if log.is_file() and kept.parent.name == "views":
        log.replace(_log_of(kept))
    log.unlink(missing_ok=True)
    if held and link == lake.views_file:
        with suppress(OSError):  # such a client's next log would be replayed for others, so it cannot make one
            log.symlink_to(Path("views", "closed", "reopen-the-lake"))
    with suppress(OSError):
        os.utime(kept)  # for `sweep_views`


def sweep_views(lake: Lake) -> None:
    """Remove the files that nothing links to and nobody has used. A reader may be just opening the last of them."""
    unlinked = _unlinked(lake)
    held = [file for file in unlinked if open_for_writing(file)]
    for file in unlinked[:-1]:
        if file not in held and not was_changed(file):
            with suppress(OSError):  # Windows keeps a file that is open
                file.unlink()
    if not held and _log_of(lake.views_file).is_symlink():
        _log_of(lake.views_file).unlink()


def saved_by_analysts(lake: Lake) -> list[str]:
    return [
        f"views/{file.name} in the lake is an earlier lake.duckdb, with what somebody saved in it. "
        "The lake's own views do not take such changes, so copy out what is wanted and delete that file"
        for file in _unlinked(lake)
        if was_changed(file)
    ]


@contextmanager
def _new_link(lake: Lake, link: Path, written: Path) -> Iterator[None]:
    target = written.with_name(f"{disk.sha256_of(written)[:_HASH_LENGTH]}-{uuid.uuid4().hex[:8]}.duckdb")
    with disk.replacing(target) as copy:
        shutil.copyfile(written, copy)
    with disk.replacing(link) as new:
        try:
            new.symlink_to(os.path.relpath(target, link.parent))
        except OSError as error:  # as on Windows, for most users
            if disk.is_disk_full(error):
                raise
            target.replace(new)
        yield
        set_aside(lake, link)


def _unlinked(lake: Lake) -> list[Path]:
    """Oldest first."""
    linked = {link.resolve() for link in (lake.views_file, *lake.root.glob("versions/*/lake.duckdb"))}
    return sorted(set(lake.root.glob("views/*.duckdb")) - linked, key=lambda file: file.stat().st_mtime_ns)


def _log_of(file: Path) -> Path:
    return file.with_name(f"{file.name}.wal")
