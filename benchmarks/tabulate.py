"""`karnama tabulate` on the real HEIS, beside samplics and svy on the same table.

    python benchmarks/tabulate.py [LAKE]

Without a lake it first refreshes the real inbox into a temporary one.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import svy
from harness import real_data, run_command, show, show_machine, timed

import karnama
from karnama.flows.local import refresh_locally

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)
    from samplics import PopParam, TaylorEstimator

YEAR, WHERE = 1399, "age < 30"
# The peers are given whole numbers and no missing values. Cell -1 holds those outside the table, to keep the design.
RECORDS = f"""
    SELECT weight, stratum::BIGINT AS stratum, cluster::BIGINT AS psu,
        100 * coalesce(activity = 'unemployed', false)::DOUBLE AS y,
        CASE WHEN age >= 15 AND {WHERE} AND activity <> 'inactive' THEN 2 * province + female::INT ELSE -1 END AS cell
    FROM core.heis_persons WHERE year = {YEAR} AND weight > 0
"""


def by_samplics(records: pd.DataFrame) -> dict[int, float]:
    estimator = TaylorEstimator(PopParam.mean)
    y, weight, stratum, psu, cell = (records[name].to_numpy() for name in ("y", "weight", "stratum", "psu", "cell"))
    estimator.estimate(y=y, samp_weight=weight, stratum=stratum, psu=psu, domain=cell)
    return estimator.stderror


def by_svy(records: pl.DataFrame) -> dict[int, float]:
    sample = svy.Sample(records, svy.Design(stratum="stratum", psu="psu", wgt="weight"))
    rows = sample.estimation.mean("y", by="cell").to_polars()
    return {int(cell): error for cell, error in zip(rows["cell"], rows["se"], strict=True)}


def commands(lake: Path) -> None:
    command = [sys.executable, "-m", "karnama.cli", "tabulate", "heis", "--lake", lake, "--format", "csv"]
    command += ["--indicator", "unemployment_pct", "--by", "year,sex,province", "--where", WHERE]
    for name, options, limit in ((f"HEIS {YEAR}", ["--year", str(YEAR)], 2), ("all HEIS years", [], 6)):
        seconds, gigabytes = sorted(run_command([*command, *options]) for _ in range(3))[1]
        show(f"The command, {name} by sex and province", seconds, "s", at_most=limit)
        show("  its memory", gigabytes, "GB")


def peers(path: Path) -> None:
    """Karnama's time includes reading the lake. The peers start from a frame in memory."""
    lake = karnama.open_lake(path)
    seconds, rows = timed(
        lambda: lake.tabulate("heis", "unemployment_pct", by="province_code,female", where=WHERE, year=YEAR), repeat=5
    )
    show(f"In Python, HEIS {YEAR}: {len(rows)} cells, read from the lake", seconds, "s")
    records, cells = lake.sql(RECORDS), 2 * rows["province_code"] + rows["female"].astype(int)
    frame = pl.from_pandas(records)
    for name, work, repeat in (("samplics", lambda: by_samplics(records), 1), ("svy", lambda: by_svy(frame), 5)):
        theirs, errors = timed(work, repeat)
        show(f"  {name}, from memory", theirs, "s")
        show("    against Karnama", theirs / seconds, "times", at_least=1)
        gap = np.abs(rows["std_error"] - [errors[cell] for cell in cells]).max()
        show("    largest difference in a standard error", gap, "points", at_most=1e-6)


if __name__ == "__main__":
    show_machine()
    with tempfile.TemporaryDirectory() as scratch:
        lake = Path(sys.argv[1] if len(sys.argv) > 1 else scratch)
        if len(sys.argv) == 1:
            refresh_locally(real_data() / "inbox", lake, models="none")
        commands(lake)
        peers(lake)
