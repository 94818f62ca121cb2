"""An analyst's table from the lake's microdata, with the refresh's own definitions, settings and errors."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from ...common.errors import DataError, LakeError, UsageError
from ...common.findings import Finding, note, warning
from ...common.settings.statistics import StatisticsSettings
from ...data_lake.snapshot import Snapshot
from ...data_lake.tables import declared_tables
from ...surveys.statistics.columns import to_frame
from ...surveys.statistics.coverage import NATIONAL
from ...surveys.statistics.custom import LEVEL_COLUMNS, Cells, cells_of, change_between
from ...surveys.statistics.prices import price_caveat, price_levels
from ...surveys.statistics.sample import Sample
from .macro_lookup import deflator_caveat, series_calendar
from .survey_records import (
    household_columns,
    person_columns,
    population_of,
    records_query,
    sample_columns,
    series_by_year,
    words_of,
)
from .table_figures import caveats_of, figures_of, why_no_figures
from .table_request import Request

_MOST_REASONS = 6
_MOST_THREADS = 4  # each holds a year in memory


@dataclass(frozen=True, kw_only=True)
class _Year:
    year: int
    cells: Cells | None  # None if the year has nothing to show
    findings: list[Finding]
    frame: float = np.nan
    basis: tuple[str, bool] = (NATIONAL, False)  # the coverage, and whether the weights are raked


class Tabulation:
    """`settings` are by year. `findings` fills with what must be said of the table."""

    def __init__(self, lake: Snapshot, request: Request, settings: Mapping[int, StatisticsSettings]) -> None:
        self.lake, self.request, self.settings, self.years = lake, request, settings, list(settings)
        self.findings: list[Finding] = []
        self.price_levels = self._price_levels() if request.real else dict.fromkeys(self.years, 1.0)
        self.minimum_wage = series_by_year(lake, "minimum_wage") if "minimum_wage" in request.subject else {}

    def levels(self) -> pd.DataFrame:
        """Years are never pooled: each has its own design, weights and prices."""
        years = [(year.year, year.cells) for year in self._estimate() if year.cells]
        parts = [cells.groups.assign(year=year).join(cells.figures[list(LEVEL_COLUMNS)]) for year, cells in years]
        keys = list(dict.fromkeys([*self.request.by, *years[0][1].groups.columns]))
        if len(years) > 1 and "year" not in keys:
            keys.insert(0, "year")
        return _sorted(pd.concat(parts, ignore_index=True).loc[:, [*keys, *LEVEL_COLUMNS]], keys)

    def change(self) -> pd.DataFrame:
        if len(self.years) != 2 or "year" in self.request.by:
            raise UsageError("a change is between two different years, and its table is not split by year")
        first, second = self._estimate(*["frame"] * (self.request.source != "census"))
        if first.cells is None or second.cells is None:
            raise self._nothing(f"{first.year if first.cells is None else second.year} has no such figures")
        if first.basis != second.basis:
            message = f"{first.year} and {second.year} differ in coverage or in raking, which is part of the change."
            self.findings.append(warning("years_not_comparable", message))
        if self.request.subject.endswith("_rial") and not self.request.real:
            self.findings.append(warning("caveat", "The change is in current prices, so it includes inflation."))
        overlapping = first.frame == second.frame
        how = "share a panel frame: the error allows for their overlap" if overlapping else "are independent samples"
        self.findings.append(note("change", f"{first.year} and {second.year} {how}."))
        rows = change_between(first.cells, second.cells, overlapping)
        if lost := len(first.cells.groups) + len(second.cells.groups) - 2 * len(rows):
            self.findings.append(note("change", f"{lost:,} cells are in one year only, and are left out."))
        return _sorted(rows, list(first.cells.groups.columns))

    def _estimate(self, *further: str) -> list[_Year]:
        selected = self._selected(further)
        queries = {year: records_query(self.request.source, year, selected) for year in self.years}
        # Each file takes time to open. Only the analyst's own subqueries can reach other years.
        roams = bool(words_of(" ".join(selected)) & {"select", "from"})
        parts = [part for part in self.lake.parts if roams or part.year in (None, *self.years)]
        named = [name for name in declared_tables() if any(name in query for query in queries.values())]
        # One thread to a query keeps the order of its rows, and with it the last digits.
        with (
            replace(self.lake, parts=tuple(parts)).connect(named, threads=1) as connection,
            ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool,
        ):
            years = list(pool.map(lambda year: self._year(connection, year, queries[year]), self.years))
        self.findings += [finding for year in years for finding in year.findings]
        if not any(year.cells for year in years):
            raise self._nothing(
                "no record has such a figure" + ("" if self.request.where == "true" else " and meets the condition")
            )
        return years

    def _selected(self, further: Sequence[str]) -> list[str]:
        request = self.request
        needed = request.topic.columns.split() if request.topic else ["relation"] * request.by_household
        by = [f"{sql} AS _by_{name}" for name, sql in request.by.items() if name != "year"]
        return [
            *sample_columns(request.source, [*needed, *further]),
            *by,
            f"{request.where} AS _inside",
            *([f"{request.value} AS _value"] if request.value else []),
        ]

    def _year(self, connection: duckdb.DuckDBPyConnection, year: int, query: str) -> _Year:
        request, settings = self.request, self.settings[year]
        records = self._read(connection, year, query)
        if records is None or year not in self.price_levels:
            return _Year(year=year, cells=None, findings=[])
        sample = Sample(
            records,
            source=request.source,
            year=year,
            settings=settings,
            population=population_of(self.lake, year, settings),
            minimum_wage=self.minimum_wage.get(year),
        )
        people, inside = sample.people, sample.numbers("_inside") == 1
        figures = figures_of(sample, request, inside)
        measure = request.subject if request.statistic == "share" and people["_value"].dtype != "boolean" else None
        if figures is None or not (figures.population & inside).any():
            return _Year(year=year, cells=None, findings=[*sample.findings, why_no_figures(sample, request)])
        by = people.filter(regex="^_by_").rename(columns=lambda name: name.removeprefix("_by_"))
        cells = cells_of(sample, figures, by, inside, measure=measure, scale=1 / self.price_levels[year])
        return _Year(
            year=year,
            cells=cells if len(cells.figures) else None,
            findings=sample.findings + caveats_of(sample, figures, request),
            frame=sample.numbers("frame")[0] if "frame" in people else np.nan,
            basis=(sample.coverage, sample.is_raked),
        )

    def _read(self, connection: duckdb.DuckDBPyConnection, year: int, query: str) -> pd.DataFrame | None:
        """None for a year in which nobody meets the condition, which is quicker to learn than to read it all."""
        source = self.request.source
        try:
            with connection.cursor() as cursor:
                relation = cursor.sql(query)
                _check_types(dict(zip(relation.columns, map(str, relation.types), strict=True)), self.request)
                probe = records_query(source, year, [f"{self.request.where} AS _inside"])
                if self.years[1:] and not cursor.execute(f"SELECT 1 FROM ({probe}) WHERE _inside LIMIT 1").fetchall():
                    return None
                table = relation.to_arrow_table()
        except (duckdb.ProgrammingError, duckdb.DataError) as error:
            hint = "\nThe column province holds codes, and province_name their names." * (
                "province" in words_of(self.request.where)
            )
            if "Referenced column" in str(error):
                hint = f"\nThe columns are: {', '.join([*person_columns(source), *household_columns(source)])}"
            raise UsageError(str(error).splitlines()[0] + hint) from None
        except duckdb.Error as error:
            raise LakeError(str(error)) from None
        return to_frame(table.select([name for name in table.column_names if name[0] != "_"])).join(_own_columns(table))

    def _price_levels(self) -> dict[int, float]:
        price_year = self.settings[self.years[0]].price_year
        levels, findings = price_levels(series_by_year(self.lake, "cpi"), price_year, self.years)
        caveat = price_caveat(price_year, deflator_caveat("cpi", series_calendar(self.lake, "cpi")))
        self.findings += [*findings, note("caveat", caveat)]
        return levels

    def _nothing(self, what: str) -> DataError:
        reasons = dict.fromkeys(finding.message for finding in self.findings if finding.check == "figures_left_out")
        lines = [what, *list(reasons)[-_MOST_REASONS:]]
        if len(reasons) > _MOST_REASONS:
            lines.insert(1, f"(after {len(reasons) - _MOST_REASONS} reasons that concern earlier years)")
        return DataError("\n  ".join(lines))


def _own_columns(table: pa.Table) -> pd.DataFrame:
    """The analyst's. Whole numbers stay whole beside a NULL, so that a group is called 3 and not 3.0."""
    own = table.select([name for name in table.column_names if name[0] == "_"])
    types: dict[Any, Any] = dict.fromkeys((pa.int8(), pa.int16(), pa.int32(), pa.int64()), pd.Int64Dtype())
    return own.to_pandas(types_mapper=(types | {pa.bool_(): pd.BooleanDtype()}).get)


def _check_types(types: Mapping[str, str], request: Request) -> None:
    if types["_inside"] != "BOOLEAN":
        raise UsageError(f"the condition {request.where} is not true or false; write one such as age < 30")
    if request.statistic in ("mean", "total", "quantile"):
        numeric = any(word in types["_value"] for word in ("INT", "DOUBLE", "FLOAT", "DECIMAL"))
        if not numeric and (types["_value"], request.statistic) != ("BOOLEAN", "total"):
            raise UsageError(f"{request.subject} is not a number, so it has no {request.statistic}; ask for its share")


def _sorted(rows: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    return rows.sort_values(list(keys), ignore_index=True) if keys else rows
