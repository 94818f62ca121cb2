"""The Prefect server of one command, when no other is at hand.

Prefect's own would be imported twice, first here and then in its process, and only once the flow asks for it.
"""

import atexit
import gc
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

from ..common.errors import SetupError


class TemporaryServer:
    """It starts in the background, and ends with this process however that ends."""

    def __init__(self) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.api = f"http://127.0.0.1:{self.port}/api"
        self._said = tempfile.TemporaryFile()  # noqa: SIM115 (`stop` closes it)
        command = [sys.executable, "-m", __name__, str(self.port)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=self._said, stderr=self._said)
        atexit.register(self.stop)  # before Prefect is imported, so after it has sent its last logs

    def wait(self) -> str:
        """The address of its API, once it listens."""
        deadline = time.monotonic() + float(os.environ["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"])
        while self._process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), timeout=1):
                return self.api
            time.sleep(0.05)
        self._said.seek(0)
        last = self._said.read().decode(errors="replace").strip().rpartition("\n")[2]
        raise SetupError(f"the temporary Prefect server did not start: {last or 'it took too long'}")

    def stop(self, seconds: float = 5) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.communicate(timeout=seconds)
        self._process.kill()
        self._process.wait()
        self._said.close()
        atexit.unregister(self.stop)


def _serve(port: int) -> None:
    gc.disable()  # starting makes many objects and little garbage
    import uvicorn
    from prefect.server.api.server import create_app

    config = uvicorn.Config(create_app(ephemeral=True, final=True), host="127.0.0.1", port=port, log_level="error")
    server = uvicorn.Server(config)
    gc.freeze()
    gc.enable()

    def end_with_the_command() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True
        time.sleep(10)
        os._exit(1)

    threading.Thread(target=end_with_the_command, daemon=True).start()
    server.run()
    os._exit(0)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
