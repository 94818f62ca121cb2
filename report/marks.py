"""The marks on synthetic, stale and non-national figures, on the page and in their CSV files."""

import csv
import io
from base64 import b64encode
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from ..common.text import inert
from .blocks import Figure
from .edition import Edition, Row, is_national, is_synthetic, split
from .language import Language
from .measures import indicator


def badges(edition: Edition, lang: Language, rows: Sequence[Row]) -> Markup:
    return Markup().join(badge(kind, words) for kind, words in marks(edition, lang, rows))


def row_badges(edition: Edition, lang: Language, rows: Sequence[Row]) -> list[Markup]:
    """For each row of a table; none if the rows are all alike, for then the table's own marks say it all."""
    each = [badges(edition, lang, [row]) for row in rows]
    return each if len(set(each)) > 1 else [Markup()] * len(rows)


def badge(kind: str, words: str) -> Markup:
    return Markup(' <span class="mark {}">{}</span>').format(kind, words)


def marks(edition: Edition, lang: Language, rows: Sequence[Row]) -> Iterator[tuple[str, Markup]]:
    """The kind and the words of each mark. One that holds for some years only names them."""

    def mark(words: Markup, marked: list[Row]) -> Markup:
        years, all_years = ({getattr(row, "year", None) for row in among} for among in (marked, rows))
        if years == all_years or None in years:
            return words
        return Markup("{} ({})").format(words, lang.years(year for year in years if year))

    if synthetic := [row for row in rows if is_synthetic(row)]:
        yield "synthetic", mark(lang.say("Synthetic data"), synthetic)
    for reason, stale in split(rows, edition.stale).items():
        if reason:
            yield "stale", mark(lang.say("Stale: {reason}", reason=lang.stored(reason)), stale)
    for places, local in split((row for row in rows if not is_national(row)), "coverage").items():
        yield "local", mark(lang.say("Not national: {places}", places=lang.stored(places)), local)
    if any(map(_is_unofficial, rows)):
        yield "unofficial", lang.say("Not the official figures")


def _is_unofficial(row: Row) -> bool:
    """Another survey's answer to a question that the LFS settles."""
    return (
        hasattr(row, "source")
        and row.source != "lfs"
        and indicator(getattr(row, "indicator", "")).chapter == "labour_force"
    )


def csv_link(edition: Edition, figure: Figure) -> str:
    """A data: address. The file leaves the page, so each of its rows carries its marks and the lake's version."""
    columns, text = figure.columns.split(), io.StringIO()
    if "coverage" not in columns and hasattr(figure.rows[0], "coverage"):
        columns.append("coverage")
    if "sample_size" in columns:
        columns.append("confidential")
    writer = csv.writer(text)
    writer.writerow([*columns, "synthetic", "stale", "lake_version"])
    for row in figure.rows:
        marked = (is_synthetic(row), bool(edition.stale(row)), edition.manifest.version)
        writer.writerow(csv_cell(value) for value in (*(getattr(row, name) for name in columns), *marked))
    # Without the byte-order mark, Excel misreads Persian text.
    return "data:text/csv;charset=utf-8;base64," + b64encode(text.getvalue().encode("utf-8-sig")).decode()


def csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return inert(value) if isinstance(value, str) else value
