"""Writes the pages that follow from the code: the data dictionary and the settings.

Given a lake, it also writes the table of docs/replication.md from that lake's results.replication.

    uv run python docs/generate.py [LAKE]
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from karnama.common.settings.template import settings_template
from karnama.data_lake.declare import Column, Table
from karnama.data_lake.lake import Lake
from karnama.data_lake.sql import SQL_TYPES
from karnama.data_lake.tables import declared_tables
from karnama.data_lake.views import column_comment

DOCS = Path(__file__).parent
GENERATED = "<!-- Written by docs/generate.py. -->"

DICTIONARY = """\
# Data dictionary

`core` holds harmonised inputs, `results` what is estimated from them, and `meta` the lake's own record. Years are Solar
Hijri. A name that ends in `_pct` is on a scale of 0 to 100. Key columns are in bold. The same text is in the DuckDB
file's comments.
"""

SETTINGS = """\
# Settings

Commands read `karnama.toml` in the working directory, or the file that `--config` names. Every setting has a default,
and a mistyped one is refused with the nearest right name. Changing a setting reruns only the steps that use it.
`karnama init` writes this file:
"""


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def column_row(table: Table, column: Column) -> tuple[str, str, str]:
    name = f"**`{column.name}`**" if column.name in table.key else f"`{column.name}`"
    return name, SQL_TYPES[column.type].lower(), column_comment(column)


def dictionary() -> Iterator[str]:
    tables = sorted(declared_tables().values(), key=lambda table: (table.name.startswith("meta."), table.name))
    yield DICTIONARY
    yield ", ".join(f"[{table.name}](#{table.name.replace('.', '')})" for table in tables) + "\n"
    for table in tables:
        yield f"## {table.name}\n\n{table.description}{' Microdata.' if table.microdata else ''}\n"
        yield markdown_table(("Column", "Type", "Meaning"), (column_row(table, column) for column in table.columns))


def pages() -> dict[str, str]:
    return {
        "data-dictionary.md": "\n".join([GENERATED, *dictionary()]),
        "settings.md": f"{GENERATED}\n{SETTINGS}\n```toml\n{settings_template()}```\n",
    }


def number(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def replication(lake: Lake) -> Iterator[str]:
    """Notes repeat from row to row, so each is printed once, under its study's table."""
    if lake.snapshot().synthetic:
        sys.exit("That lake holds synthetic data.")
    rows = lake.snapshot().arrow("FROM results.replication").to_pylist()
    for study in sorted({row["study"] for row in rows}):
        own = [row for row in rows if row["study"] == study]
        notes = {note: str(n) for n, note in enumerate(dict.fromkeys(row["note"] for row in own if row["note"]), 1)}
        cells = (
            (row["figure"], *(number(row[n]) for n in ("published", "reproduced", "gap")), notes.get(row["note"], ""))
            for row in own
        )
        yield f"## {'NAIRU' if study == 'nairu' else study.capitalize()}\n"
        yield markdown_table(("Figure", "Published", "Reproduced", "Gap", "Note"), cells)
        yield "".join(f"{n}. {note}\n" for note, n in notes.items())


if __name__ == "__main__":
    written = pages()
    if sys.argv[1:]:
        introduction = (DOCS / "replication.md").read_text(encoding="utf-8").partition(GENERATED)[0]
        written["replication.md"] = introduction + "\n".join([GENERATED, *replication(Lake(sys.argv[1]))])
    for name, text in written.items():
        (DOCS / name).write_text(text, encoding="utf-8")
