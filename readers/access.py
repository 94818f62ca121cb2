"""Access databases, through mdbtools."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import IO

from ..common.errors import DataError, SetupError
from .encoding import line_blocks
from .raw import Chunk, RawTable, RowCount
from .records import split_columns, split_rows

_EXPORT = ("--bin=strip", "--date-format=%Y-%m-%d", "--datetime-format=%Y-%m-%d %H:%M:%S")
_PAGE_BYTES = 2048
_PIPE_BYTES = 1 << 20  # the tool writes its next block while we parse the last


def access_tables(path: Path, stem: str, origin: str) -> list[RawTable]:
    if path.stat().st_size % _PAGE_BYTES:
        raise DataError(f"{origin}: is an Access file that has been cut short; copy or download it again")
    names = b"".join(_run("mdb-tables", ["-1"], path, origin)).decode().split("\n")
    return [AccessTable(path, name, stem, f"{origin}: {name}") for name in sorted(names) if name]


class AccessTable(RawTable):
    def __init__(self, path: Path, name: str, stem: str, origin: str) -> None:
        super().__init__(name, origin, stem)
        self._path, self._table = path, name

    def _export(self, *options: str) -> Generator[bytes, None, None]:
        return _run("mdb-export", [*_EXPORT, *options], self._path, self.origin, self._table)

    def _names(self) -> Sequence[str]:
        # mdb-export does not quote the header, and a name may hold a comma but no control character.
        with closing(self._export("--delimiter=\x1f")) as blocks:
            return next(split_rows(blocks, "\x1f", self.origin))[1]

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        with closing(self._export("--no-header")) as blocks:
            yield from split_columns(blocks, ",", self.origin, 1, len(self.columns), positions, count)


def _run(tool: str, options: list[str], path: Path, origin: str, *table: str) -> Generator[bytes, None, None]:
    program = shutil.which(tool)
    if program is None:
        raise SetupError(
            f"{origin}: reading an Access file needs mdbtools, and {tool} is not on the PATH. Install it with "
            "`sudo apt-get install mdbtools` (Debian, Ubuntu, WSL), `sudo dnf install mdbtools` (Fedora) or "
            "`brew install mdbtools` (macOS), or export the tables as CSV"
        )
    # No shell, and after `--` no name can pass for an option. The locale lets the tool take a Persian table name.
    command = [program, *options, "--", str(path.resolve()), *table]
    environment = {**os.environ, "LC_ALL": "C.UTF-8", "MDBICONV": "UTF-8"}
    with tempfile.TemporaryFile() as complaints:
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=complaints, env=environment
        ) as process:
            assert process.stdout
            _widen(process.stdout)
            try:
                yield from line_blocks(process.stdout, origin, _PIPE_BYTES)
            except BaseException:
                process.kill()
                raise
        complaints.seek(0)
        complaint = next(_lines(complaints.read(2000)), "")
    if "option" in complaint.lower():
        raise SetupError(f"{origin}: reading an Access file needs mdbtools 1.0 or later ({tool}: {complaint})")
    # The tools skip a page that they cannot read with a complaint, and still exit with 0.
    if process.returncode or complaint:
        detail = complaint or f"status {process.returncode}"
        raise DataError(f"{origin}: is damaged, encrypted or cut short ({tool}: {detail}); copy or download it again")


def _widen(pipe: IO[bytes]) -> None:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # past the user's allowance of pipe memory
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _lines(data: bytes) -> Iterator[str]:
    return (line.strip() for line in data.decode(errors="replace").splitlines() if line.strip())
