"""What a refresh did, step by step and in all, and who is told as it happens."""

from collections import Counter
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

from ..common.progress import Progress, silent
from ..tasks.inbox import Inbox

Status = Literal["done", "reused", "unchanged", "kept", "skipped", "failed"]


@dataclass(frozen=True, kw_only=True)
class StepOutcome:
    step: str
    group: str
    status: Status  # reused: finished by a refresh that was cut short; kept: its file has left the inbox
    message: str = ""
    warnings: int = 0


@dataclass(frozen=True, kw_only=True)
class Outcome:
    version: int | None  # the lake's current version; None if there has never been anything to publish
    published: bool
    steps: tuple[StepOutcome, ...]
    notes: tuple[str, ...]
    changed_tables: tuple[str, ...]
    synthetic: bool

    @property
    def failures(self) -> list[StepOutcome]:
        return [step for step in self.steps if step.status == "failed"]

    @property
    def headline(self) -> str:
        counts = Counter(step.status for step in self.steps)
        tally = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
        if self.version is None:
            return f"Nothing to publish. Steps: {tally}."
        action = f"Published version {self.version}" if self.published else f"Nothing new since version {self.version}"
        return f"{action}{' (synthetic data)' if self.synthetic else ''}. Steps: {tally}."

    @property
    def account(self) -> str:
        """The headline, and why each failed step failed."""
        return " ".join([self.headline, *(f"{step.step}: {step.message}" for step in self.failures)])


@dataclass(frozen=True)
class Watcher:
    progress: Progress = silent
    on_step: Callable[[StepOutcome], None] = lambda outcome: None
    inbox: Inbox | None = None  # as the command has just hashed it
    has_ui: bool = True  # a temporary server has none


# A flow's parameters must be plain values, so the command line hands these over through this.
WATCHER: ContextVar[Watcher] = ContextVar("watcher", default=Watcher())  # noqa: B039 (it is immutable)
