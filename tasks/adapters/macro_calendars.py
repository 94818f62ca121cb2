"""Which twelve months an annual series covers, and moving one from Gregorian to Solar Hijri years."""

import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings.macro import MacroSettings
from ...data_lake.tables.macro import SERIES
from ...readers import fold_name
from ...readers.text import listed
from ...readers.world_bank_codes import FETCHED
from .macro_names import world_bank_code

# A Solar Hijri year runs from 21 March, so 79 of its days lie in the next Gregorian year.
IN_NEXT_YEAR = 79 / 365
_NATIONAL_ACCOUNTS = ("NY.", "NV.", "NE.")  # in the WDI, Iran's are of its own years
# The World Bank's inflation in Iran (WDI, FP.CPI.TOTL; CC BY 4.0) in 2011, 2013, 2018 and 2019. Iran's own indexes
# differ from each by a point or more, so these tell the Bank's series under any base and any label of the years.
_BANKS_INFLATION_PCT = {1390: 26.29, 1392: 36.60, 1397: 18.01, 1398: 39.91}


def with_calendars(rows: pd.DataFrame, settings: MacroSettings, findings: list[Finding]) -> pd.DataFrame:
    """`calendar` as the settings say, or else the series' source, or else the way that its years are written."""
    told = {fold_name(name): calendar for name, calendar in settings.calendars.items()}
    calendars = rows["calendar"].copy()
    for name, own in rows.groupby("series"):
        name, first = str(name), own.iloc[0]
        code = world_bank_code(f"{first['given_as']} {first['code']}") or ""
        if calendar := told.get(name) or told.get(first["given_as"]):
            pass
        elif first["source_file"] == FETCHED:
            calendar = "solar_hijri" if name.startswith(("gdp_", "va_")) else "gregorian"
        elif code.startswith(_NATIONAL_ACCOUNTS) and not first["foreign"]:
            calendar = "solar_hijri"
        elif code == "FP.CPI.TOTL":
            calendar = "gregorian"
        elif _is_the_banks_cpi(own) and first["calendar"] != "gregorian":
            calendar = "gregorian"
            message = Phrase(
                "{name} has the World Bank's rates of inflation, so it covers Gregorian years, although "
                "{file} writes Solar Hijri ones",
                name=listed([name]),
                file=first["source_file"],
            )
            findings.append(note("macro_calendar", message, table=SERIES.name))
        elif own["calendar"].nunique() > 1:
            message = Phrase(
                "{name} has years of both calendars; say in macro.calendars which months it covers", name=listed([name])
            )
            findings.append(warning("macro_calendar", message, table=SERIES.name))
        if calendar:
            calendars.loc[own.index] = calendar
    return rows.assign(calendar=calendars)


def _is_the_banks_cpi(own: pd.DataFrame) -> bool:
    level = dict(zip(own["year"], own["value"], strict=True))
    gaps = [
        abs(100 * (level[year] / level[year - 1] - 1) - rate)
        for year, rate in _BANKS_INFLATION_PCT.items()
        if year in level and level.get(year - 1)
    ]
    return len(gaps) > 1 and max(gaps) < 0.1


def on_solar_years(rows: pd.DataFrame, settings: MacroSettings, findings: list[Finding]) -> pd.DataFrame:
    """A converted series keeps the values that it came with as NAME_gregorian."""
    for name in map(fold_name, _usually_converted(rows) if settings.convert is None else settings.convert):
        own = rows.loc[rows["series"] == name]
        if own.empty or (own["calendar"] != "gregorian").any():
            continue
        level = own.set_index("year")["value"]
        following = level.reindex(level.index + 1).to_numpy()
        converted = own.assign(value=(1 - IN_NEXT_YEAR) * own["value"] + IN_NEXT_YEAR * following, calendar="converted")
        lost = [str(year) for year in converted.loc[converted["value"].isna(), "year"]]
        original = str(own["given_as"].iloc[0])
        kept = own.iloc[:0]
        if original == name and not (rows["series"] == (original := f"{name}_gregorian")).any():
            kept = own.assign(series=original)
        rows = pd.concat([rows.drop(own.index), converted.dropna(subset="value"), kept], ignore_index=True)
        message = Phrase(
            "{name} is converted from Gregorian to Solar Hijri years, as {own:.1%} of each year and "
            "{next:.1%} of the next, so it has no value for {years}; {original} is as supplied",
            name=name,
            own=1 - IN_NEXT_YEAR,
            next=IN_NEXT_YEAR,
            years=listed(lost),
            original=listed([original]),
        )
        findings.append(note("macro_converted", message, table=SERIES.name, rows=len(own) - len(lost)))
    return rows


def _usually_converted(rows: pd.DataFrame) -> list[str]:
    """Prices are converted to meet Iran's surveys and accounts. Beside output of Gregorian years they already fit."""
    cpi, gdp = (rows.loc[rows["series"] == name] for name in ("cpi", "gdp_real"))
    abroad = cpi["foreign"].any() or (gdp["calendar"] == "gregorian").any()
    in_turn = cpi["year"].isin(cpi["year"] - 1).sum()
    return ["cpi"] if _is_the_banks_cpi(cpi) or (not abroad and in_turn >= max(2, len(cpi) / 2)) else []
