"""A file's bytes, wherever they lie."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from shutil import copyfileobj
from typing import IO

from ..common.errors import DataError, KarnamaError


@dataclass
class Source:
    name: str  # the file's own name, without folders
    origin: str  # the way to it, for messages
    open: Callable[[], IO[bytes]]
    on_disk: Path | None = None

    @classmethod
    def of(cls, path: Path, name: str, origin: str) -> "Source":
        return cls(name, origin, lambda: path.open("rb"), path)

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    def path(self, scratch: Path) -> Path:
        """The file on disk, unpacked if need be."""
        if self.on_disk is None:
            target = new_file(scratch)
            with self.open() as packed, target.open("wb") as unpacked:
                copyfileobj(packed, unpacked, 1 << 20)
            self.on_disk = target
        return self.on_disk


def new_file(scratch: Path) -> Path:
    """Whatever is unpacked gets a name of our making, so no name in an archive can lead outside `scratch`."""
    scratch.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=scratch, prefix="member-", delete=False) as file:
        return Path(file.name)


@contextmanager
def reading(origin: str) -> Iterator[None]:
    """Each format's library has its own exceptions for a damaged file. Faults of the machine pass through."""
    try:
        yield
    except (KarnamaError, MemoryError, ImportError):
        raise
    except BaseException as error:
        # A panic in a Rust library is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if isinstance(error, OSError) and error.errno not in (None, 22):  # 22: a seek to a nonsensical offset
            raise
        detail = " ".join(str(error).split())[:160] or type(error).__name__
        raise DataError(f"{origin}: is damaged or cut short ({detail}); copy or download it again") from error
