"""From series as their files give them to series as the models read them: names, annual values and calendars."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.settings.macro import MacroSettings
from ...data_lake.tables.macro import SERIES, SUBANNUAL_SERIES
from ...readers import fold_name
from ...readers.text import listed
from ...readers.world_bank_codes import BILLION, FETCHED
from .macro_calendars import on_solar_years, with_calendars
from .macro_names import Recognised, recognised
from .macro_rows import whole_names

_PERIODS = {"quarterly": (4, Phrase("quarters")), "monthly": (12, Phrase("months"))}
_RULE_NAMES = {"sum": Phrase("sum"), "mean": Phrase("mean")}
_RULES = {
    "sum": re.compile(r"(gdp|va)_(real|nominal)([._].*)?(?<!_pct)|(labour|capital)_income"),
    "mean": re.compile(r"cpi([._].*)?|(unemployment|participation|employed)\w*_pct(\..*)?|employed(_total)?|usd_free"),
}
_MOST_REAL_GROWTH = 0.15  # the median over a series' years; Iran's nominal GDP has grown by over 20%


def series_tables(rows: pd.DataFrame, settings: MacroSettings) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """core.series and core.subannual_series, from merged rows as `macro_rows` types them."""
    findings: list[Finding] = []
    rows = with_second_names(rows.assign(given_as=rows["series"], made_from=None), settings, findings)
    yearly = rows["frequency"] == "annual"
    parts = rows.loc[~yearly].sort_values(list(SUBANNUAL_SERIES.key))
    for name, calendars in parts.groupby("whole")["calendar"].nunique().items():
        if calendars > 1:
            raise DataError(f"the series {listed([str(name)])} has periods of both calendars; write all in one")
    annual = pd.concat([rows.loc[yearly], *_from_parts(parts, set(rows.loc[yearly, "series"]), settings, findings)])
    annual = on_solar_years(with_calendars(annual.reset_index(drop=True), settings, findings), settings, findings)
    named = {*settings.names, *settings.calendars, *(settings.convert or ()), *settings.annual}
    if unknown := sorted(name for name in named if fold_name(name) not in set(rows["series"])):
        message = Phrase("the macro settings name series that no file has: {names}", names=listed(unknown))
        findings.append(warning("macro_settings", message))
    tables = {SERIES: annual.sort_values(list(SERIES.key)), SUBANNUAL_SERIES: parts}
    return {table.name: made.loc[:, table.column_names] for table, made in tables.items()}, findings


def with_second_names(rows: pd.DataFrame, settings: MacroSettings, findings: list[Finding]) -> pd.DataFrame:
    """A series keeps its own name, for the queries that use it, and is copied under the models'."""
    chosen = {fold_name(name): fold_name(second) for name, second in settings.names.items()}
    candidates: dict[tuple[str, str], list[tuple[int, Recognised, pd.DataFrame]]] = defaultdict(list)
    for _, own in rows.groupby("whole"):
        name, frequency = own["series"].iloc[0], own["frequency"].iloc[0]
        found = Recognised(chosen[name]) if name in chosen else _recognised(own)
        if found and found.name not in ("", name):
            rank = 0 if name in chosen else 1 + found.second_best + (not found.sure)
            candidates[found.name, frequency].append((rank, found, own))
    for (second, frequency), offered in sorted(candidates.items()):
        rank, found, own = min(offered, key=lambda entry: entry[0])
        best = listed([its["whole"].iloc[0] for its_rank, _, its in offered if its_rank == rank])
        held = (rows["series"] == second) & (rows["frequency"] == frequency)
        if rank and (rows.loc[held, "source_file"] != FETCHED).any():
            message = Phrase("{name} is not read as {second}, since a series has that name", name=best, second=second)
            findings.append(note("macro_names", message))
        elif sum(its_rank == rank for its_rank, _, _ in offered) > 1:
            message = Phrase("each of {names} may be {second}; choose one in macro.names", names=best, second=second)
            findings.append(warning("macro_names", message))
        else:
            copy = own.assign(series=second)
            said = [Phrase("{name} is also stored as {second}", name=best, second=second)]
            said += [Phrase("in place of another")] if held.any() else []
            if second.startswith(("gdp_", "va_")) and "lcu" in own["series"].iloc[0]:
                copy = copy.assign(value=own["value"] / BILLION)
                said.append(Phrase("in billions as `fetch` gives it"))
            if not found.sure:
                said.append(
                    Phrase(
                        "though it does not say that its prices are constant; confirm or correct that in macro.names"
                    )
                )
            findings.append((note if found.sure else warning)("macro_names", joined(said)))
            rows = pd.concat([rows.loc[~held], copy.assign(whole=whole_names(copy))], ignore_index=True)
    return rows


def _recognised(own: pd.DataFrame) -> Recognised | None:
    first = own.iloc[0]
    found = recognised(first["series"], first["code"], first["unit"], first["titles"])
    if found is None or (own["value"] <= 0).any():
        return None
    if not found.sure and own["year"].nunique() > 2:
        levels = own.groupby("year")["value"].mean()
        if np.median(np.diff(np.log(levels)) / np.diff(levels.index)) > _MOST_REAL_GROWTH:
            return Recognised(found.name.replace("real", "nominal"))
    return found


def _from_parts(
    parts: pd.DataFrame, annual: set[str], settings: MacroSettings, findings: list[Finding]
) -> list[pd.DataFrame]:
    """Only a series that is missing whole is made, since the two may differ in base."""
    rules = {fold_name(name): rule for name, rule in settings.annual.items()}
    made, unknown = [], []
    for name, rows in parts.loc[~parts["series"].isin(annual)].groupby("series"):
        name = str(name)
        rule = rules.get(name) or next((rule for rule, names in _RULES.items() if names.fullmatch(name)), None)
        if rule is None:
            unknown.append(name)
            continue
        counts = rows.groupby(["frequency", "year"])["value"].transform("size")
        complete = rows.loc[counts == rows["frequency"].map(lambda frequency: _PERIODS[str(frequency)][0])]
        if complete.empty:
            message = Phrase("no annual {name} is made, since no year is complete", name=listed([name]))
            findings.append(note("macro_annual", message))
            continue
        frequency = str(complete.groupby("frequency")["year"].nunique().idxmax())
        years, word = complete.loc[complete["frequency"] == frequency].groupby("year"), _PERIODS[frequency][1]
        made.append(years.first().assign(value=years["value"].agg(rule), made_from=word.key).reset_index())
        message = Phrase(
            "the annual {name} is the {rule} of its {parts}, in the {count} years that have all",
            name=listed([name]),
            rule=_RULE_NAMES[str(rule)],
            parts=word,
            count=len(made[-1]),
        )
        findings.append(note("macro_annual", message, table=SERIES.name, rows=len(made[-1])))
    if unknown := sorted(set(unknown) - set(parts.loc[parts["series"] != parts["given_as"], "given_as"])):
        message = Phrase(
            "no annual series is made of {names}; say sum or mean in macro.annual to have one", names=listed(unknown)
        )
        findings.append(note("macro_annual", message))
    return made
