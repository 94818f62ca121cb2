"""Telling the address that the user has set of a failed refresh."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..common.errors import UsageError
from ..common.settings import load_settings
from .outcome import StepOutcome

VARIABLE = "KARNAMA_FAILURE_WEBHOOK"


def announce_failure(
    message: str, lake: Path, config: Path | None, failures: Sequence[StepOutcome] = (), link: str | None = None
) -> None:
    """Never raises: a webhook that is down must not hide the failure that it was to report."""
    url = os.environ.get(VARIABLE)
    with suppress(UsageError):  # broken settings may be the very failure
        url = url or load_settings(config).run.failure_webhook
    if not url:
        return
    import httpx

    body = {
        # Chat services show `text`, and read angle brackets in it as links and mentions.
        "text": f"Karnama: the refresh of {lake} failed. {message}".replace("<", "‹").replace(">", "›"),
        "lake": str(lake),
        "failed_steps": [{"step": step.step, "message": step.message} for step in failures],
        "flow_run_url": link,
    }
    try:
        response = httpx.post(url, json=body, timeout=15)
        fault = None if response.is_success else f"HTTP {response.status_code}"
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        fault = type(error).__name__  # its text may hold the address, which is a secret
    if fault:
        print(f"warning: the failure webhook was not delivered ({fault})", file=sys.stderr)
