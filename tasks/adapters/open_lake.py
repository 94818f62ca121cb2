"""A version of the lake for an analyst's Python: queries, whole tables and tables of one's own, as pandas frames."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ...common.errors import LakeError, UsageError
from ...common.findings import Finding, warning
from ...data_lake.describe import table_rows
from ...data_lake.lake import Lake
from ...data_lake.snapshot import Snapshot
from ...data_lake.sql import qualified
from ...data_lake.tables import declared_tables

if TYPE_CHECKING:
    import pandas as pd

    from ...common.settings.statistics import StatisticsSettings


class OpenLake:
    """It stays at its version while the lake is refreshed, and holds no lock.

    What must be said of a frame is in its `attrs["notes"]`. The gravest, such as that the data is synthetic or not
    national, is also raised as a Python warning.
    """

    def __init__(self, path: Path | str, version: int | None = None) -> None:
        self._lake = Lake(path)
        self._manifest = self._lake.manifest(version)
        self.path, self.version = self._lake.root, self._manifest.version

    def __repr__(self) -> str:
        return f"karnama.open_lake({str(self.path)!r}, version={self.version})"

    def sql(self, query: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None) -> pd.DataFrame:
        """Run a query in DuckDB's dialect. `parameters` fill its `?` or `$name` marks."""
        return self._query(query, parameters)

    def table(self, name: str) -> pd.DataFrame:
        """A whole table, such as results.transitions. The schema may be left out."""
        found = [known for known in declared_tables() if name.lower() in (known, known.split(".")[1])]
        if len(found) != 1:
            nearest = found or get_close_matches(name.lower(), declared_tables(), n=1, cutoff=0)
            raise UsageError(f"there is no table '{name}'; did you mean {' or '.join(nearest)}?")
        return self._query(f"SELECT * FROM {qualified(found[0])}", None, found)

    def tabulate(
        self,
        source: str,
        indicator: str | None = None,
        *,
        mean: str | None = None,
        total: str | None = None,
        share: str | None = None,
        quantile: str | None = None,
        at: float | None = None,
        by: str | Sequence[str] = (),
        where: str | None = None,
        year: int | Iterable[int] | None = None,
        change: Sequence[int] | None = None,
        per: Literal["person", "household"] | None = None,
        config: Path | str | None = None,
    ) -> pd.DataFrame:
        """An indicator, or a statistic of a column or SQL expression, from the survey `source`: heis, lfs or census.

        `where` is a SQL condition; it makes a domain and does not cut the design. `at` is the quantile's share, 0.5 by
        default. `change` is two years, and gives the second less the first. `per` says whether people or households
        are counted; by default households, if the column is theirs. The settings are those with which the lake was
        refreshed, unless `config` names a file. The frame has the `by` columns, estimate, std_error, the 95% interval
        from lower to upper, sample_size and reliable.
        """
        from .survey_records import tables_of
        from .table_request import chosen_years, make_request
        from .tabulation import Tabulation

        statistics = {"indicator": indicator, "mean": mean, "total": total, "share": share, "quantile": quantile}
        request = make_request(source, statistics, at=at, by=by, where=where, per=per)
        if year is not None and change is not None:
            raise UsageError("a change names its own years")
        snapshot, asked = Snapshot(self.path, tuple(self._manifest.parts)), year if change is None else change
        held = snapshot.years(tables_of(source)[0])
        years = chosen_years(source, held, asked if asked is None or isinstance(asked, Iterable) else [asked])
        tabulation = Tabulation(snapshot, request, {one: self._settings(source, one, config) for one in years})
        rows = tabulation.levels() if change is None else tabulation.change()
        return _noted(rows, [*self._marks(tables_of(source)[:1]), *tabulation.findings], depth=3)

    def _query(self, query: str, parameters: Any, tables: list[str] | None = None) -> pd.DataFrame:
        import duckdb

        named = tables or [name for name in declared_tables() if re.search(rf"\b{name.split('.')[1]}\b", query, re.I)]
        # A view takes time to make. A mistyped name gets DuckDB's suggestion only if the right one is there.
        only = named if named and not re.search(r"information_schema|duckdb_|query", query, re.I) else None
        try:
            with self._lake.connect(self.version, only) as connection:
                if not connection.extract_statements(query):
                    raise UsageError("the query is empty")
                rows = connection.execute(query, parameters).df()
        except (duckdb.ProgrammingError, duckdb.DataError) as error:
            raise UsageError(str(error)) from None
        except duckdb.Error as error:
            raise LakeError(str(error)) from None
        return _noted(rows, self._marks(named), depth=4)

    def _settings(self, source: str, year: int, config: Path | str | None) -> StatisticsSettings:
        from ...common.settings.statistics import StatisticsSettings

        if config is not None:
            from ...common.settings import load_settings

            return load_settings(Path(config)).statistics
        own, prices = (self._arguments(step) for step in (f"indicators-{source}-{year}", "real-earnings"))
        return StatisticsSettings.model_validate(own.get("settings", {}) | prices)

    def _arguments(self, step: str) -> dict[str, Any]:
        state = self._manifest.steps.get(step)
        return state.good.settings if state and state.good else {}

    def _marks(self, tables: list[str]) -> list[Finding]:
        states = [state for state in table_rows(self._manifest.steps) if state["table_name"] in tables]
        return [
            *(warning("synthetic", f"{s['table_name']} holds synthetic data") for s in states if s["synthetic"]),
            *(warning("stale", f"{s['table_name']} is stale ({s['stale_reason']})") for s in states if s["stale"]),
        ]


def _noted(rows: pd.DataFrame, findings: list[Finding], depth: int) -> pd.DataFrame:
    findings = list(dict.fromkeys(findings))
    for finding in findings:
        if finding.warns:
            warnings.warn(finding.message, stacklevel=depth)
    rows.attrs["notes"] = [f"{finding.severity}: {finding.message}" for finding in findings]
    return rows
