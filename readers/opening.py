"""Finding the tables in a file, a folder or an archive."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ..common.errors import DataError, SetupError
from ..common.phrases import Phrase
from . import limits
from .access import access_tables
from .archives import gzip_member, member_names, tar_members, zip_members
from .dbase import DbaseTable
from .delimited import DelimitedTable
from .formats import HEAD_BYTES, describe_unread, format_of
from .markup import web_tables, xml_sheets
from .raw import RawTable
from .sources import Source, reading
from .strays import named_as_data, passed_over
from .text import not_read
from .typed import ParquetTable, SpssTable, StataTable
from .workbooks import workbook_tables

_ONE_TABLE = {"dbase": DbaseTable, "parquet": ParquetTable, "stata": StataTable, "spss": SpssTable}
_MARKUP = {"html": web_tables, "xml_workbook": xml_sheets}
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")


class NotATable(DataError):
    """A file in none of the formats that hold tables."""


@dataclass
class Contents:
    """The tables found, in order of their origin, and a note on each member that was passed over."""

    tables: list[RawTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[RawTable]:
        return iter(self.tables)


def open_tables(path: Path, scratch: Path, *, name: str | None = None) -> Contents:
    """The tables in a file, folder or archive, which messages call `name`. No row is read yet.

    Members are unpacked into `scratch`, which must last as long as the tables are read.
    """
    name = name or str(path)
    search = _Search(scratch)
    if path.is_dir():
        search.members(_files_under(path, name, search.found.notes), 0)
    else:
        search.file(Source.of(path, PurePosixPath(name).name, name), 0, alone=True)
    return search.found


def _files_under(root: Path, name: str, notes: list[str]) -> Iterator[Source]:
    def refuse(error: OSError) -> None:
        raise error

    for folder, subfolders, files in os.walk(root, onerror=refuse):
        subfolders[:] = [subfolder for subfolder in subfolders if not subfolder.startswith(".")]
        for path in (Path(folder, file) for file in files):
            own, origin = member_names(path.relative_to(root).as_posix(), name)
            if path.is_file():
                yield Source.of(path, own, origin)
            else:
                notes.append(not_read(origin, Phrase("not a regular file")))


@dataclass
class _Search:
    scratch: Path
    found: Contents = field(default_factory=Contents)
    allowance: limits.Allowance = field(default_factory=limits.Allowance)

    def members(self, sources: Iterator[Source] | list[Source], depth: int) -> None:
        for source in sorted(sources, key=lambda source: source.origin):
            if why := passed_over(PurePosixPath(source.name)):
                self.found.notes.append(not_read(source.origin, why))
            else:
                self.file(source, depth)

    def file(self, source: Source, depth: int, alone: bool = False) -> None:
        with reading(source.origin):
            with source.open() as stream:
                head = stream.read(HEAD_BYTES)
            kind = format_of(head)
            if kind is None:
                self._no_table(source, describe_unread(head), alone)
            elif kind == "text":
                self.found.tables.append(DelimitedTable(source))
            elif kind in _ONE_TABLE:
                self.found.tables.append(_ONE_TABLE[kind](source, self.scratch))
            elif kind == "access":
                self.found.tables += access_tables(source.path(self.scratch), source.stem, source.origin)
            elif kind in _MARKUP:
                self.found.tables += (tables := _MARKUP[kind](source))
                if not tables:
                    self._no_table(source, Phrase("a web page without a table; a download may have failed"), alone)
            elif kind == "office":
                self._workbook(source)
            else:
                self._archive(source, kind, depth)

    def _no_table(self, source: Source, what: str, alone: bool) -> None:
        if alone or named_as_data(source.name):
            raise NotATable(Phrase("{origin}: is {what}", origin=source.origin, what=what))
        self.found.notes.append(not_read(source.origin, what))

    def _workbook(self, source: Source) -> None:
        self.found.tables += workbook_tables(source.path(self.scratch), source.stem, source.origin, self.found.notes)

    def _archive(self, source: Source, kind: str, depth: int) -> None:
        origin, scratch = source.origin, self.scratch
        if depth == 0:
            self.allowance.packed += source.path(scratch).stat().st_size
        members = zip_members(source.path(scratch), origin, self.allowance) if kind == "zip" else []
        if {member.origin for member in members} & {f"{origin}: {part}" for part in _WORKBOOK_PARTS}:
            return self._workbook(source)
        if depth >= limits.NESTING:
            raise DataError(f"{origin}: archives lie inside one another more than the limit of {limits.NESTING} deep")
        if kind == "rar":
            members = _rar_members(source.path(scratch), origin, scratch, self.allowance)
        elif kind == "tar":
            members = tar_members(source.path(scratch), origin, scratch, self.allowance, self.found.notes)
        elif kind == "gzip":
            return self.file(gzip_member(source, scratch, self.allowance), depth + 1, alone=depth == 0)
        self.members(members, depth + 1)


def _rar_members(path: Path, origin: str, scratch: Path, allowance: limits.Allowance) -> list[Source]:
    try:
        from .rar import rar_members
    except ImportError:
        raise SetupError(
            f"{origin}: reading a RAR archive needs the package unrar2-cffi, which this machine lacks. Install it "
            "with `pip install unrar2-cffi` (on ARM that needs a C++ compiler), or unpack the archive"
        ) from None
    return rar_members(path, origin, scratch, allowance)
