"""Rows on standard output, as an aligned table, CSV or JSON."""

import csv
import json
import math
import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from ..common.text import inert

Rows = Iterable[Sequence[Any]]


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="(default: table)")


def print_rows(columns: Sequence[str], rows: Rows, style: str = "table") -> None:
    {"table": _print_table, "csv": _print_csv, "json": _print_json}[style](columns, rows)


def _print_table(columns: Sequence[str], rows: Rows) -> None:
    rows = list(rows)
    numeric = [any(_is_number(row[i]) for row in rows) for i in range(len(columns))]
    lines = [[_cell(value) for value in row] for row in (columns, *rows)]
    widths = [max(len(line[i]) for line in lines) for i in range(len(columns))]
    # A long last column is left to wrap, and its rule is not drawn across the wrapped lines.
    lines.insert(1, ["-" * min(width, 60) for width in widths])
    for line in lines:
        cells = (c.rjust(w) if right else c.ljust(w) for c, w, right in zip(line, widths, numeric, strict=True))
        print("  ".join(cells).rstrip())


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.0f}" if 1e7 <= abs(value) < 1e18 else f"{value:.8g}"
    return printable(str(value))


def printable(text: str) -> str:
    """Control characters in users' text must not reach the terminal as commands."""
    return "".join(repr(char)[1:-1] if char < " " or "\x7f" <= char <= "\x9f" else char for char in text)


def _print_csv(columns: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(inert(name) for name in columns)
    writer.writerows([inert(value) if isinstance(value, str) else value for value in row] for row in rows)


def _print_json(columns: Sequence[str], rows: Rows) -> None:
    # A join may repeat a column's name, and an object holds each key once.
    keys = [f"{name}_{n}" if (n := columns[:i].count(name)) else name for i, name in enumerate(columns)]
    sys.stdout.write("[")
    for index, row in enumerate(rows):
        record = _jsonable(dict(zip(keys, row, strict=True)))
        sys.stdout.write((",\n " if index else "") + json.dumps(record, ensure_ascii=False, default=str))
    sys.stdout.write("]\n")


def _jsonable(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value
