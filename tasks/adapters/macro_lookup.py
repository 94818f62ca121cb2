"""What other steps ask about the lake's series. It loads no numerical library, so planning may use it."""

from collections.abc import Collection, Iterable
from difflib import SequenceMatcher

from ...common.phrases import Phrase, joined
from ...data_lake.snapshot import Snapshot
from ...data_lake.tables.macro import SERIES, SUBANNUAL_SERIES
from ...readers.text import listed
from .macro_names import are_kin

_LAKE = Phrase("the lake")
_CALENDARS = {
    "solar_hijri": Phrase("by Solar Hijri year"),
    "gregorian": Phrase("by Gregorian year, which starts 79 days before the Solar Hijri year"),
    "converted": Phrase("converted from Gregorian to Solar Hijri years by their overlap"),
    None: Phrase("whose calendar is not recorded"),
}


def series_names(lake: Snapshot, frequency: str = "annual") -> set[str]:
    """The series that the lake holds at one frequency: annual, quarterly or monthly."""
    if frequency == "annual":
        return {name for (name,) in _rows(lake, SERIES.name, "DISTINCT series")}
    return {name for name, its in _rows(lake, SUBANNUAL_SERIES.name, "DISTINCT series, frequency") if its == frequency}


def missing_series(wanted: Iterable[str], held: Collection[str], holder: str = _LAKE) -> str:
    """Those of `wanted` that are not `held`, each with its nearest, to follow "needs the series". '' if none."""
    wanted = list(wanted)
    others = [name for name in held if name not in wanted]
    return joined(
        Phrase("{name} (the nearest in {holder}: {near})", name=name, holder=holder, near=listed(near))
        if (near := nearest(name, others))
        else name
        for name in wanted
        if name not in held
    )


def nearest(name: str, held: Iterable[str]) -> list[str]:
    """Up to three names that are spelt like `name` or mean something like it, the likeliest first."""
    scores = {
        other: SequenceMatcher(None, name, other).ratio() + (name in other or other in name) + are_kin(name, other)
        for other in held
    }
    return sorted((other for other in scores if scores[other] >= 0.6), key=lambda other: (-scores[other], other))[:3]


def series_calendar(lake: Snapshot, name: str) -> str | None:
    """The calendar of an annual series. None if the lake lacks it, or was written before calendars were kept."""
    found = {calendar for its, calendar in _rows(lake, SERIES.name, "DISTINCT series, calendar") if its == name}
    return next((calendar for calendar in ("gregorian", "converted", "solar_hijri") if calendar in found), None)


def deflator_caveat(name: str, calendar: str | None) -> str:
    return Phrase("Deflated by the series {name}, {calendar}.", name=name, calendar=_CALENDARS[calendar])


def _rows(lake: Snapshot, table: str, columns: str) -> list[tuple]:
    if not lake.has(table):
        return []
    with lake.connect([table], threads=1) as connection:
        return connection.execute(f"SELECT {columns} FROM {table}").fetchall()
