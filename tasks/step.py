"""What a step of the refresh is. Modules of `tasks/steps` are written against this file alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..common.findings import Finding
from ..common.progress import Progress
from ..common.settings import Settings
from ..data_lake.snapshot import Snapshot

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


@dataclass(frozen=True, kw_only=True)
class InboxFile:
    path: Path
    name: str  # the path inside the inbox, with forward slashes: heis/1390.zip
    sha256: str
    size: int
    synthetic: bool
    stamp: tuple[int, int] | None = None  # its size and the time of its last change, when it was hashed
    departed: bool = False  # it is not in the inbox, and `path` is the lake's copy, if there is one
    arrived: bool = False  # the step's published run did not have it, or had other content
    without: tuple[str, ...] = ()  # what the step found replaced in earlier runs; see `Output.without`
    not_for: tuple[str, ...] = ()  # in a restored inbox, the steps that had let go of it

    @property
    def folder(self) -> str:
        """The inbox folder that holds the file (heis, lfs, census, macro, accounts), or '' at the top."""
        return self.name.split("/")[0].lower() if "/" in self.name else ""


@dataclass(frozen=True)
class Read:
    """A table that a step reads, narrowed to what steps of some years, or of some names, wrote."""

    table: str
    years: tuple[int, ...] | None = None
    steps: tuple[str, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Context:
    """All that a running step may touch."""

    lake: Snapshot  # holds the step's declared reads and nothing else, so lineage cannot be wrong
    previous: Snapshot  # what this step last published; it may tell a revision from an addition, but gives no rows
    files: tuple[InboxFile, ...]
    scratch: Path  # removed when the step ends
    checkpoints: Path  # survives a killed run for as long as the step's fingerprint is the same
    progress: Progress


@dataclass(frozen=True)
class Output:
    """A step's tables by declared name, with exactly the declared columns. NaN is stored as NULL."""

    tables: Mapping[str, pd.DataFrame | pa.Table]
    findings: Sequence[Finding] = ()
    # By name, the files that have left the inbox and that newer ones replace in part: all that is to be left out
    # of each, in this run and in later ones. None lets go of the whole file.
    without: Mapping[str, tuple[str, ...] | None] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Step:
    """One Prefect task. It runs as `run(context, **args)` unless its fingerprint is unchanged.

    The fingerprint covers `files`, `reads`, `args` and the source of every module that `run`'s module imports.
    """

    name: str  # unique in the refresh, and shown in the Prefect UI: heis-1399, cge-migration
    run: Callable[..., Output]  # a module-level function, so that it can travel to another machine
    args: Mapping[str, Any] = field(default_factory=dict)  # settings sections and JSON values
    found: tuple[
        str, ...
    ] = ()  # the `args` that planning took from files or tables, which `diff` must not call settings
    reads: tuple[Read | str, ...] = ()
    files: tuple[InboxFile, ...] = ()
    year: int | None = None  # the survey year that the step's rows belong to


@dataclass(frozen=True)
class Skip:
    """A step that lacks inputs, which is no failure. One named for a model stands for its MODEL-something too."""

    name: str
    needs: str  # completes the sentence "Skipped: needs ..."


@dataclass(frozen=True, kw_only=True)
class Planning:
    """What a group sees when it plans its steps."""

    settings: Settings
    lake: Snapshot  # as it stands after the groups that this one waits for
    files: tuple[InboxFile, ...]
    # `remember(file, function)` gives `function(file)`, a JSON value, cached by the file's content and name and by
    # the function's code. It keeps an unchanged refresh from opening any file.
    remember: Callable[[InboxFile, Callable[[InboxFile], Any]], Any]


@dataclass(frozen=True, kw_only=True)
class Group:
    """Steps that fan out side by side. A group waits for every other group that writes a table it reads.

    Planning happens on every refresh, so it must be quick and import no numerical library.
    """

    name: str
    plan: Callable[[Planning], Iterable[Step | Skip]]
    reads: tuple[str, ...] = ()
    writes: tuple[str, ...]
    model: str | None = None  # the name in `--models` that selects the group; None always runs
    raw: bool = False  # its steps read raw files: those in the inbox, and those that the lake accepted before
    # `replaced(planning, departed, arrived)`: which of a step's files that have left the inbox give way to new ones
    replaced: Callable[[Planning, Sequence[InboxFile], Sequence[InboxFile]], Iterable[InboxFile]] | None = None
