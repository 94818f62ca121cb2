"""Stopping child processes."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import psutil


def stop_all(processes: Sequence[psutil.Process], seconds: float) -> None:
    """Ask them to end, and kill those that have not after `seconds`."""
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.terminate()
    for process in psutil.wait_procs(processes, timeout=seconds)[1]:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@contextmanager
def ending_at_ctrl_c() -> Iterator[None]:
    """End at once, children and all. A lake is whole after a kill at any point.

    A terminal's Ctrl-C also reaches Prefect's temporary server, and the flow would spend minutes calling it in vain.
    """

    def end(number: int, frame: object) -> None:
        stop_all(psutil.Process().children(recursive=True), seconds=2)
        show_cursor = "\n\x1b[?25h" if sys.stderr.isatty() else ""  # the progress bars hide it
        os.write(2, f"{show_cursor}karnama: stopped; the next refresh reuses what was finished\n".encode())
        os._exit(130)

    if threading.current_thread() is not threading.main_thread():  # only that one gets signals
        yield
        return
    before = signal.signal(signal.SIGINT, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
