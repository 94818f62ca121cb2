"""The names of the surveys' codes, which enter the lake with its first survey year."""

from collections.abc import Iterator

from ...data_lake.labels import classifications, labels
from ...data_lake.tables.labels import CLASSIFICATIONS, LABELS, PROVINCES
from ..step import Context, Group, Output, Planning, Step

_SURVEYS = ("core.heis_persons", "core.lfs_persons", "core.census_persons")
_Names = dict[str, dict[str, tuple[str, str]]]


def plan(planning: Planning) -> Iterator[Step]:
    if any(planning.lake.has(table) for table in _SURVEYS):
        args = {"codes": labels(), "schemes": classifications()}
        yield Step(name="labels", run=write_labels, args=args, found=tuple(args))


def write_labels(context: Context, codes: _Names, schemes: _Names) -> Output:
    import pandas as pd

    def flat(lists: _Names) -> list[tuple[str, ...]]:
        return [(key, code, *names) for key, named in lists.items() for code, names in named.items()]

    provinces = [(int(code), *names) for code, names in codes["province"].items()]
    made = ((LABELS, flat(codes)), (CLASSIFICATIONS, flat(schemes)), (PROVINCES, provinces))
    return Output({table.name: pd.DataFrame(rows, columns=table.column_names) for table, rows in made})


GROUPS = (Group(name="labels", plan=plan, reads=_SURVEYS, writes=(LABELS.name, PROVINCES.name, CLASSIFICATIONS.name)),)
