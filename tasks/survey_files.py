"""Sorting the inbox's files into survey years."""

import re
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..common.errors import DataError, SetupError
from ..surveys.identify import Identity, Recogniser, Sighting, heis_name, year_in
from ..surveys.layouts import SURVEYS, Layouts
from .step import InboxFile, Planning

_OTHER_FOLDERS = ("macro", "accounts")
# What SCI publishes beside the records: codebooks, questionnaires and the census's tables of households.
_BESIDE = re.compile(
    r"code|question|porsesh|guide|rahnama|khanevar|household|(^|/)kh\d|پرسشنامه|راهنما|کد", re.IGNORECASE
)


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
    unused: list[InboxFile] = field(default_factory=list)


def look_inside(file: InboxFile) -> list[Sighting] | None:
    """None if the file is damaged."""
    from ..readers import open_tables
    from ..surveys.sighting import sight

    with tempfile.TemporaryDirectory(prefix="karnama-") as scratch:
        try:
            return [sight(table) for table in open_tables(file.path, Path(scratch), name=file.name)]
        except DataError:
            return None


def sort_files(planning: Planning, layouts: Layouts) -> Sorted:
    """A file may lie in any folder but those of other inputs, since its tables say what it is."""
    found, recogniser, strangers = Sorted(), Recogniser(layouts), []
    for file in planning.files:
        if file.folder in _OTHER_FOLDERS:
            continue
        try:
            seen: list[dict[str, Any]] | None = planning.remember(file, look_inside)
        except (SetupError, OSError):  # these may pass, so they are not remembered
            seen = None
        tables = [Sighting(**table) for table in seen or ()]
        known = [(table.origin, identity) for table in tables if (identity := recogniser.identify(table))]
        if known:
            _place(file, known, found)
        else:
            strangers.append((file, seen is None))
    with_records = {key for key, year in found.years.items() if year.records}
    for file, damaged in strangers:
        key = _named_year(file)
        if damaged and key and not _BESIDE.search(file.name):
            # It may be one of the year's tables, or its new release.
            found.years[key].files.append(file)
            found.years[key].faulty = True
        elif damaged and (key or file.folder in SURVEYS):
            found.refused[file] = None
        elif key and key not in with_records and not _BESIDE.search(file.name):
            found.years[key].files.append(file)
            found.years[key].faulty = True
        else:
            found.unused.append(file)
    return found


def _place(file: InboxFile, tables: list[tuple[str, Identity]], found: Sorted) -> None:
    beside = {(it.survey, year) for _, it in tables if it.role == "records" for year in it.years}
    for origin, identity in tables:
        keys = [(identity.survey, year) for year in identity.years]
        if not keys and identity.role == "weights" and len(beside) == 1:
            keys = list(beside)
        if not keys:
            what = "HEIS weights" if identity.role == "weights" else "an LFS table"
            found.refused[file] = f"{origin}: holds {what}, but nothing tells the year; put it in the file's name"
        for key in keys:
            year = found.years[key]
            (year.records if identity.role == "records" else year.weights).append(origin)
            if file not in year.files:
                year.files.append(file)


def _named_year(file: InboxFile) -> tuple[str, int] | None:
    if table := heis_name([file.path.stem]):
        return "heis", table.year
    survey = file.folder if file.folder in SURVEYS else next((s for s in SURVEYS if s in file.name.lower()), None)
    year = year_in(file.name)
    return (survey, year) if survey and year else None
