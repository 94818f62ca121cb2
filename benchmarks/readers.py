"""Reading alone: HEIS 1399 beside mdb-export, and a synthetic LFS year of 700,000 rows beside pandas."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from harness import real_data, show, show_machine, timed

from karnama.readers import open_tables

ROWS, COLUMNS, ASKED = 700_000, 97, 35


def read_all(path: Path, columns: list[str] | None = None) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        return sum(len(batch) for table in open_tables(path, Path(scratch)) for batch in table.batches(columns))


def export_all(database: Path) -> None:
    for table in subprocess.check_output(["mdb-tables", "-1", database], text=True).splitlines():
        subprocess.run(["mdb-export", database, table], stdout=subprocess.DEVNULL, check=True)


def heis(folder: Path) -> None:
    packed = real_data() / "inbox" / "heis" / "ahglam_kham_99.zip"
    with zipfile.ZipFile(packed) as archive:
        database = Path(archive.extract("Data99.mdb", folder))
    baseline, _ = timed(lambda: export_all(database))
    seconds, rows = timed(lambda: read_all(packed))
    show("HEIS 1399: mdb-export of the unpacked file", baseline, "s")
    show(f"HEIS 1399: ZIP to Arrow, all {rows:,} rows and every column", seconds, "s")
    show("  against mdb-export", seconds / baseline, "times")


def lfs(folder: Path) -> None:
    draw, path = np.random.default_rng(0), folder / "synthetic.csv"
    codes = (pa.array(draw.integers(1, 20, ROWS, np.int8), mask=draw.random(ROWS) < 0.6) for _ in range(COLUMNS))
    table = pa.table({"pkey": draw.integers(10**9, 10**10, ROWS)} | {f"F{at}": code for at, code in enumerate(codes)})
    pyarrow.csv.write_csv(table.select(range(COLUMNS)), path)
    asked = table.column_names[:ASKED]
    seconds, rows = timed(lambda: read_all(path, asked))
    if rows != ROWS:
        sys.exit(f"{rows:,} of {ROWS:,} rows were read")
    show(f"LFS year, CSV, {ASKED} of {COLUMNS} columns", seconds, "s")
    show("  pandas.read_csv, as text", timed(lambda: pd.read_csv(path, usecols=asked, dtype=str))[0], "s")


if __name__ == "__main__":
    show_machine()
    with tempfile.TemporaryDirectory() as scratch:
        heis(Path(scratch))
        lfs(Path(scratch))
