"""What the benchmarks share: where the real data is, timing, and one way to print a figure beside its target."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def real_data() -> Path:
    folder = Path(os.environ.get("KARNAMA_TEST_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")
    if not folder.is_dir():
        sys.exit("This benchmark needs the real data: set KARNAMA_TEST_DATA, or put it in ../shared/data.")
    return folder


def show_machine() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")


def timed(work: Callable[[], T], repeat: int = 1) -> tuple[float, T]:
    """The median wall time in seconds, and the last result."""
    runs = []
    for _ in range(repeat):
        start = time.perf_counter()
        result = work()
        runs.append((time.perf_counter() - start, result))
    return sorted(seconds for seconds, _ in runs)[repeat // 2], runs[-1][1]


def run_command(command: Sequence[str | Path]) -> tuple[float, float]:
    """Wall seconds, and the peak resident gigabytes of the largest process, for a command that must succeed."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{command} ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def show(name: str, value: float, unit: str = "", at_most: float | None = None, at_least: float | None = None) -> None:
    limits = [
        f"{word} {limit:g}" for word, limit in (("at least", at_least), ("at most", at_most)) if limit is not None
    ]
    met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    verdict = f"  target {' and '.join(limits)}: {'met' if met else 'MISSED'}" if limits else ""
    print(f"{name:<64}{value:>12.4g} {unit:<8}{verdict}".rstrip(), flush=True)
