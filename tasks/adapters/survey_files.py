"""Sorting the inbox's files into survey years."""

import re
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...common.errors import DataError, SetupError
from ...surveys.identify import Identity, Recogniser, Sighting, has_lfs_questions, heis_name, year_in
from ...surveys.layouts import SURVEYS, Layouts
from ..step import InboxFile, Planning

_OTHER_FOLDERS = ("macro", "accounts")
_DATA_SUFFIX = re.compile(r"\.(csv|tsv|xlsx?|mdb|accdb|dbf|dta|sav|parquet|zip|rar|7z|gz|tar)$", re.IGNORECASE)
_CONTAINER_SUFFIX = re.compile(r"\.(mdb|accdb|zip|rar)$", re.IGNORECASE)
# What SCI publishes beside the records: codebooks, questionnaires and the census's tables of households.
_BESIDE = re.compile(r"code|question|porsesh|guide|rahnama|khanevar|household|/kh\d|پرسشنامه|راهنما", re.IGNORECASE)
# The names of SCI's releases, and those that people give them: 1390, LFS96_RawData, ahglam_kham_99.
_RELEASE = re.compile(r"(heis|lfs|census|raw|data|ahglam|kham|hazineh?daramad|[\W_\d])+", re.IGNORECASE)


@dataclass
class SurveyYear:
    files: list[InboxFile] = field(default_factory=list)
    records: list[str] = field(default_factory=list)  # the origins of its tables
    weights: list[str] = field(default_factory=list)
    faulty: bool = False  # one of the files is named for this year, but cannot be opened or holds no survey


@dataclass
class Sorted:
    years: dict[tuple[str, int], SurveyYear] = field(default_factory=lambda: defaultdict(SurveyYear))
    refused: dict[InboxFile, str | None] = field(default_factory=dict)  # why; None if opening the file will tell
    counties: dict[InboxFile, list[str]] = field(default_factory=dict)  # the origins of its tables of names
    unused: list[InboxFile] = field(default_factory=list)


def look_inside(file: InboxFile) -> list[Sighting] | None:
    """None if the file is damaged."""
    from ...readers import open_tables
    from ...surveys.sighting import sight

    with tempfile.TemporaryDirectory(prefix="karnama-") as scratch:
        try:
            return [sight(table) for table in open_tables(file.path, Path(scratch), name=file.name)]
        except DataError:
            return None


def sort_files(planning: Planning, layouts: Layouts) -> Sorted:
    """A file may lie in any folder but those of other inputs, since its tables say what it is."""
    found, recogniser, strangers, doubtful = Sorted(), Recogniser(layouts), [], []
    for file in planning.files:
        if file.folder in _OTHER_FOLDERS:
            continue
        try:
            seen: list[dict[str, Any]] | None = planning.remember(file, look_inside)
        except (SetupError, OSError):  # these may pass, so they are not remembered
            seen = None
        tables = [Sighting(**table) for table in seen or ()]
        if known := [(table, identity) for table in tables if (identity := recogniser.identify(table))]:
            _place(file, [each for each in known if not _is_doubtful(file, *each)], found)
            doubtful += [(file, *each) for each in known if _is_doubtful(file, *each)]
        else:
            # A failed download is often a line of text under the name of an archive.
            mere_text = _CONTAINER_SUFFIX.search(file.name) and [table.origin for table in tables] == [file.name]
            strangers.append((file, seen is None or bool(mere_text) or any(table.fault for table in tables)))
    _fill_gaps(doubtful, found)
    for file, unopened in strangers:
        key = _named_year(file)
        has_records = key in found.years and found.years[key].records
        damaged = unopened and _DATA_SUFFIX.search(file.name) and not _BESIDE.search(file.name)
        # A damaged file may be one of its year's tables, or a new release of the year.
        if key and (damaged or (_RELEASE.fullmatch(file.path.stem) and not has_records)):
            found.years[key].files.append(file)
            found.years[key].faulty = True
        elif damaged and (file.folder in SURVEYS or _RELEASE.fullmatch(file.path.stem)):
            found.refused[file] = None
        else:
            found.unused.append(file)
    return found


def _is_doubtful(file: InboxFile, table: Sighting, identity: Identity) -> bool:
    """Weights in another survey's folder, and a table with the LFS's key but none of its questions."""
    if identity.role == "weights":
        return file.folder in ("lfs", "census") and bool(identity.years or ": " not in table.origin)
    return identity.survey == "lfs" and "pkey" in table.columns and not has_lfs_questions(table.columns)


def _fill_gaps(doubtful: list[tuple[InboxFile, Sighting, Identity]], found: Sorted) -> None:
    """A doubtful table is used only by a year that has nothing else in its place, and so never fails a good one."""
    with_records = {key for key, year in found.years.items() if year.records}
    unweighted = {key for key in with_records if not found.years[key].weights}
    for file, table, identity in doubtful:
        keys = {(identity.survey, year) for year in identity.years}
        wanting = keys & unweighted if identity.role == "weights" else keys - with_records
        if wanting:
            _place(file, [(table, replace(identity, years=tuple(sorted(year for _, year in wanting))))], found)
    used = {file for year in found.years.values() for file in year.files} | {*found.refused, *found.counties}
    found.unused += dict.fromkeys(file for file, *_ in doubtful if file not in used)


def _place(file: InboxFile, tables: list[tuple[Sighting, Identity]], found: Sorted) -> None:
    beside = {(it.survey, year) for _, it in tables if it.role == "records" for year in it.years}
    for table, identity in tables:
        if identity.role == "counties":
            found.counties.setdefault(file, []).append(table.origin)
            continue
        keys = [(identity.survey, year) for year in identity.years]
        if not keys and identity.role == "weights" and len(beside) == 1:
            keys = list(beside)
        if not keys:
            what = "HEIS weights" if identity.role == "weights" else "an LFS table"
            untold = f"{table.origin}: holds {what}, but nothing tells the year; put it in the file's name"
            found.refused[file] = table.fault or untold
        for key in keys:
            year = found.years[key]
            (year.records if identity.role == "records" else year.weights).append(table.origin)
            if file not in year.files:
                year.files.append(file)


def _named_year(file: InboxFile) -> tuple[str, int] | None:
    if table := heis_name([file.path.stem]):
        return "heis", table.year
    survey = file.folder if file.folder in SURVEYS else next((s for s in SURVEYS if s in file.name.lower()), None)
    year = year_in(file.name)
    return (survey, year) if survey and year else None
