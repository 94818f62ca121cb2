"""What is published from one version of a lake: a self-contained HTML report, a yearbook and SDMX files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.errors import UsageError
from ..common.settings.report import LANGUAGES, MIN_RESPONDENTS
from ..data_lake import disk, sql
from ..data_lake.lake import Lake

if TYPE_CHECKING:
    from .edition import Edition
    from .language import Language

__all__ = ["write_publication", "write_report"]


def write_report(
    lake: Lake, out: Path, *, version: int | None = None, lang: str = "en", min_respondents: int = MIN_RESPONDENTS
) -> None:
    """Write the report of `version` (by default the current one) to `out`: all of it, or nothing."""
    from .page import render_page

    with _opened(lake, version, lang, min_respondents) as (edition, words):
        disk.write_bytes(out, render_page(edition, words).encode())


def write_publication(
    lake: Lake, out: Path, *, version: int | None = None, lang: str = "en", min_respondents: int = MIN_RESPONDENTS
) -> list[Path]:
    """Write the yearbook, the report and the SDMX files into the folder `out`, once all of them are made."""
    from .page import render_page
    from .sdmx import sdmx_files
    from .workbook import yearbook

    if out.exists() and not out.is_dir():
        raise UsageError(f"{out} is a file; give --out a folder")
    if lake.root in (out.resolve(), *out.resolve().parents):
        raise UsageError(f"{out} is inside the lake; name another place with --out")
    with _opened(lake, version, lang, min_respondents) as (edition, words):
        edition.public = True
        files = {"yearbook.xlsx": yearbook(edition, words), "report.html": render_page(edition, words).encode()}
        files |= {f"sdmx/{name}": content for name, content in sdmx_files(edition).items()}
    for name, content in files.items():
        if content is None:  # what an earlier publication left must not pass for a part of this one
            (out / name).unlink(missing_ok=True)
        else:
            disk.write_bytes((out / name).absolute(), content)
    return [out / name for name, content in files.items() if content is not None]


@contextmanager
def _opened(lake: Lake, version: int | None, lang: str, min_respondents: int) -> Iterator[tuple[Edition, Language]]:
    from .edition import Edition
    from .language import language
    from .stored import Stored

    if lang not in LANGUAGES:
        raise UsageError(f"there is no report in '{lang}'; the languages are {' and '.join(LANGUAGES)}")
    with sql.connect(threads=1) as connection:
        edition = Edition(lake, version, connection, min_respondents)
        yield edition, language(lang, Stored(edition.rows("meta.phrases")))
