"""What the commands that need no lake write: a CSV file, and their warnings on standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.errors import DataError, UsageError
from ..common.findings import Finding
from ..common.text import spreadsheet_csv

if TYPE_CHECKING:
    import pandas as pd


def say(message: str) -> None:
    print(message, file=sys.stderr)


def report_findings(findings: Iterable[Finding]) -> None:
    """Show warnings and notes; a failed blocking finding stops the command, as it would stop a step."""
    for finding in findings:
        if finding.blocks:
            raise DataError(finding.message)
        if finding.warns or finding.severity == "note":
            say(f"{finding.severity}: {finding.message}")


def write_csv(frame: pd.DataFrame, out: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Write all of `frame` or nothing, and never over one of the command's `inputs`."""
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise UsageError(f"{out} is an input of this command; name another file with --out")
    text = spreadsheet_csv(frame)
    if str(out) == "-":
        sys.stdout.write(text)
    elif out.exists() and not out.is_file():
        out.write_text(text, encoding="utf-8")  # a pipe or a device must not be replaced
    else:
        out.parent.mkdir(parents=True, exist_ok=True)
        partial = out.with_name(out.name + ".partial")
        partial.write_text(text, encoding="utf-8")
        partial.replace(out)
