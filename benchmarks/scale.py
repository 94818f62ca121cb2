"""A synthetic national Labour Force Survey of 700,000 rows a year, through `karnama refresh --models none`.

Twenty years must be ingested, validated and linked within 5 minutes and 3 GB on two workers. From 2 years to 20,
time must grow in line with size and memory must not. The refresh also estimates every indicator.

The input is CSV in ZIP archives, in each year's own layout. It is written once and kept in --dir.
"""

import argparse
import hashlib
import multiprocessing
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path

from harness import run_command, show, show_machine

ROWS = 700_000
FEW_YEARS, ALL_YEARS = range(1388, 1390), range(1384, 1404)
KARNAMA = (sys.executable, "-m", "karnama.cli")


def write_frame(folder: Path, place: int, years: range, rows: int) -> None:
    from karnama.demo import DEFAULT_SEED, lfs, lfs_files
    from karnama.demo.economy import Economy
    from karnama.demo.people import draw_lives

    frame, economy = lfs.FRAMES[place], Economy(seed=DEFAULT_SEED)
    rng = economy.stream(f"lfs {frame.start}")
    for year, people in lfs.draw_frame(frame, years, rows, economy.aggregates, draw_lives, rng):
        lfs_files.write_year(folder, year, people)


def inbox_of(home: Path, years: range, rows: int) -> Path:
    """An inbox of these years, written again only if the code that writes it has changed."""
    inbox = home / f"inbox-{years.start}-{years[-1]}-{rows}"
    spec = find_spec("karnama.demo")
    assert spec and spec.origin
    sources = sorted(Path(spec.origin).parent.glob("*.py"))
    code, stamp = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest(), inbox.with_suffix(".done")
    if not (stamp.exists() and stamp.read_text() == code and len(list(inbox.glob("lfs/*.zip"))) == len(years)):
        print(f"Writing {inbox}", file=sys.stderr)
        # In other processes, since a child's peak memory is never reported as less than its parent's.
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            for job in [pool.submit(write_frame, inbox / "lfs", place, years, rows) for place in (3, 2, 1, 0)]:
                job.result()
        stamp.write_text(code)
    return inbox


def refresh(inbox: Path, label: str | None = None) -> tuple[float, float]:
    """Seconds and gigabytes for a refresh into an empty lake. With a label, it also shows how many rows were made."""
    with tempfile.TemporaryDirectory(dir=inbox.parent) as work:
        lake, config = Path(work, "lake"), Path(work, "karnama.toml")
        config.write_text("[run]\nworkers = 2\nsettle_seconds = 0\n")
        cost = run_command(
            [*KARNAMA, "refresh", "--inbox", inbox, "--lake", lake, "--config", config, "--models", "none"]
        )
        for name, table in (("interviews", "lfs_persons"), ("linked pairs", "lfs_panel")) if label else ():
            query = [*KARNAMA, "query", f"select count(*) from core.{table}", "--lake", lake, "--format", "csv"]
            count = int(subprocess.check_output(query, text=True, stderr=subprocess.DEVNULL).split()[-1])
            show(f"{label}: {name}", count / 1e6, "million")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--dir", type=Path, default=Path(tempfile.gettempdir(), "karnama-scale"), help="keeps the input"
    )
    parser.add_argument("--quick", action="store_true", help="stop after the run of 2 years")
    parser.add_argument("--write-only", action="store_true", help="write the input and measure nothing")
    args = parser.parse_args()
    runs = [(FEW_YEARS, ROWS // 100), (FEW_YEARS, ROWS), (ALL_YEARS, ROWS)][: 2 if args.quick else 3]
    inboxes = [inbox_of(args.dir, years, rows) for years, rows in runs]
    if args.write_only:
        return

    show_machine()
    with tempfile.TemporaryDirectory() as home:
        os.environ["PREFECT_HOME"] = home
        os.environ.pop("PREFECT_API_URL", None)
        refresh(inboxes[0])  # Prefect makes its database once
        fixed, _ = refresh(inboxes[0])
        show("fixed cost: Prefect's start-up and 2 years at 1% of the size", fixed, "s")
        few_seconds, few_memory = refresh(inboxes[1], "2 years")
        show("2 years: time", few_seconds, "s")
        show("2 years: peak memory of the largest process", few_memory, "GB", at_most=3)
        if args.quick:
            return
        seconds, memory = refresh(inboxes[2], "20 years")
    show("20 years: time, Prefect's start-up included", seconds, "s", at_most=300)
    show("20 years: peak memory of the largest process", memory, "GB", at_most=3)
    # Ten times the years have 16 times the panels, so a linear cost gives a ratio between 10 and 16.
    show("time beyond the fixed cost, 20 years against 2", (seconds - fixed) / (few_seconds - fixed), "×", at_most=16)
    show("memory, 20 years against 2", memory / few_memory, "×", at_most=1.5)


if __name__ == "__main__":
    main()
