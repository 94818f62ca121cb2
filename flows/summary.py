"""A refresh's outcome as Markdown, for the Prefect UI."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from ..data_lake.diff import diff_versions
from ..data_lake.lake import Lake
from .outcome import Outcome

MOST_CHECKS = 200
FIGURES_PER_TABLE = 10
MOST_CAUSES = 5
_LOOKALIKES = str.maketrans("<>[]|`*~\\", "‹›()¦'∗∼∖")


def artifacts(lake: Lake, outcome: Outcome) -> Iterator[tuple[str, str, str]]:
    """Key, description and text. A nightly refresh that finds nothing new leaves only its summary."""
    yield "karnama-summary", outcome.headline, _summary(outcome)
    if outcome.version is None:
        return
    if outcome.published or outcome.failures:
        yield "karnama-failed-checks", f"Failed checks of version {outcome.version}", _failed_checks(lake, outcome)
    if outcome.published and outcome.version - 1 in lake.versions():
        title = f"Changed figures, version {outcome.version - 1} to {outcome.version}"
        blocks = [f"# {title}{' (synthetic data)' if outcome.synthetic else ''}", *_changes(lake, outcome)]
        yield "karnama-changed-figures", title, "\n\n".join(blocks)


def _summary(outcome: Outcome) -> str:
    eventful = [step for step in outcome.steps if step.status != "unchanged"]
    eventful.sort(key=lambda step: step.status != "failed")
    blocks = [f"# {outcome.headline}"]
    if outcome.changed_tables:
        blocks.append("Changed tables: " + ", ".join(f"`{table}`" for table in outcome.changed_tables))
    if eventful:
        rows = [(step.step, step.status, step.warnings or "", step.message) for step in eventful]
        blocks.append(markdown_table(("Step", "Status", "Warnings", "Message"), rows))
    if unchanged := [plain(step.step) for step in outcome.steps if step.status == "unchanged"]:
        blocks.append("Skipped as unchanged: " + ", ".join(unchanged))
    if outcome.notes:
        blocks.append("\n".join(f"- {plain(note)}" for note in outcome.notes))
    return "\n\n".join(blocks)


def _failed_checks(lake: Lake, outcome: Outcome) -> str:
    """Blocking checks first, and then the warnings of the steps that have just run."""
    fresh = {step.step for step in outcome.steps if step.status in ("done", "reused")}
    query = "SELECT severity, step, check_name, rows_affected, message FROM meta.checks WHERE NOT passed ORDER BY ALL"
    with lake.snapshot(outcome.version).connect(["meta.checks"]) as connection:
        rows = connection.execute(query).fetchall()
    if not rows:
        return "Every check passed."
    rows.sort(key=lambda row: (row[0] != "blocking", row[1] not in fresh))
    more = f"\n\nAnd {len(rows) - MOST_CHECKS} more in `meta.checks`." if rows[MOST_CHECKS:] else ""
    return markdown_table(("Severity", "Step", "Check", "Rows", "Message"), rows[:MOST_CHECKS]) + more


def _changes(lake: Lake, outcome: Outcome) -> Iterator[str]:
    assert outcome.version is not None
    tables = [name for name in outcome.changed_tables if name.startswith("results.")]
    found = diff_versions(lake, outcome.version - 1, outcome.version, tables) if tables else []
    for table in found:
        yield f"## `{table.table}`: {table.counts}"
        more = [f"and {len(table.causes) - MOST_CAUSES} more causes"] if table.causes[MOST_CAUSES:] else []
        yield "\n".join(f"- {plain(cause)}" for cause in (*table.causes[:MOST_CAUSES], *more))
        if largest := table.largest(FIGURES_PER_TABLE):
            rows = [(change.where, change.column, change.old, change.new, change.difference) for change in largest]
            yield markdown_table(("Row", "Column", "Old", "New", "Change"), rows)
            if table.changed > len(largest):
                yield f"These are the {len(largest)} largest of {table.changed:,} changed rows."
    command = f"`karnama diff {outcome.version - 1} {outcome.version}`"
    yield f"{command} gives them all." if found else "No result changed."


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *([plain(cell) for cell in row] for row in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def plain(value: object) -> str:
    """File names and cell values are users' text, and must not become links, images or HTML.

    The UI shows character references as typed, so markup gives way to characters that look like it.
    """
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    text = " ".join(("" if value is None else str(value)).split()).translate(_LOOKALIKES)
    return re.sub(r"(?i)(?<=:)(?=//)|(?<=www)(?=\.)|(?=@)|(?<=&)", "\N{WORD JOINER}", text)
