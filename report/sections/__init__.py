"""The report's sections. Each module declares one as SECTION, and is found by listing this folder.

The page and its contents, the first screen, the yearbook's model tables and the list of revisions all follow from that.
"""

import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from ..blocks import Block, Tile
from ..edition import Edition
from ..language import Language
from ..sheets import Sheet


@dataclass(frozen=True)
class Figures:
    """A section's main figures, which are compared from one version to the next."""

    table: str
    column: str
    label: Callable[[Language], str]
    where: str = "true"  # SQL. Small groups are left out, or their noise would lead the revisions


@dataclass(frozen=True, kw_only=True)
class Section:
    place: int  # the lowest comes first
    title: Callable[[Language], str]
    blocks: Callable[[Edition, Language], Iterable[Block]]
    headline: Callable[[Edition, Language], Tile] | None = None  # its tile on the first screen
    sheets: Callable[[Edition, Language], Iterable[Sheet]] | None = None  # a model's tables in the yearbook
    figures: Figures | None = None


@cache
def sections() -> dict[str, Section]:
    """By the name of their module, which is their anchor on the page."""
    found = {
        module.name: import_module(f"{__name__}.{module.name}").SECTION for module in pkgutil.iter_modules(__path__)
    }
    return dict(sorted(found.items(), key=lambda item: item[1].place))
