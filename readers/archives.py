"""The members of ZIP, gzip and tar archives."""

import errno
import gzip
import io
import tarfile
import threading
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import IO

from ..common.errors import DataError
from ..common.phrases import Phrase
from .limits import Allowance
from .sources import Source, new_file
from .text import not_read

_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


class _OpenOnlyToRead(io.RawIOBase):
    """A file that holds no handle between reads, since Windows cannot remove or replace a file that is open."""

    def __init__(self, path: Path) -> None:
        self._path, self._size, self._place = path, path.stat().st_size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        place = offset + (0, self._place, self._size)[whence]
        if place < 0:
            raise OSError(errno.EINVAL, "a place before the start of the file")
        self._place = place
        return place

    def read(self, size: int = -1) -> bytes:
        with self._path.open("rb") as file:
            file.seek(self._place)
            data = file.read(size)
        self._place += len(data)
        return data


def member_names(name: str, archive: str) -> tuple[str, str]:
    """A member's own name, and its origin."""
    name = "".join(letter if letter.isprintable() or letter == "\u200c" else "?" for letter in name).replace("\\", "/")
    return PurePosixPath(name).name, f"{archive}: {name}"


def zip_members(path: Path, origin: str, allowance: Allowance) -> list[Source]:
    """Members are unpacked when read. `zipfile` stops at a member's declared size, so that size can be trusted."""
    # Threads that share a ZipFile move each other's place in the file, in some releases of Python 3.12 and 3.13.
    of_thread = cache(lambda thread: zipfile.ZipFile(_OpenOnlyToRead(path)))

    def archive() -> zipfile.ZipFile:
        return of_thread(threading.get_ident())

    members = [member for member in archive().infolist() if not member.filename.endswith(("/", "\\"))]
    allowance.spend(origin, unpacked=sum(member.file_size for member in members), members=len(members))
    sources = []
    for member in members:
        name, inside = member_names(_zip_name(member), origin)
        sources.append(Source(name, inside, partial(_open_member, archive, member, inside)))
    return sources


def _zip_name(member: zipfile.ZipInfo) -> str:
    if member.flag_bits & _UTF8_NAME:
        return member.filename
    try:
        name = member.filename.encode("cp437")
    except UnicodeEncodeError:
        return member.filename
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp720")  # what Persian Windows writes


def _open_member(archive: Callable[[], zipfile.ZipFile], member: zipfile.ZipInfo, origin: str) -> IO[bytes]:
    if member.flag_bits & _ENCRYPTED:
        raise DataError(f"{origin}: is protected by a password; unpack it, and use the unpacked files")
    if member.compress_type not in _ZIP_METHODS:
        raise DataError(f"{origin}: is packed by a method that cannot be read; unpack it, and use the unpacked files")
    return archive().open(member)


def gzip_member(source: Source, scratch: Path, allowance: Allowance) -> Source:
    with source.open() as packed, gzip.GzipFile(fileobj=packed) as stream:
        path = _unpack(iter(partial(stream.read, 1 << 20), b""), source.origin, scratch, allowance)
    return Source.of(path, source.name.removesuffix(".gz").removesuffix(".GZ"), source.origin)


def tar_members(path: Path, origin: str, scratch: Path, allowance: Allowance, notes: list[str]) -> list[Source]:
    sources = []
    with tarfile.open(path, "r:") as archive:
        for member in archive:
            name, inside = member_names(member.name, origin)
            allowance.spend(origin, members=1)
            if member.isfile() and (stream := archive.extractfile(member)):
                unpacked = _unpack(iter(partial(stream.read, 1 << 20), b""), origin, scratch, allowance)
                sources.append(Source.of(unpacked, name, inside))
            elif not member.isdir():
                notes.append(not_read(inside, Phrase("not a regular file")))
    return sources


def _unpack(pieces: Iterator[bytes], origin: str, scratch: Path, allowance: Allowance) -> Path:
    path = new_file(scratch)
    with path.open("wb") as file:
        for piece in pieces:
            allowance.spend(origin, unpacked=len(piece))
            file.write(piece)
    return path
