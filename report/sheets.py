"""What a table of the yearbook is made of. workbook.py lays it out."""

from collections.abc import Sequence
from dataclasses import dataclass

from .edition import Row
from .language import Language


@dataclass(frozen=True)
class Cell:
    value: float | None  # None is withheld
    decimals: int = 1
    doubtful: bool = False


@dataclass(frozen=True)
class Line:
    label: str | int
    cells: Sequence[Cell | None] = ()  # a line without cells is a heading; None is no figure
    bold: bool = False


@dataclass(frozen=True, kw_only=True)
class Sheet:
    chapter: str
    tab: str
    title: str
    unit: str
    headings: Sequence[str | int]  # the first stands over the labels
    lines: Sequence[Line]
    rows: Sequence[Row]  # from which its marks follow
    source: str
    notes: Sequence[str] = ()


def cell_of(value: float | None, decimals: int = 1, *, per: float = 1, doubtful: bool = False) -> Cell | None:
    """For a model's figure, where NULL is no figure rather than one withheld."""
    return None if value is None else Cell(value / per, decimals, doubtful)


def band_headings(lang: Language) -> tuple[str, str]:
    return lang.say("90% band, from"), lang.say("90% band, to")
