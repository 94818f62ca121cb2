"""One version of a lake as one self-contained HTML file."""

from pathlib import Path

from ..common.errors import UsageError
from ..common.settings.report import LANGUAGES
from ..data_lake import disk
from ..data_lake.lake import Lake

__all__ = ["write_report"]


def write_report(lake: Lake, out: Path, *, version: int | None = None, lang: str = "en") -> None:
    """Write the report of `version` (by default the current one) to `out`: all of it, or nothing."""
    if lang not in LANGUAGES:
        raise UsageError(f"there is no report in '{lang}'; the languages are {' and '.join(LANGUAGES)}")
    from .page import render_page

    disk.write_bytes(out, render_page(lake, version, lang).encode())
