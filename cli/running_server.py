"""Finding the Prefect server that a refresh should report to."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from ..common.proxies import bypass_proxies

_NOTICE = ".karnama-serve"


def server_is_configured() -> bool:
    """Importing Prefect takes seconds, so ask it only where one of its settings files could name a server."""
    if os.environ.get("PREFECT_API_URL"):
        return True
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    files = [Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")), Path("prefect.toml"), Path(".env")]
    if not any(file.is_file() for file in files):
        return False
    from prefect.settings import get_current_settings

    return bool(get_current_settings().api.url)


@contextmanager
def announcing(lake: Path, api: str) -> Iterator[None]:
    """Tell commands on this machine that `karnama serve` has a server for this lake."""
    lake.mkdir(parents=True, exist_ok=True)
    (lake / _NOTICE).write_text(json.dumps({"api": api, "pid": os.getpid(), "since": psutil.Process().create_time()}))
    try:
        yield
    finally:
        (lake / _NOTICE).unlink(missing_ok=True)


def server_of(lake: Path) -> str | None:
    """The API of this lake's `karnama serve`, if that very process still runs here and its server lets us in."""
    with suppress(OSError, ValueError, KeyError, psutil.Error):
        notice = json.loads((lake / _NOTICE).read_bytes())
        if abs(psutil.Process(notice["pid"]).create_time() - notice["since"]) < 1:
            import httpx

            user, _, password = os.environ.get("PREFECT_API_AUTH_STRING", "").partition(":")
            with suppress(httpx.HTTPError):
                asked = httpx.get(f"{notice['api']}/admin/version", auth=(user, password), trust_env=False, timeout=5)
                bypass_proxies(asked.raise_for_status().url.host)
                return notice["api"]
    return None
