"""Running the refresh from the command line, and telling the user how it went."""

import gc
import os
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, cast

from ..common.errors import KarnamaError, SetupError
from ..common.options import parse_models
from ..common.settings import Settings, load_settings
from ..data_lake.lake import Lake
from ..flows.local import finish_if_idle
from ..flows.outcome import WATCHER, Outcome, StepOutcome, Watcher
from ..flows.webhook import announce_failure
from ..tasks.inbox import Inbox, require_inbox
from ..tasks.loading import load_code
from .output import say
from .processes import ending_at_ctrl_c
from .progress import progress_bars
from .running_server import server_is_configured, server_of
from .temporary_server import TemporaryServer


def run_refresh(inbox: Path, lake: Path, config: Path | None, models: str, **options: Any) -> int:
    """`options` are the flow's other parameters."""
    settings = load_settings(config)
    require_inbox(inbox)
    parse_models(models)
    # The terminal gets one line for each step, and Prefect's log goes to its UI.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
    configured = server_is_configured()
    api = None if configured else server_of(lake)
    needs_server = not (configured or api)
    server = TemporaryServer() if needs_server and _looks_new(inbox, Lake(lake)) else None
    # A server that the user named should show every refresh. Another is not worth the time when nothing is new.
    found = None if configured or any(options.values()) else _idle(inbox, lake, config, settings, models)
    if isinstance(found, Outcome):
        outcome = found
        if server:
            server.stop(0)
    else:
        paths = {"inbox": inbox, "lake": lake, "config": config}
        parameters = {name: path and str(path.resolve()) for name, path in paths.items()} | {"models": models}
        outcome = _run_flow(parameters | options, found, server or (TemporaryServer() if needs_server else api))
    _tell(outcome)
    return 1 if outcome.failures else 0


def _looks_new(inbox: Path, lake: Lake) -> bool:
    """A guess, so that the server can start while the files are hashed and opened."""
    with suppress(OSError):
        published = lake.pointer.stat().st_mtime
        return any(path.stat().st_mtime > published for path in inbox.rglob("*"))
    return True


def _idle(inbox: Path, lake: Path, config: Path | None, settings: Settings, models: str) -> Outcome | Inbox:
    """No flow runs here, so this stands in for the flow's failure hook."""
    try:
        found = finish_if_idle(inbox, lake, settings, models)
    except (KarnamaError, OSError) as error:
        announce_failure(str(error), lake.resolve(), config)
        raise
    if isinstance(found, Outcome) and found.failures:
        announce_failure(found.account, lake.resolve(), config, found.failures)
    return found


def _run_flow(parameters: dict[str, Any], inbox: Inbox | None, server: TemporaryServer | str | None) -> Outcome:
    """`server` may be an address, or None for the one in Prefect's settings."""
    temporary = isinstance(server, TemporaryServer)
    with ExitStack() as stack:
        if temporary:
            say("Starting a temporary Prefect server.")
            stack.enter_context(ending_at_ctrl_c())
        gc.disable()  # importing makes many objects and little garbage
        try:
            from prefect.settings import PREFECT_API_URL, temporary_settings

            from ..flows.refresh import RefreshFailedError, refresh

            if temporary:  # while it starts
                load_code("karnama.expectations.gate")
        finally:
            gc.freeze()
            gc.enable()
        if server:
            stack.enter_context(temporary_settings({PREFECT_API_URL: server.wait() if temporary else server}))
        watcher = Watcher(stack.enter_context(progress_bars()), _show_step, inbox, has_ui=not temporary)
        stack.callback(WATCHER.reset, WATCHER.set(watcher))
        try:
            return cast(Outcome, refresh(**parameters))
        except RefreshFailedError as error:
            return error.outcome
        except RuntimeError as error:
            if "Failed to reach API" in str(error):
                raise SetupError(f"Prefect: {error}. Start that server, or unset PREFECT_API_URL.") from None
            raise


def _show_step(step: StepOutcome) -> None:
    if step.status in ("done", "reused"):
        say(f"{step.step}: {step.status}" + (f", warnings: {step.warnings}" if step.warnings else ""))


def _tell(outcome: Outcome) -> None:
    for note in outcome.notes:
        say(note)
    for status in ("kept", "skipped", "failed"):
        for step in outcome.steps:
            if step.status == status:
                say(f"{step.step}: {status}: {step.message}")
    say(outcome.headline)
    if outcome.published and any(step.warnings for step in outcome.steps):
        say("`karnama status --warnings` lists the warnings.")
