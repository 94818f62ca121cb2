"""Progress on standard error: bars on a terminal, and an occasional line in a log."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..common.progress import Progress
from .output import say

SECONDS_BETWEEN_LINES = 15


@contextmanager
def progress_bars() -> Iterator[Progress]:
    with (_bars if sys.stderr.isatty() else _lines)() as progress:
        yield progress


@contextmanager
def _lines() -> Iterator[Progress]:
    last: dict[str, float] = {}

    def show(label: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if now - last.setdefault(label, now) >= SECONDS_BETWEEN_LINES:
            last[label] = now
            say(f"{label}: {done}" + (f" of {total}" if total else ""))

    yield show


@contextmanager
def _bars() -> Iterator[Progress]:
    from rich import progress as rich
    from rich.console import Console

    label_column = rich.TextColumn("{task.description}", markup=False)
    columns = (label_column, rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeElapsedColumn())
    shown: dict[str, rich.TaskID] = {}
    lock = threading.Lock()
    with rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:

        def show(label: str, done: int, total: int | None) -> None:
            with lock:
                if label not in shown:
                    shown[label] = bars.add_task(label)
                bars.update(shown[label], completed=done, total=total)
                if total is not None and done >= total:
                    bars.remove_task(shown.pop(label))

        yield show
