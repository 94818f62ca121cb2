"""Iran's rows in a table of several countries."""

import re
from dataclasses import replace

from ..common.errors import DataError
from ..common.phrases import Phrase
from .figures import is_text
from .table import Table
from .text import fold, fold_name, listed, words_of

IRAN = "IRN"
_COLUMN = re.compile(
    r"(country|countries|ref_area|reference_area|economy|entity|geo|location|iso[23]?c?|کشور|نام_کشور|کد_کشور)"
    r"([._]?(name|code|label|id|iso3?|iso3code))?"
)
_IRAN = re.compile(
    r"irn|ir|364|429|(islamic rep\w*\.? of |i\.? ?r\.? (of )?)?iran\b.*|(جمهوری اسلامی |ج\.ا\.? ?)?ایران"
)
_OTHERS = words_of(
    "afghanistan, algeria, armenia, azerbaijan, bahrain, china, egypt, france, germany, india, iraq, japan, jordan, "
    "kuwait, oman, pakistan, qatar, saudi arabia, turkey, türkiye, turkiye, united states, world, "
    "آلمان, افغانستان, ترکیه, جهان, چین, عراق, عربستان, عمان, قطر, کویت, مصر, هند, پاکستان"
)


def _lists_countries(table: Table, column: str) -> bool:
    """Whatever it is called, unless it is all that names the rows: then each country is a series."""
    own = set(filter(None, table.cells[column]))
    if column in ("series", "sector") or not any(_IRAN.fullmatch(fold(cell)) for cell in own if not cell[0].isdigit()):
        return False
    named = any(any(map(is_text, set(cells))) for name, cells in table.cells.items() if name != column)
    return named and not _OTHERS.isdisjoint(map(fold_name, own))


def of_one_country(table: Table) -> Table:
    """The table without its columns of countries, and with only Iran's rows if it has several."""
    columns = [name for name, cells in table.cells.items() if _COLUMN.fullmatch(name) or IRAN in cells]
    columns = columns or [name for name in table.cells if _lists_countries(table, name)]
    columns = [name for name in columns if any(table.cells[name])]
    if not columns:
        return table
    for column in columns:
        table = table.filled_down(column)
    spellings = {cell for column in columns for cell in set(table.cells[column]) if cell}
    iran = {cell for cell in spellings if _IRAN.fullmatch(fold(cell))}
    places = list(zip(*(table.cells[column] for column in columns), strict=True))
    kept = [at for at, place in enumerate(places) if iran.intersection(place)]
    others = list(dict.fromkeys(place[0] or "a blank" for place in places if not iran.intersection(place)))
    if not kept and len(others) > 1:
        raise DataError(
            f"{table.origin}: column {table.labels[columns[0]]} names several places ({listed(others, 5)}), and Iran "
            "is not among them; keep the rows of one"
        )
    if not kept:
        said = Phrase("is about {place}, not Iran", place=listed(others))
        return replace(table.without(*columns), country=others[0]).noting(said)
    if others:
        said = Phrase("only Iran's rows are read; passed over: the rows of {places}", places=listed(others, 5))
        table = table.take(kept).noting(said)
    return replace(table.without(*columns), country=IRAN)
