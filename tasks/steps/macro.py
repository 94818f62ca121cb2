"""The inbox's macro/ folder: a step for each of its three tables, so that a revised series leaves the others alone."""

from collections.abc import Iterator
from typing import Any

from ...common.errors import DataError, SetupError
from ...data_lake.tables.macro import TABLES
from ...readers.strays import named_as_data
from ..step import Context, Group, InboxFile, Output, Planning, Skip, Step
from ..unplanned import failing_step


def plan(planning: Planning) -> Iterator[Step | Skip]:
    by_kind: dict[str, list[InboxFile]] = {}
    for file in sorted(planning.files, key=lambda file: file.name):
        if file.folder != "macro":
            continue
        try:
            found = planning.remember(file, identify)
        except SetupError as error:
            found = {"error": str(error)}
        if "stray" in found:
            yield Skip(f"file-{file.name}", f"to be a table; it was passed over ({found['stray']})")
        if "error" in found:
            yield failing_step(f"file-{file.name}", found["error"])
        for kind in found.get("kinds", ()):
            by_kind.setdefault(kind, []).append(file)
    for kind, files in sorted(by_kind.items()):
        yield Step(name=f"macro-{kind}", run=ingest, args={"kind": kind}, files=tuple(files))


def identify(file: InboxFile) -> dict[str, Any]:
    """The kinds of table that a file holds, or why it holds none."""
    from ...readers.opening import NotATable
    from ..adapters.macro_layouts import NotMacro, long_tables

    try:
        return {"kinds": sorted({long.kind for long in long_tables(file.path, file.name)[0]})}
    except DataError as error:
        stray = isinstance(error, NotMacro | NotATable) and not named_as_data(file.name)
        return {"stray" if stray else "error": str(error)}


def ingest(context: Context, kind: str) -> Output:
    import pandas as pd

    from ..adapters.macro_layouts import long_tables
    from ..adapters.macro_merge import KINDS, drop_replaced, merge
    from ..adapters.macro_rows import typed_rows

    frames, findings = [], []
    for file in context.files:
        tables, passed_over = long_tables(file.path, file.name)
        findings += passed_over
        read = [typed_rows(long) for long in tables if long.kind == kind]
        if not any(len(rows) for rows, _ in read):
            raise DataError(f"{file.name}: has no value in any row")
        frames += [rows.assign(source_file=file.name) for rows, _ in read if len(rows)]
        findings += [finding for _, found in read for finding in found]

    target, previous = KINDS[kind], context.previous
    fresh = pd.concat(frames, ignore_index=True)
    whole = all((previous.root / part.path).is_file() for part in previous.parts)
    published = previous.read(target.table.name, target.key) if whole else fresh.iloc[:0]
    standing, without, replaced = drop_replaced(target, fresh, context.files, published)
    rows, merged = merge(target, standing)
    return Output({target.table.name: rows}, findings + replaced + merged, without)


GROUPS = (Group(name="macro", plan=plan, writes=tuple(table.name for table in TABLES), raw=True),)
