"""Access databases, through mdbtools."""

import os
import re
import shutil
import sys
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path

from ..common.errors import DataError, SetupError
from .programs import output_of
from .raw import Chunk, RawTable, RowCount
from .records import split_columns, split_rows
from .text import clean

_EXPORT = ("--bin=strip", "--date-format=%Y-%m-%d", "--datetime-format=%Y-%m-%d %H:%M:%S")
_PAGE_BYTES = 2048
_VERSION_BYTE, _ACCESS_2010 = 0x14, 3
_CALCULATED = re.compile(r"^name: (.*)\n(?:\t.*\n)*?\tExpression: ", re.MULTILINE)
_UNKNOWN_TYPE = re.compile(r"^\t\[(.*)\]\s+Unknown_([0-9a-f]+)", re.MULTILINE | re.IGNORECASE)
_NEWER_TYPES = {0x13: "Large Number", 0x14: "Date/Time Extended"}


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
        for name in (self.columns[position] for position in positions):
            if why := self._unreadable.get(name):
                raise DataError(
                    f"{self.origin}: column {name} {why}, which mdbtools cannot read; export the table from Access "
                    "as CSV"
                )
        before = count.read
        with closing(self._export("--no-header")) as blocks:
            yield from split_columns(blocks, ",", self.origin, 1, len(self.columns), positions, count)
        # mdb-export also gives the earlier copies of rows that were edited, and then perhaps deleted.
        stored = int(self._ask("mdb-count", [], self._table))
        if count.read - before != stored:
            raise DataError(
                f"{self.origin}: has {stored:,} rows, but mdbtools reads {count.read - before:,}, as it does where "
                "rows were edited or deleted; use Compact and Repair in Access, or export the table as CSV"
            )

    def _ask(self, tool: str, options: list[str], *table: str) -> str:
        return b"".join(_run(tool, options, self._path, self.origin, *table)).decode()

    @cached_property
    def _unreadable(self) -> dict[str, str]:
        """The columns that would come out as zeros or blanks, with the reason. Older formats have none."""
        with self._path.open("rb") as file:
            if file.read(_VERSION_BYTE + 1)[-1] < _ACCESS_2010:
                return {}
        schema = self._ask("mdb-schema", ["--no-relations", "--no-indexes"])
        own = schema.partition(f"CREATE TABLE [{self._table}]\n")[2].partition("\n);")[0]
        types = {name: _NEWER_TYPES.get(int(code, 16), code) for name, code in _UNKNOWN_TYPE.findall(own)}
        calculated = _CALCULATED.findall(self._ask("mdb-prop", [], self._table))
        reasons = {name: f"has the type {kind}" for name, kind in types.items()}
        return {clean(name): why for name, why in (reasons | dict.fromkeys(calculated, "is calculated")).items()}


def _lines(data: bytes) -> list[str]:
    return [line.strip() for line in data.decode(errors="replace").splitlines() if line.strip()]


def _run(tool: str, options: list[str], path: Path, origin: str, *table: str) -> Generator[bytes, None, None]:
    program = shutil.which(tool)
    if program is None:
        raise SetupError(
            f"{origin}: reading an Access file needs mdbtools, and {tool} is not on the PATH. Install it with "
            "`sudo apt-get install mdbtools` (Debian, Ubuntu, WSL), `sudo dnf install mdbtools` (Fedora) or "
            "`brew install mdbtools` (macOS), or export the tables as CSV"
        )
    # No shell, and after `--` no name can pass for an option; the tools without options do not know that mark.
    # The locale lets the tool take a Persian table name, whatever ours is.
    names = [name if sys.platform == "win32" else os.fsdecode(name.encode()) for name in table]
    command = [program, *options, *(["--"] if options else []), str(path.resolve()), *names]
    environment = {**os.environ, "LC_ALL": "C.UTF-8", "MDBICONV": "UTF-8"}
    status, said = yield from output_of(command, environment, origin)
    # A column of such a type comes out blank. It is refused where it is asked for.
    complaint = next((line for line in _lines(said) if "unsupported data type" not in line), "")
    if "option" in complaint.lower():
        raise SetupError(f"{origin}: reading an Access file needs mdbtools 1.0 or later ({tool}: {complaint})")
    # The tools skip a page that they cannot read with a complaint, and still exit with 0.
    if status or complaint:
        detail = complaint or f"status {status}"
        raise DataError(f"{origin}: is damaged, encrypted or cut short ({tool}: {detail}); copy or download it again")
