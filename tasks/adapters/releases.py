"""Which files that have left the inbox are replaced by files that have come under other names."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from ...surveys.identify import Sighting, heis_name, is_weights, part_in_name
from ...surveys.layouts import Layouts
from ..step import InboxFile, Planning
from .accounts_names import kind_of_table
from .survey_files import look_inside

_WEIGHTS, _RECORDS = "weights", "records"


def replaced_survey_files(
    planning: Planning, departed: Sequence[InboxFile], arrived: Sequence[InboxFile]
) -> list[InboxFile]:
    """A file gives way to one with any of its tables of records; a file of weights alone, to new weights."""
    provinces = {file: _provinces(planning, file) for file in (*departed, *arrived)}
    if any(provinces[file] for file in departed):  # one province's revision must not take the others away
        new = set().union(*(provinces[file] for file in arrived))
        return [file for file in departed if provinces[file] <= new]
    given = {file: _tables(planning, file) for file in (*departed, *arrived)}
    pairs = [(old, new) for old in departed for new in arrived if (given[old] - {_WEIGHTS} or given[old]) & given[new]]
    # A folder of tables that another release replaces goes whole, or the year would mix the two.
    folders = {_folder(old) for old, new in pairs if _folder(old) != _folder(new) and given[old] != {_WEIGHTS}}
    folders = {folder for folder in folders if len(folder.parts) > 1}
    return [old for old, _ in pairs] + [f for f in departed if _folder(f) in folders and given[f] != {_WEIGHTS}]


def replaced_matrix_files(
    planning: Planning, departed: Sequence[InboxFile], arrived: Sequence[InboxFile]
) -> list[InboxFile]:
    """A mapping, a supply table and a use table each replace their like. A whole matrix replaces the last two."""
    new = {tables for file in arrived for tables in _matrix_tables(file)}
    return [file for file in departed if _matrix_tables(file) & new]


def _matrix_tables(file: InboxFile) -> set[str]:
    kind = kind_of_table(PurePosixPath(file.name).stem)
    return {"supply", "use"} if kind in (None, "matrix") else {kind}


def _provinces(planning: Planning, file: InboxFile) -> set[str]:
    """Those that a file holds of a census that comes by province. Its own name may tell, and then it need not open."""
    own = planning.settings.surveys.layouts
    layouts = Layouts(Path(own).expanduser() if own else None)
    censuses = [layout for year in layouts.years("census") if (layout := layouts.get("census", year))]

    def parts(table: str, origin: str) -> set[str]:
        return {part for layout in censuses if (part := part_in_name(layout, table, origin))}

    return parts("", file.name) or {
        part
        for table in planning.remember(file, look_inside) or ()
        for part in parts(table["names"][0], table["origin"])
    }


def _tables(planning: Planning, file: InboxFile) -> set[object]:
    tables = [Sighting(**table) for table in planning.remember(file, look_inside) or ()]
    named = {name for table in tables if (name := heis_name(table.names))}
    weights = [table for table in tables if is_weights(table.columns) and "pkey" not in table.columns]
    weights = weights if named or file.folder not in ("lfs", "census") else []
    others = set() if named or weights else {_RECORDS}
    return {*named, *others, *([_WEIGHTS] if weights else [])}


def _folder(file: InboxFile) -> PurePosixPath:
    return PurePosixPath(file.name).parent
