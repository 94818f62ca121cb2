"""Running the refresh from the command line, and telling the user how it went."""

import os
from contextlib import nullcontext
from pathlib import Path

from ..common.errors import KarnamaError, SetupError
from ..common.settings import Settings, load_settings
from ..flows.graph import parse_models
from ..flows.local import finish_if_idle
from ..flows.outcome import WATCHER, Outcome, StepOutcome, Watcher
from ..flows.webhook import announce_failure
from ..tasks.inbox import require_inbox
from .output import say
from .processes import ending_at_ctrl_c
from .progress import progress_bars


def run_refresh(inbox: Path, lake: Path, config: Path | None, models: str, force: bool = False) -> int:
    settings = load_settings(config)
    require_inbox(inbox)
    parse_models(models)
    # Prefect's tracebacks go to its UI. The terminal gets one line for each step.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
    temporary = not _server_is_configured()
    # A server that someone watches should show every refresh. A temporary one is not worth starting for nothing.
    outcome = _idle(inbox, lake, config, settings, models) if temporary and not force else None
    if outcome is None:
        outcome = _run_flow(inbox, lake, config, models, force, temporary)
    _tell(outcome)
    return 1 if outcome.failures else 0


def _idle(inbox: Path, lake: Path, config: Path | None, settings: Settings, models: str) -> Outcome | None:
    """No flow runs here, so this stands in for the flow's failure hook."""
    try:
        outcome = finish_if_idle(inbox, lake, settings, models)
    except (KarnamaError, OSError) as error:
        announce_failure(str(error), lake.resolve(), config)
        raise
    if outcome and outcome.failures:
        announce_failure(outcome.account, lake.resolve(), config, outcome.failures)
    return outcome


def _run_flow(inbox: Path, lake: Path, config: Path | None, models: str, force: bool, temporary: bool) -> Outcome:
    from ..flows.refresh import RefreshFailedError, refresh

    if temporary:
        say("Starting a temporary Prefect server.")
    with ending_at_ctrl_c() if temporary else nullcontext(), progress_bars() as progress:
        token = WATCHER.set(Watcher(progress, _show_step))
        try:
            return refresh(str(inbox.resolve()), str(lake.resolve()), config and str(config.resolve()), models, force)
        except RefreshFailedError as error:
            return error.outcome
        except RuntimeError as error:
            if "Failed to reach API" in str(error) or "ephemeral Prefect API" in str(error):
                raise SetupError(f"Prefect: {error}. Start that server, or unset PREFECT_API_URL.") from None
            raise
        finally:
            WATCHER.reset(token)


def _server_is_configured() -> bool:
    """Importing Prefect takes seconds, so ask it only where one of its settings files could name a server."""
    if os.environ.get("PREFECT_API_URL"):
        return True
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    files = [Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")), Path("prefect.toml"), Path(".env")]
    if not any(file.is_file() for file in files):
        return False
    from prefect.settings import get_current_settings

    return bool(get_current_settings().api.url)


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
