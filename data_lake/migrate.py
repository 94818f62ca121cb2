"""Carrying the steps of an older format's version into a new version. The older version itself is never rewritten."""

from dataclasses import replace

from .lake import Lake
from .manifest import RawFile, Run, StepState
from .snapshot import Snapshot


def steps_of(lake: Lake, version: int | None = None) -> dict[str, StepState]:
    manifest = lake.manifest(version)
    if manifest.format > 1:
        return manifest.steps
    return {
        name: replace(state, good=_with_departed_files(lake, manifest.version, name, state.good))
        if state.good and state.group == "macro"
        else state
        for name, state in manifest.steps.items()
    }


def _with_departed_files(lake: Lake, version: int, step: str, run: Run) -> Run:
    """Format 1 carried over the rows of a macro file that had left the inbox, and no longer listed the file."""
    history = (lake.manifest(earlier).steps.get(step) for earlier in lake.versions() if earlier < version)
    listed = {file.name: file for state in history if state and state.good for file in state.good.files}
    names = set(listed)  # if the rows are lost, any of them may have been among them
    if not any(map(lake.fault_of, run.outputs)):
        rows = Snapshot(lake.root, run.outputs)
        queries = (f"SELECT DISTINCT source_file FROM {part.table}" for part in run.outputs)
        names = {name for query in queries for name in rows.arrow(query)["source_file"].to_pylist()}
    departed = sorted(names - {file.name for file in run.files})
    return replace(run, files=(*run.files, *(listed.get(n, RawFile(name=n, sha256="", size=0)) for n in departed)))
