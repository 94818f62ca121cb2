"""Running an outside program, within a limit of time."""

import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Generator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..common.errors import DataError
from . import limits
from .encoding import line_blocks

_PIPE_BYTES = 1 << 20  # the program writes its next block while we parse the last
_MOST_COMPLAINTS = 20


def output_of(
    command: list[str], environment: Mapping[str, str], origin: str
) -> Generator[bytes, None, tuple[int, bytes]]:
    """Yields blocks of whole lines, and returns the exit status and the first distinct lines of standard error.

    Only the time spent waiting for the program counts, since it stands still while the caller works on a block.
    """
    with tempfile.TemporaryFile() as complaints:
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=complaints, env=environment
        ) as process:
            assert process.stdout
            _widen(process.stdout)
            blocks, left = line_blocks(process.stdout, origin, _PIPE_BYTES), float(limits.PROGRAM_SECONDS)
            try:
                while process.returncode is None:
                    started, alarm = time.monotonic(), threading.Timer(left, process.kill)
                    alarm.daemon = True
                    alarm.start()
                    try:
                        if (block := next(blocks, None)) is None:
                            process.wait()
                    finally:
                        alarm.cancel()
                    if (left := left - (time.monotonic() - started)) <= 0:
                        raise DataError(
                            f"{origin}: {Path(command[0]).name} was stopped at the limit of "
                            f"{limits.PROGRAM_SECONDS:g} seconds; the file may be damaged, or its disk too slow"
                        )
                    if block:
                        yield block
            except BaseException:
                process.kill()
                raise
        complaints.seek(0)
        distinct: dict[bytes, None] = {}
        for line in complaints:
            if len(distinct) < _MOST_COMPLAINTS:
                distinct[line[:500]] = None
        return process.returncode, b"\n".join(distinct)


def _widen(pipe: IO[bytes]) -> None:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # past the user's allowance of pipe memory
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
