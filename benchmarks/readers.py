"""Reading alone: HEIS 1399 beside mdb-export, a synthetic LFS year of 700,000 rows beside pandas, `karnama inspect`,
and what converting the World Bank's prices to Solar Hijri years gains.
"""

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

from karnama.common.settings.macro import MacroSettings
from karnama.readers import open_tables
from karnama.tasks.adapters.macro_layouts import long_tables
from karnama.tasks.adapters.macro_merge import KINDS, merge
from karnama.tasks.adapters.macro_rows import typed_rows
from karnama.tasks.adapters.macro_series import series_tables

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


def inspect(folder: Path) -> None:
    command = [Path(sys.executable).with_name("karnama"), "inspect"]
    for what, rows, status in (("a small table", 1, 0), ("a CSV of 12 million cells, refused", 4_000_000, 1)):
        (path := folder / "series.csv").write_text("series,year,value\n" + "cpi,1399,252.6\n" * rows)
        seconds, done = timed(lambda path=path: subprocess.run([*command, path], capture_output=True))
        if done.returncode != status:
            sys.exit(f"inspect of {what} ended with status {done.returncode}")
        show(f"karnama inspect, {what}", seconds, "s")


def calendars() -> None:
    [long], _ = long_tables(real_data() / "inbox" / "macro" / "series.csv", "series.csv")
    rows, _ = merge(KINDS["series"], typed_rows(long)[0].assign(source_file="series.csv"))
    series = series_tables(rows, MacroSettings())[0]["core.series"].set_index(["series", "year"])["value"]
    own = pd.read_csv(real_data() / "iran" / "cpi_annual.csv").set_index(["series", "year"])["value"]["sci_national"]
    levels = pd.DataFrame({"as supplied": series["cpi_gregorian"], "converted": series["cpi"], "SCI": own}).dropna()
    inflation = 100 * levels.pct_change().dropna()
    for name in ("as supplied", "converted"):
        years = f"{inflation.index[0]}-{inflation.index[-1]}"
        gap = (inflation[name] - inflation["SCI"]).abs().mean()
        show(f"The World Bank's inflation {name}: mean gap to SCI's, {years}", gap, "points")
    for name, level in levels.items():
        show(f"Rise in prices from 1395 to 1399, {name}", 100 * (level[1399] / level[1395] - 1), "%")


if __name__ == "__main__":
    show_machine()
    with tempfile.TemporaryDirectory() as scratch:
        heis(Path(scratch))
        lfs(Path(scratch))
        inspect(Path(scratch))
    calendars()
