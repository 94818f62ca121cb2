"""Searches that keep their place in a file, for the refresh and for `karnama mobility` alike."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from ...common.progress import Progress
from ...common.settings.mobility import MobilitySettings
from ...common.source import code_digest
from ...data_lake import disk
from ...models.mobility.arrays import Floats
from ...models.mobility.estimation import Checkpoint, Estimate, Problem, estimate
from ...models.mobility.identification import Search
from ..fingerprint import digest

_CHECKPOINTS = TypeAdapter(dict[str, Checkpoint])


def checkpoint_beside(out: Path, file: Path, source: str, settings: MobilitySettings) -> Path:
    """Named for all that the search depends on, so that it is never resumed with other data, settings or code."""
    search = settings.estimation.model_dump(exclude={"max_iterations", "true_values"})
    key = digest(disk.sha256_of(file), source, settings.model, search, code_digest(__name__))
    return (out.parent if out.is_file() or not out.exists() else Path()) / f"mobility-{key[:16]}.checkpoint"


def resumable(checkpoint: Path, progress: Progress) -> Search:
    """The caller sees to it that `checkpoint` belongs to these moments and settings. A damaged one is ignored."""
    states: dict[str, Checkpoint] = {}
    with suppress(FileNotFoundError, ValidationError):
        states = _CHECKPOINTS.validate_json(checkpoint.read_bytes())

    def search(name: str, problem: Problem, start: Callable[[], Floats]) -> Estimate:
        def save(state: Checkpoint) -> None:
            states[name] = state
            disk.write_bytes(checkpoint, _CHECKPOINTS.dump_json(states))

        return estimate(problem, states.get(name) or problem.begin(start()), save=save, progress=progress)

    return search
