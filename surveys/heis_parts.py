"""The tables of one HEIS year: which there are, that none is missing, and whose household each row is."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import Finding, warning
from ..common.phrases import Phrase
from ..common.progress import Progress
from ..readers import RawTable
from .answers import Answers
from .dirt import TableDirt, weigh_together
from .identify import heis_name
from .keys import read_keys, urban_in
from .schema import HEIS_FURTHER, Layout, Part

MEMBERS = "P1"
FULL_SIZE = 5000  # households; with so many, no table is empty by chance
_READERS = 2
_AREAS = {True: Phrase("urban"), False: Phrase("rural")}


@dataclass(frozen=True)
class Rows:
    """One table, and for each row the weight of its household and that one's place among the year's sorted keys."""

    part: Part
    answers: Answers
    household: np.ndarray
    weight: np.ndarray

    def refuse_if_doubled(self, decoded: pd.DataFrame) -> None:
        """These tables have no key, and some rows are rightly alike. In one pasted in twice, every row has a twin."""
        sample = decoded[self.household % 16 == 0] if len(decoded) > 10_000 else decoded
        if len(sample) >= 20 and sample.duplicated(keep=False).mean() > 0.95:
            raise DataError(f"{self.answers.origin}: nearly every row stands twice; export the table again")


class Release:
    def __init__(self, tables: Sequence[RawTable], layout: Layout, findings: list[Finding], progress: Progress) -> None:
        self.layout, self.findings, self._progress = layout, findings, progress
        self._pending: dict[tuple[str, bool], Future[Answers]] = {}
        self._parts = {name.upper(): part for name, part in layout.tables.items()}
        self._tables: dict[tuple[str, bool], RawTable] = {}
        for table in tables:
            name = heis_name([table.name, table.file_stem])
            if name and (name.part == MEMBERS or name.part in self._parts):
                other = self._tables.setdefault((name.part, name.urban), table)
                if other is not table:
                    raise DataError(
                        f"two files for {layout.title}: {other.origin} and {table.origin}; keep one of them"
                    )
        file = tables[0].origin.split(": ")[0]
        self.origin = file if ": " in tables[0].origin else file.rpartition("/")[0] or file
        self.names = {"file": self.origin, "survey": layout.title}  # for messages
        self._require([MEMBERS], "its members")
        for name in sorted({name for name, _ in self._tables} - {MEMBERS}):
            if not (self._parts[name].optional and self._parts[name].holds in ("spending", "dwelling")):
                self._require([name], "one of its tables")
        # Part of a sum must not pass for the whole.
        for kinds, what in ((("spending",), "its spending"), (("wage_jobs", "own_jobs"), "its jobs")):
            if any(self._parts[name].holds in kinds for name, _ in self._tables if name != MEMBERS):
                self._require(self.lacking(*kinds), f"part of {what}")

    def lacking(self, *kinds: str) -> list[str]:
        parts = (name for name, part in self._parts.items() if part.holds in kinds and not part.optional)
        return [name for name in parts if (name, True) not in self._tables]

    def members(self) -> Iterator[tuple[Answers, np.ndarray]]:
        """The urban and the rural table of members, each with its keys."""
        for urban, area in _AREAS.items():
            answers = self._open(MEMBERS, urban)
            if not len(answers):
                raise DataError(f"{answers.origin}: has no rows, so the {area} half of {self.layout.title} is missing")
            keys = read_keys(answers)
            elsewhere = urban_in(keys, self.layout).to_numpy(bool, na_value=not urban) != urban
            why = Phrase("have a key that does not say {area} in {survey}", area=area, survey=self.layout.title)
            yield answers, keys[answers.leave_out(elsewhere, "key", "bad_key", why)]

    def visits(self) -> Iterator[tuple[Answers, np.ndarray]]:
        """These tables also list households that did not respond."""
        for _, answers in self._holding("visits"):
            yield answers, read_keys(answers)

    def rows(self, kind: str, households: pd.Series) -> Iterator[Rows]:
        """`households` has the weight of each key."""
        for part, answers in self._holding(kind):
            if not len(answers) and not part.optional:
                if len(households) >= FULL_SIZE:
                    raise DataError(f"{answers.origin}: has no rows; export the table again")
                self.findings.append(warning("empty_table", Phrase("{file}: has no rows", file=answers.origin)))
            places = households.index.get_indexer(pd.Index(read_keys(answers)))
            why = Phrase("belong to no household in the tables of members (P1)")
            places = places[answers.leave_out(places < 0, "key", "no_household", why)]
            yield Rows(part, answers, places, households.to_numpy()[places])

    def report_households(self, faulty: np.ndarray, households: pd.Series, check: str, message: Phrase) -> None:
        if faulty.any():
            dirt = TableDirt(len(faulty))
            self.findings.append(dirt.add(faulty, check, "key", message, None, None))
            weigh_together("households", [(dirt, households.to_numpy())])

    @contextmanager
    def reading_ahead(self) -> Iterator[None]:
        """Most of a year's time goes into exporting its tables, which can go on while others are decoded."""
        pool = ThreadPoolExecutor(_READERS)
        try:
            for name in (MEMBERS, *self._parts):
                for urban in _AREAS:
                    if (name, urban) in self._tables:
                        self._pending[name, urban] = pool.submit(self._read, name, urban)
            yield
        finally:
            pool.shutdown(cancel_futures=True)

    def _read(self, name: str, urban: bool) -> Answers:
        columns, optional = self.layout.columns, self.layout.optional_columns
        if name != MEMBERS:
            columns, optional = {"key": columns["key"], **self._parts[name].columns}, HEIS_FURTHER
        return Answers(self._tables[name, urban], columns, self.layout, [], optional)

    def _holding(self, kind: str) -> Iterator[tuple[Part, Answers]]:
        for name, part in self._parts.items():
            for urban in _AREAS:
                if part.holds == kind and (name, urban) in self._tables:
                    yield part, self._open(name, urban)

    def _open(self, name: str, urban: bool) -> Answers:
        answers = self._pending.pop((name, urban)).result()
        # Findings join the year's in the order of use, whichever table was read first.
        self.findings += answers.findings
        answers.findings = self.findings
        self._progress(f"Reading {self.layout.title}", len(self._tables) - len(self._pending), len(self._tables))
        return answers

    def _require(self, names: list[str], what: str) -> None:
        year = str(self.layout.year).removeprefix("13")
        absent = [(name, urban) for name in names for urban in _AREAS if (name, urban) not in self._tables]
        if absent:
            areas = {urban for _, urban in absent}
            half = f"the {_AREAS[areas.pop()]} half of " if len(areas) == 1 else ""
            tables = ", ".join(f"{'U' if urban else 'R'}{year}{name.replace('DATA', 'Data')}" for name, urban in absent)
            raise DataError(f"{self.origin}: {self.layout.title} is missing {half}{what}: there is no table {tables}")
