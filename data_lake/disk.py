"""Writing files so that a crash or a power cut leaves the old content or the new, never a part."""

import errno
import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL = ".partial"
_DUCKDB_WRITE_ERRORS = ("IOException", "TransactionException", "FatalException")


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write; when the block ends, that file is on the disk and takes `target`'s place in one step."""
    make_folder(target.parent)
    partial = target.with_name(f".{uuid.uuid4().hex}{PARTIAL}")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(target)
        _flush_folder(target.parent)
    finally:
        partial.unlink(missing_ok=True)


def write_bytes(target: Path, content: bytes | memoryview) -> None:
    with replacing(target) as partial:
        partial.write_bytes(content)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _flush_folder(folder.parent)


def is_disk_full(error: BaseException) -> bool:
    """Arrow, DuckDB and the readers wrap the system's error. Other errors' text may quote a cell, and tells nothing."""
    codes = (errno.ENOSPC, errno.EDQUOT)
    if isinstance(error, OSError) and error.errno:
        return error.errno in codes
    from_disk = isinstance(error, OSError) or type(error).__name__ in _DUCKDB_WRITE_ERRORS
    if from_disk and any(str(error).rstrip(" .\"'\n").endswith(os.strerror(code)) for code in codes):
        return True
    cause = error.__cause__ or error.__context__
    return cause is not None and is_disk_full(cause)


def _flush_folder(folder: Path) -> None:
    if os.name == "posix":  # Windows cannot open a folder, and journals the rename itself
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
