"""The outcome of one check. Every finding of a step lands in `meta.checks`."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["blocking", "warning", "note"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A failed `blocking` finding stops its step's tables; a failed `warning` does not; a `note` only informs."""

    check: str  # a stable snake_case name that analysts can filter on
    severity: Severity
    passed: bool
    message: str
    table: str | None = None
    column: str | None = None
    rows_affected: int | None = None
    effect_pct: float | None = None  # the weighted share of a published total that it touches, where that is known

    @property
    def blocks(self) -> bool:
        return self.severity == "blocking" and not self.passed

    @property
    def warns(self) -> bool:
        return self.severity == "warning" and not self.passed


def warning(
    check: str, message: str, *, table: str | None = None, column: str | None = None, rows: int | None = None
) -> Finding:
    return Finding(
        check=check, severity="warning", passed=False, message=message, table=table, column=column, rows_affected=rows
    )


def note(
    check: str, message: str, *, table: str | None = None, column: str | None = None, rows: int | None = None
) -> Finding:
    return Finding(
        check=check, severity="note", passed=True, message=message, table=table, column=column, rows_affected=rows
    )
