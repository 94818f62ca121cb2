"""Columns of text as SCI stores them, and archives whose bytes depend on their tables alone."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as csv

RawTable = dict[str, pa.Array]
_PRIME = 100_003

NOTICE = (
    "Synthetic data, written by Karnama's demo in the layout of the Statistical Centre of Iran's files.\n"
    "No record describes a real person or household. Do not cite any figure made from it.\n"
)


def digits(values: np.ndarray | int, width: int = 1, where: np.ndarray | None = None) -> pa.Array:
    """Whole numbers padded with zeros, and blank outside `where`."""
    numbers = np.asarray(values).astype(np.int64)
    if where is not None:
        numbers = np.broadcast_to(numbers, where.shape)
    mask = None if where is None else ~where
    # Formatting each small code once is what makes 700,000 rows of 98 columns quick.
    if len(numbers) and numbers.min() >= 0 and numbers.max() < 1000:
        labels = pa.array([f"{number:0{width}d}" for number in range(numbers.max() + 1)], pa.string())
        return labels.take(pa.array(numbers, mask=mask))
    return pc.call_function(
        "utf8_zero_fill", [pa.array(numbers, mask=mask).cast(pa.string())], pc.ZeroFillOptions(width)
    )


def yes_no(answer: np.ndarray, where: np.ndarray | None = None) -> pa.Array:
    return digits(2 - answer, 1, where)


def chance(identities: np.ndarray, question: int) -> np.ndarray:
    """A number from 0 to 1 that is fixed for each identity and question, so that an answer lasts between visits."""
    draws = np.random.default_rng(question).random(_PRIME)
    return draws[np.asarray(identities, np.int64) % _PRIME]


def decimals(values: np.ndarray) -> pa.Array:
    return pa.array(np.round(values, 6))


def blank(rows: int) -> pa.Array:
    return pa.nulls(rows, pa.string())


def overwrite(column: pa.Array, where: np.ndarray, text: str) -> pa.Array:
    """`column` with `text` in the given rows."""
    rows = np.where(where, len(column), np.arange(len(column)))
    return pa.concat_arrays([column, pa.array([text], pa.string())]).take(rows)


@contextmanager
def finished_file(path: Path) -> Iterator[Path]:
    """Write under a hidden name and rename, so that an interrupted run leaves no half file to be ingested."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.part")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_archive(path: Path, tables: Mapping[str, RawTable]) -> None:
    """A ZIP with one CSV file for each table, and the notice that it is synthetic."""
    options = csv.WriteOptions(quoting_style="none", quoting_header="none", batch_size=8192)
    with finished_file(path) as partial, zipfile.ZipFile(partial, "w") as archive:

        def add(name: str, content: bytes | memoryview) -> None:
            member = zipfile.ZipInfo(name, date_time=(2000, 1, 1, 0, 0, 0))
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)

        add("SYNTHETIC.txt", NOTICE.encode())
        for name, columns in tables.items():
            text = pa.BufferOutputStream()
            csv.write_csv(pa.table(columns), text, options)
            add(f"{name}.csv", memoryview(text.getvalue()))
