"""A refresh's outcome as Markdown, for the Prefect UI."""

import re
from collections.abc import Iterable, Sequence

from .outcome import Outcome


def summary_markdown(outcome: Outcome) -> str:
    eventful = [step for step in outcome.steps if step.status != "unchanged"]
    eventful.sort(key=lambda step: step.status != "failed")
    blocks = [f"# {outcome.headline}"]
    if outcome.changed_tables:
        blocks.append("Changed tables: " + ", ".join(f"`{table}`" for table in outcome.changed_tables))
    if eventful:
        rows = [(step.step, step.status, step.warnings or "", step.message) for step in eventful]
        blocks.append(markdown_table(("Step", "Status", "Warnings", "Message"), rows))
    if outcome.notes:
        blocks.append("\n".join(f"- {plain(note)}" for note in outcome.notes))
    return "\n\n".join(blocks)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *([plain(cell) for cell in row] for row in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def plain(value: object) -> str:
    """File names and cell values are users' text, and must not become links, images or HTML."""
    return re.sub(r"[\\`*_\[\]<>|&!~#:@]", lambda match: f"&#{ord(match[0])};", " ".join(str(value).split()))
