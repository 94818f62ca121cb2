"""Files in macro/ that hold several variants of a population projection, which core.population has no place for."""

from collections.abc import Iterator, Sequence

from ...common.errors import KarnamaError
from ...data_lake.tables.projection import VARIANTS
from ..step import Context, Group, InboxFile, Output, Planning, Step


def holds_variants(file: InboxFile) -> bool:
    from ..adapters.population_file import variant_tables

    try:
        return bool(variant_tables(file.path, file.name))
    except KarnamaError:
        return False  # the macro steps say what is wrong with it


def plan(planning: Planning) -> Iterator[Step]:
    files = [file for file in planning.files if file.folder == "macro" and planning.remember(file, holds_variants)]
    if files:
        yield Step(name="population-variants", run=ingest, files=tuple(sorted(files, key=lambda file: file.name)))


def ingest(context: Context) -> Output:
    import pandas as pd

    from ..adapters.population_file import read_variants, without_repeats

    rows = pd.concat([read_variants(file.path, file.name).assign(source_file=file.name) for file in context.files])
    return Output({VARIANTS.name: without_repeats(rows, " and ".join(file.name for file in context.files))})


def _replaced(planning: Planning, departed: Sequence[InboxFile], arrived: Sequence[InboxFile]) -> Sequence[InboxFile]:
    """Variants of two revisions must not be mixed."""
    return departed if arrived else ()


GROUPS = (Group(name="population-variants", plan=plan, writes=(VARIANTS.name,), raw=True, replaced=_replaced),)
