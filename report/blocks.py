"""What a section is made of. A block names the lake's rows that it shows; its marks and its CSV follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from .charts import Dots, Grid, Lines, Panel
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


@dataclass(frozen=True, kw_only=True)
class Cards:
    kind: ClassVar = "cards"
    cards: Sequence[Card]


@dataclass(frozen=True, kw_only=True)
class Tile:
    """One finding on the first screen. One without rows says why there is none."""

    topic: str
    section: str  # where its detail is
    figure: str = ""  # in large type, before the sentence
    sentence: str
    chart: Lines | Dots | None = None
    others: Sequence[tuple[str, str]] = ()  # further figures, by their names
    notes: Sequence[str] = ()
    rows: Sequence[Row] = ()


@dataclass(frozen=True)
class Tiles:
    kind: ClassVar = "tiles"
    tiles: Sequence[Tile]


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A table about the lake itself, such as its checks or its files."""

    kind: ClassVar = "listing"
    title: str
    grid: Grid
    folded: bool = False


@dataclass(frozen=True)
class Bullets:
    """A list, folded away."""

    kind: ClassVar = "bullets"
    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Text:
    kind: ClassVar = "text"
    text: str
    style: str = ""  # absent or caveat
    rows: Sequence[Row] = ()


@dataclass(frozen=True)
class Fold:
    """Detail that opens on a click. Paper has no click, so it is printed open unless it is technical."""

    kind: ClassVar = "fold"
    title: str
    blocks: "Sequence[Block]"
    technical: bool = False


Block = Figure | Cards | Tiles | Listing | Bullets | Text | Fold
