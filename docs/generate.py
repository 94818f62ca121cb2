"""Writes the pages that follow from the code: the data dictionary and the settings.

Given a lake, it also writes the table of docs/replication.md from that lake's results.replication.

    uv run python docs/generate.py [LAKE]
"""

import re
import sys
from collections import Counter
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
END = "<!-- End of the written part. -->"

STUDIES = ("Employment", "NAIRU", "Mobility", "Migration", "Demography")
# The figures that each study leads with, by the start of their names.
HEADLINES = (
    "Net job creation, total, highest of 1376-1385",
    "Mean NAIRU, 1368-81",
    "Cost of moving from tradable to non-tradable, years of earnings",
    "migration: activity",
    "young: welfare",
    "ageing: welfare",
)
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
    return "" if value is None else f"{value:.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def replication(lake: Lake) -> Iterator[str]:
    if lake.snapshot().synthetic:
        sys.exit("That lake holds synthetic data.")
    rows = lake.snapshot().arrow("FROM results.replication").to_pylist()
    names = {study.lower(): study for study in STUDIES}
    leading = [row for start in HEADLINES for row in rows if row["figure"].startswith(start)]
    if missing := [start for start in HEADLINES if not any(row["figure"].startswith(start) for row in rows)]:
        sys.exit(f"That lake lacks the figure '{missing[0]}'.")
    cells = (
        (names[row["study"]], row["figure"], number(row["published"]), number(row["reproduced"])) for row in leading
    )
    yield markdown_table(("Study", "Figure", "Published", "Reproduced"), cells)
    for study in STUDIES:
        own = [row for row in rows if row["study"] == study.lower()]
        yield f"## {study}\n\n<details><summary>All {len(own)} figures</summary>\n"
        yield from study_table(own)
        yield "</details>\n"


def study_table(rows: list[dict]) -> Iterator[str]:
    """A long sentence that several rows' notes share is printed once, under the table."""
    notes = [re.split(r"(?<=\.) (?=[A-Z])", row["note"] or "") for row in rows]
    counts = Counter(sentence for note in notes for sentence in note)
    shared = [sentence for sentence, count in counts.items() if count > 1 and len(sentence) > 30]
    marks = {sentence: f"({n})" for n, sentence in enumerate(shared, start=1)}
    cells = (
        (
            row["figure"],
            *(number(row[name]) for name in ("published", "reproduced", "gap")),
            " ".join(marks.get(sentence, sentence) for sentence in note),
        )
        for row, note in zip(rows, notes, strict=True)
    )
    yield markdown_table(("Figure", "Published", "Reproduced", "Gap", "Note"), cells)
    yield "".join(f"{n}. {sentence}\n" for n, sentence in enumerate(shared, start=1))


if __name__ == "__main__":
    written = pages()
    if sys.argv[1:]:
        page = (DOCS / "replication.md").read_text(encoding="utf-8")
        tables = "\n".join([GENERATED, *replication(Lake(sys.argv[1])), END])
        written["replication.md"] = page.partition(GENERATED)[0] + tables + page.partition(END)[2]
    for name, text in written.items():
        (DOCS / name).write_text(text, encoding="utf-8")
