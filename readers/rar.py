"""The members of RAR archives.

unrar2-cffi's own `RarFile` gathers a member in memory, cannot be stopped at a limit, and takes a damaged header for
the end of the archive, so its bindings to the UnRAR library are called directly.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from unrar.cffi import unrarlib

from ..common.errors import DataError
from .archives import member_names
from .limits import Allowance
from .sources import Source, new_file

_unrar: Any = unrarlib
_ONE_AT_A_TIME = threading.Lock()  # UnRAR keeps its error state in a global
_END_OF_ARCHIVE, _NEEDS_PASSWORD = 10, (22, 24)
_SPLIT, _ENCRYPTED, _FOLDER = 0x3, 0x4, 0x20


def rar_members(path: Path, origin: str, scratch: Path, allowance: Allowance) -> list[Source]:
    """Everything is unpacked in one pass, since a member of a solid archive depends on those before it."""
    with _ONE_AT_A_TIME:
        with _opened(path, origin, _unrar.C_RAR_OM_LIST_INCSPLIT) as archive:
            for header in _headers(archive, origin):
                allowance.spend(origin, unpacked=_size(header), members=1)
                _check(_unrar.RARProcessFileW(archive, _unrar.C_RAR_SKIP, _unrar.ffi.NULL, _unrar.ffi.NULL), origin)
        sources = []
        with _opened(path, origin, _unrar.C_RAR_OM_EXTRACT) as archive:
            for header in _headers(archive, origin):
                name, inside = member_names(_unrar.ffi.string(header.FileNameW), origin)
                target = new_file(scratch)
                with target.open("wb") as file:
                    _unpack(archive, file.write, _size(header), inside)
                if not header.Flags & _FOLDER:
                    sources.append(Source.of(target, name, inside))
        return sources


@contextmanager
def _opened(path: Path, origin: str, mode: int) -> Iterator[Any]:
    request = _unrar.RAROpenArchiveDataEx(path, mode)
    archive = _unrar.RAROpenArchiveEx(request.value)
    _check(request.value.OpenResult, origin)
    try:
        yield archive
    finally:
        _unrar.RARCloseArchive(archive)


def _headers(archive: Any, origin: str) -> Iterator[Any]:
    while (status := _unrar.RARReadHeaderEx(archive, header := _unrar.RARHeaderDataEx())) != _END_OF_ARCHIVE:
        _check(_NEEDS_PASSWORD[0] if header.Flags & _ENCRYPTED else status, origin)
        if header.Flags & _SPLIT:
            raise DataError(f"{origin}: is one part of a split archive; unpack the parts, and use the unpacked files")
        yield header


def _size(header: Any) -> int:
    return header.UnpSize + (header.UnpSizeHigh << 32)


def _unpack(archive: Any, write: Callable[[Any], object], room: int, origin: str) -> None:
    """UnRAR only tests the member and hands over its bytes: it creates no file, folder or link itself."""
    faults: list[OSError] = []

    def receive(message: int, address: int, size: int) -> int:
        nonlocal room
        if message != _unrar.UCM_PROCESSDATA or (room := room - size) < 0:
            return -1
        try:
            write(_unrar.ffi.buffer(_unrar.ffi.cast("char *", address), size))
        except OSError as error:  # an exception cannot cross the C library
            faults.append(error)
            return -1
        return 1

    handle = _unrar.ffi.new_handle(receive)
    _unrar.RARSetCallbackPtr(archive, _unrar.PyUNRARCALLBACKStub, handle)
    status = _unrar.RARProcessFileW(archive, _unrar.C_RAR_TEST, _unrar.ffi.NULL, _unrar.ffi.NULL)
    _unrar.RARSetCallbackPtr(archive, _unrar.ffi.NULL, _unrar.ffi.NULL)
    if faults:
        raise faults[0]
    _check(status, origin)


def _check(status: int, origin: str) -> None:
    if status in _NEEDS_PASSWORD:
        raise DataError(f"{origin}: is protected by a password; unpack it, and use the unpacked files")
    if status:
        raise DataError(f"{origin}: is damaged or cut short (UnRAR error {status}); copy or download it again")
