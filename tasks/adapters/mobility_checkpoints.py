"""An estimation that keeps its place in a folder, for the refresh and for `karnama mobility` alike."""

from contextlib import suppress
from pathlib import Path

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from ...common.progress import Progress
from ...common.settings.mobility import MobilitySettings
from ...common.source import code_digest
from ...data_lake import disk
from ...models.mobility.estimation import Checkpoint, Estimate, estimate
from ...models.mobility.inputs import economy_of
from ..fingerprint import digest

_CHECKPOINT = TypeAdapter(Checkpoint)


def checkpoint_beside(out: Path, file: Path, source: str, settings: MobilitySettings) -> Path:
    """Named for all that the search depends on, so that it is never resumed with other data, settings or code."""
    search = settings.estimation.model_dump(exclude={"max_iterations", "true_values"})
    key = digest(disk.sha256_of(file), source, settings.model, search, code_digest(__name__))
    return (out.parent if out.is_file() or not out.exists() else Path()) / f"mobility-{key[:16]}.checkpoint"


def estimate_from(
    checkpoint: Path, moments: pd.DataFrame, source: str, settings: MobilitySettings, progress: Progress
) -> Estimate:
    """The caller sees to it that `checkpoint` belongs to these moments and settings. A damaged one is ignored."""
    resume = None
    with suppress(FileNotFoundError, ValidationError):
        resume = _CHECKPOINT.validate_json(checkpoint.read_bytes())
    return estimate(
        moments,
        economy_of(moments, settings.model),
        source,
        settings.estimation,
        resume=resume,
        save=lambda state: disk.write_bytes(checkpoint, _CHECKPOINT.dump_json(state)),
        progress=progress,
    )
