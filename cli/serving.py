"""Starting a Prefect server and a worker as child processes, and stopping them with everything they started."""

import ipaddress
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import httpx
import psutil
from prefect.client.orchestration import get_client
from prefect.client.schemas.schedules import CronSchedule
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

from ..common.errors import SetupError, UsageError
from ..common.proxies import bypass_proxies
from ..flows.deployments import PREFECT, Site, deploy, end_dead_runs, fitted_yaml, set_paused
from .output import say
from .processes import stop_all
from .running_server import announcing

SECONDS_TO_START = 300
SECONDS_TO_STOP = 20


def serve(site: Site, host: str, port: int) -> None:
    """Return when interrupted; raise if the server or the worker ends by itself."""
    _check_schedule(site.cron)
    schedule = fitted_yaml(site)["deployments"][0]["schedules"][0]
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
            signal.signal(getattr(signal, name), _interrupt)
    children: dict[str, subprocess.Popen[bytes]] = {}
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        if api := get_current_settings().api.url:
            _require_server(api)
        else:
            api = _claim_address(host, port)
            os.environ["PREFECT_API_URL"] = api
            stack.enter_context(temporary_settings({PREFECT_API_URL: api}))
            # A browser on another machine must ask the address that it came by, not this machine's own.
            os.environ.setdefault("PREFECT_SERVER_UI_API_URL", "/api")
            say("Starting the Prefect server.")
            start = ("server", "start", "--host", host, "--port", str(port), "--analytics-off")
            children["server"] = stack.enter_context(_child(*start, quiet=True))
            _wait_for(children["server"])
        deploy(site)
        if "server" in children:
            end_dead_runs(site)
            stack.enter_context(announcing(site.lake, api))
        else:
            stack.callback(_pause, site)
        start = ("worker", "start", "--pool", site.name, "--type", "process", "--install-policy", "never")
        children["worker"] = stack.enter_context(_child(*start))
        say(f'Refreshing {site.lake} at "{schedule["cron"]}" ({schedule["timezone"]}).')
        say(f"The Prefect UI is at {api.rstrip('/').removesuffix('/api')}. Ctrl-C stops.")
        while not (ended := [name for name, child in children.items() if child.poll() is not None]):
            time.sleep(0.5)
        raise SetupError(f"the Prefect {ended[0]} ended with status {children[ended[0]].returncode}")
    say("Stopped.")


def _interrupt(number: int, frame: object) -> None:
    # A second signal must not cut the stopping short, and so leave a server behind.
    for other in (signal.SIGINT, signal.SIGTERM, number):
        signal.signal(other, signal.SIG_IGN)
    say("Stopping.")
    raise KeyboardInterrupt


def _check_schedule(cron: str | None) -> None:
    try:
        if cron is not None:
            CronSchedule(cron=cron)
    except ValueError:
        raise UsageError(f'"{cron}" is no cron schedule; "0 2 * * *" is every night at two') from None


def _claim_address(host: str, port: int) -> str:
    """The API's address, once it is known to be free and safe to listen on."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    except socket.gaierror as error:
        raise UsageError(f"--host {host}: {error.strerror}") from None
    ip, settings = ipaddress.ip_address(address[0]), get_current_settings()
    if not ip.is_loopback and not (settings.server.api.auth_string and settings.api.auth_string):
        raise UsageError(
            f"anyone who reaches a Prefect server can run commands on its worker; to listen on {host}, set "
            "PREFECT_SERVER_API_AUTH_STRING and PREFECT_API_AUTH_STRING to one user:password"
        )
    try:
        socket.create_server(address, family=family).close()
    except OSError as error:
        raise SetupError(
            f"cannot listen on {host}:{port}: {os.strerror(error.errno or 0)}; choose another --port, or set "
            "PREFECT_API_URL to use a server that runs there"
        ) from None
    reached = ip if not ip.is_unspecified else ipaddress.ip_address("::1" if ip.version == 6 else "127.0.0.1")
    bypass_proxies(str(reached))
    return f"http://{f'[{reached}]' if ip.version == 6 else reached}:{port}/api"


def _require_server(api: str) -> None:
    try:
        with get_client(sync_client=True) as client:
            client.read_work_pools(limit=1)  # unlike the health check, this needs the password
    except httpx.HTTPError as error:
        reason = str(error).partition("\n")[0]
        raise SetupError(f"the Prefect server at {api} cannot be used ({reason}); check PREFECT_API_URL") from None


def _wait_for(server: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + SECONDS_TO_START
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.HTTPError):
            if httpx.get(f"{os.environ['PREFECT_API_URL']}/health", trust_env=False).is_success:
                return
        time.sleep(0.5)
    raise SetupError("the Prefect server did not start; `prefect server start` shows why")


def _pause(site: Site) -> None:
    try:
        set_paused(site, True)
    except httpx.HTTPError:
        say("warning: the server did not answer, so the schedule is still active there")


@contextmanager
def _child(*arguments: str, quiet: bool = False) -> Iterator[subprocess.Popen[bytes]]:
    # In a session of its own it misses the terminal's Ctrl-C, so the worker can be stopped before the server.
    child = subprocess.Popen(
        [*PREFECT, "--no-prompt", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL if quiet else sys.stderr,
        start_new_session=True,
    )
    try:
        yield child
    finally:
        with suppress(psutil.NoSuchProcess):
            if child.poll() is None:
                process = psutil.Process(child.pid)
                stop_all([process, *process.children(recursive=True)], SECONDS_TO_STOP)
