"""A version of the lake: which step made which files from what."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..common.errors import LakeError

# Raise this, and add a tested migration, whenever a release could misread what a later one writes.
FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Part:
    """One immutable Parquet file: what one step wrote to one table."""

    table: str
    step: str
    year: int | None
    sha256: str
    rows: int
    size: int
    synthetic: bool

    @property
    def path(self) -> str:
        """Relative to the lake, so that the lake can move."""
        return f"data/{self.table}/{self.sha256}.parquet"

    def matches(self, table: str, years: Collection[int] | None = None, steps: Collection[str] | None = None) -> bool:
        return self.table == table and (years is None or self.year in years) and (steps is None or self.step in steps)


@dataclass(frozen=True, kw_only=True)
class RawFile:
    name: str
    sha256: str
    size: int


@dataclass(frozen=True, kw_only=True)
class Run:
    """One run of a step: all that went in and all that came out. A failed run has an `error` and no outputs."""

    fingerprint: str
    files: tuple[RawFile, ...] = ()
    reads: tuple[dict[str, Any], ...] = ()  # table, years, steps: what was asked for
    inputs: tuple[Part, ...] = ()  # what that came to
    settings: dict[str, Any] = field(default_factory=dict)
    code: str = ""
    packages: dict[str, str] = field(default_factory=dict)
    outputs: tuple[Part, ...] = ()
    checks: Part | None = None
    warnings: int = 0
    error: str | None = None
    repeatable: bool = False  # the error follows from the inputs, so running again cannot help

    @classmethod
    def from_dict(cls, raw: dict[str, Any]) -> Run:
        nested = {
            "files": tuple(RawFile(**file) for file in raw["files"]),
            "reads": tuple(raw["reads"]),
            "inputs": tuple(Part(**part) for part in raw["inputs"]),
            "outputs": tuple(Part(**part) for part in raw["outputs"]),
            "checks": Part(**raw["checks"]) if raw["checks"] else None,
        }
        return cls(**(raw | nested))

    @classmethod
    def load(cls, path: Path) -> Run:
        try:
            return cls.from_dict(json.loads(path.read_bytes()))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise LakeError(f"{path} cannot be read: {error!r}") from None

    @property
    def parts(self) -> list[Part]:
        """Every file that the run wrote."""
        return [*self.outputs, *([self.checks] if self.checks else [])]


@dataclass(frozen=True, kw_only=True)
class StepState:
    group: str
    good: Run | None = None  # the run whose tables are published
    failed: Run | None = None  # a later run that was refused
    stale: str | None = None  # why `good` no longer follows from the inputs

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.good, self.failed) if run]


@dataclass(frozen=True, kw_only=True)
class Manifest:
    version: int
    created_at: str
    karnama: str
    reason: str  # refresh, or rollback to N
    steps: dict[str, StepState]
    meta: tuple[Part, ...] = ()  # meta.versions, meta.tables, meta.steps and meta.lineage of this version

    @property
    def parts(self) -> list[Part]:
        return [*parts_of(self.steps), *self.meta]

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT} | asdict(self), ensure_ascii=False, indent=1)

    @classmethod
    def from_json(cls, text: str, origin: str) -> Manifest:
        try:
            raw = json.loads(text)
            require_known_format(raw.pop("format"), origin)
            steps = {
                name: StepState(
                    **(state | {key: Run.from_dict(state[key]) for key in ("good", "failed") if state[key]})
                )
                for name, state in raw["steps"].items()
            }
            return cls(**(raw | {"steps": steps, "meta": tuple(Part(**part) for part in raw["meta"])}))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise LakeError(f"{origin} is damaged ({error!r}); restore it from a backup") from None


def parts_of(steps: dict[str, StepState]) -> list[Part]:
    return [part for name in sorted(steps) for run in steps[name].runs for part in run.parts]


def require_known_format(found: int, origin: str) -> None:
    if found > FORMAT:
        raise LakeError(f"{origin} has lake format {found}, and this Karnama knows up to {FORMAT}; upgrade Karnama")
