"""The rows of the meta tables, worked out from the states of a version's steps."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from .manifest import Manifest, Run, StepState, parts_of
from .tables import declared_tables

Row = dict[str, Any]


def table_rows(steps: dict[str, StepState]) -> list[Row]:
    all_parts, lacking = parts_of(steps), _yet_to_write(steps)
    rows = []
    for name, table in declared_tables().items():
        if name.startswith("meta."):
            continue
        parts = [part for part in all_parts if part.table == name]
        stale = [f"{part.step}: {steps[part.step].stale}" for part in parts if steps[part.step].stale]
        stale += [f"{step}: {steps[step].stale}" for step, tables in lacking.items() if name in tables]
        rows.append(
            {
                "table_name": name,
                "description": table.description,
                "row_count": sum(part.rows for part in parts),
                "file_count": len(parts),
                "microdata": table.microdata,
                "synthetic": any(part.synthetic for part in parts),
                "stale": bool(stale),
                "stale_reason": "; ".join(stale) or None,
            }
        )
    return rows


def _yet_to_write(steps: dict[str, StepState]) -> dict[str, set[str]]:
    """The tables that a stale survey year lacks, though another year has them from another release of Karnama."""
    years = {name: s.good for name, s in steps.items() if s.good and s.files and any(p.year for p in s.good.outputs)}
    tables = {name: {part.table for part in run.outputs} for name, run in years.items()}
    return {
        name: set().union(*(tables[o] for o in years if years[o].code != run.code and tables[o] & tables[name]))
        - tables[name]
        for name, run in years.items()
        if steps[name].stale
    }


def step_rows(steps: dict[str, StepState]) -> list[Row]:
    return [
        {
            "step": name,
            "step_group": state.group,
            "status": "failed" if state.failed else "stale" if state.stale else "current",
            "message": state.failed.error if state.failed else state.stale,
            "warnings": state.good.warnings if state.good else 0,
            "fingerprint": state.good.fingerprint if state.good else None,
            "synthetic": any(part.synthetic for run in state.runs for part in run.parts),
        }
        for name, state in sorted(steps.items())
        if state.runs
    ]


def lineage_rows(steps: dict[str, StepState]) -> list[Row]:
    return [
        {"table_name": output.table, "step": name} | origin
        for name, state in sorted(steps.items())
        if state.good
        for output in state.good.outputs
        for origin in origins(state.good)
    ]


def phrase_rows(manifest: Manifest) -> list[Row]:
    phrases = dict(manifest.phrases)
    for state in manifest.steps.values():
        phrases |= state.good.phrases if state.good else {}
    return [
        {"text": text, "text_key": key, "text_values": json.dumps(values, ensure_ascii=False)}
        for text, (key, values) in sorted(phrases.items())
    ]


def origins(run: Run) -> Iterator[Row]:
    """All that went into a run, one row each."""
    for file in run.files:
        yield {"kind": "file", "name": file.name, "from_step": None, "value": file.sha256}
    for part in run.inputs:
        yield {"kind": "table", "name": part.table, "from_step": part.step, "value": part.sha256}
    for name, value in _flatten(run.settings):
        yield {"kind": "setting", "name": name, "from_step": None, "value": json.dumps(value, ensure_ascii=False)}
    yield {"kind": "code", "name": "karnama", "from_step": None, "value": run.code}
    for name, version in run.packages.items():
        yield {"kind": "package", "name": name, "from_step": None, "value": version}


def changed_tables(before: dict[str, StepState], after: dict[str, StepState]) -> list[str]:
    old, new = ({(part.table, part.sha256) for part in parts_of(steps)} for steps in (before, after))
    return sorted({table for table, _ in old ^ new if not table.startswith("meta.")})


def _flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping) and value:
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
