"""A version of the lake: which step made which files from what."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ..common.errors import LakeError

# Raise this, and add a tested migration, whenever a release could misread what a later one writes.
FORMAT = 2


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
    without: tuple[str, ...] = ()  # what newer files replaced of it after it had left the inbox
    kept: bool = False  # the lake has a copy

    @property
    def path(self) -> str:
        """The copy, relative to the lake. A name in a legacy code page grows when escaped, and may need cutting."""
        name = self.name.rpartition("/")[2].replace("\\", "_")
        return f"raw/{self.sha256}/{name.encode()[-250:].decode(errors='ignore')}"

    @classmethod
    def all_from(cls, listed: list[dict[str, Any]]) -> tuple[RawFile, ...]:
        return tuple(replace(cls(**file), without=tuple(file.get("without", ()))) for file in listed)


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
    phrases: dict[str, list[Any]] = field(default_factory=dict)  # the key and values of each sentence in `outputs`
    warnings: int = 0
    error: str | None = None
    repeatable: bool = False  # the error follows from the inputs, so running again cannot help

    @classmethod
    def from_dict(cls, raw: dict[str, Any]) -> Run:
        nested = {
            "files": RawFile.all_from(raw["files"]),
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
    empty: Run | None = None  # a later run that gave no tables
    stale: str | None = None  # why `good` no longer follows from the inputs
    on_withdrawn: bool = False  # `good` rests on something that `karnama forget` withdrew
    withdrawn: tuple[RawFile, ...] = ()  # by `karnama forget`; not to be taken again, though they lie in the inbox
    replaced: tuple[RawFile, ...] = ()  # by newer files, though another step still uses them

    @classmethod
    def from_dict(cls, raw: dict[str, Any]) -> StepState:
        runs: dict[str, Any] = {key: Run.from_dict(raw[key]) for key in ("good", "failed", "empty") if raw.get(key)}
        files: dict[str, Any] = {key: RawFile.all_from(raw.get(key, [])) for key in ("withdrawn", "replaced")}
        return cls(**(raw | runs | files))

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.good, self.failed, self.empty) if run]

    @property
    def files(self) -> tuple[RawFile, ...]:
        """The raw files behind its tables."""
        return self.good.files if self.good else ()


@dataclass(frozen=True, kw_only=True)
class Manifest:
    format: int = FORMAT
    version: int
    created_at: str
    karnama: str
    reason: str  # refresh, rollback to N, or forget NAME
    steps: dict[str, StepState]
    meta: tuple[Part, ...] = ()  # the meta tables of this version, but for meta.checks
    phrases: dict[str, list[Any]] = field(default_factory=dict)  # of the reasons for versions and for stale marks

    @property
    def parts(self) -> list[Part]:
        return [*parts_of(self.steps), *self.meta]

    @property
    def raw_files(self) -> list[RawFile]:
        return [file for state in self.steps.values() for file in state.files]

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False, indent=1)

    @classmethod
    def from_json(cls, text: str, origin: str) -> Manifest:
        try:
            raw = json.loads(text)
            require_known_format(raw["format"], origin)
            steps = {name: StepState.from_dict(state) for name, state in raw["steps"].items()}
            return cls(**(raw | {"steps": steps, "meta": tuple(Part(**part) for part in raw["meta"])}))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise LakeError(f"{origin} is damaged ({error!r}); restore it from a backup") from None


def parts_of(steps: dict[str, StepState]) -> list[Part]:
    return [part for name in sorted(steps) for run in steps[name].runs for part in run.parts]


def require_known_format(found: int, origin: str) -> None:
    if found > FORMAT:
        raise LakeError(f"{origin} has lake format {found}, and this Karnama knows up to {FORMAT}; upgrade Karnama")
