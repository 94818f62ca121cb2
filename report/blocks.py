"""What a section is made of. A block names the lake's rows that it shows; its marks and its CSV follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from .charts import Grid, Panel
from .edition import Row


@dataclass(frozen=True, kw_only=True)
class Figure:
    kind: ClassVar = "figure"
    name: str  # of its CSV file
    title: str
    unit: str
    panels: Sequence[Panel]
    rows: Sequence[Row]
    columns: str  # of the CSV file, separated by spaces
    source: str
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Card:
    label: str
    value: str
    unit: str
    details: Sequence[str] = ()
    rows: Sequence[Row] = ()


@dataclass(frozen=True, kw_only=True)
class Cards:
    kind: ClassVar = "cards"
    title: str = ""
    cards: Sequence[Card]
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A table about the lake itself, such as its checks or its files."""

    kind: ClassVar = "listing"
    title: str
    grid: Grid
    folded: bool = False


@dataclass(frozen=True)
class Bullets:
    """A list, which is folded if it is long."""

    kind: ClassVar = "bullets"
    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Text:
    kind: ClassVar = "text"
    text: str
    style: str = ""  # absent or caveat
    rows: Sequence[Row] = ()


Block = Figure | Cards | Listing | Bullets | Text
