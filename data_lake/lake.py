"""A lake on disk, as a reader sees it.

CURRENT                          the format and the current version; replacing this file is the commit
lake.duckdb                      views over the current version's files
report.html                      the current version's report
versions/N/manifest.json         which files make up version N, and where they came from
versions/N/lake.duckdb           views over those files
views/                           the files that each lake.duckdb links to
data/TABLE/SHA256.parquet        immutable
raw/SHA256/NAME                  immutable: the raw files that were accepted
seen/                            which tables each raw file holds, so that planning need not open it
work/                            unpublished: finished steps, checkpoints, logs; safe to delete between refreshes
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.errors import LakeError
from . import disk, sql
from .manifest import Manifest, Part, RawFile, require_known_format
from .snapshot import Snapshot

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Lake:
    def __init__(self, root: Path | str) -> None:
        self.root = Path(root).expanduser().resolve()
        self.pointer = self.root / "CURRENT"
        self.views_file = self.root / "lake.duckdb"
        self.marker = self.root / ".karnama-lake"  # claims the folder before the first commit
        self.work = self.root / "work"
        self.staged = self.work / "staged"

    def version_folder(self, version: int) -> Path:
        return self.root / "versions" / str(version)

    def current_version(self) -> int | None:
        """None until the first commit."""
        try:
            pointer = json.loads(self.pointer.read_bytes())
            require_known_format(pointer["format"], f"the lake {self.root}")
            return int(pointer["version"])
        except (FileNotFoundError, NotADirectoryError):
            # Version 1 alone can be a first commit that was cut short. Any other was published.
            if set(self._version_folders()) - {1}:
                raise LakeError(f"{self.pointer} is missing, though the lake has versions; restore it") from None
            return None
        except (ValueError, KeyError, TypeError):
            raise LakeError(f"{self.pointer} is damaged; restore it from a backup") from None

    def versions(self) -> list[int]:
        """The versions that can still be read. A folder past the pointer was never committed."""
        current = self.current_version() or 0
        return [
            n for n in self._version_folders() if n <= current and (self.version_folder(n) / "manifest.json").exists()
        ]

    def require_version(self) -> int:
        if (current := self.current_version()) is None:
            raise LakeError(f"there is no lake at {self.root}; run `karnama refresh`, or name another with --lake")
        return current

    def manifest(self, version: int | None = None) -> Manifest:
        current = self.require_version()
        version = current if version is None else version
        path = self.version_folder(version) / "manifest.json"
        if version > current or not path.is_file():
            kept = ", ".join(str(n) for n in self.versions()) or "none"
            raise LakeError(f"the lake {self.root} has no version {version}; it has {kept}")
        return Manifest.from_json(path.read_text(encoding="utf-8", errors="replace"), str(path))

    def snapshot(self, version: int | None = None) -> Snapshot:
        return Snapshot(self.root, tuple(self.manifest(version).parts))

    def connect(self, version: int | None = None, only: Collection[str] | None = None) -> DuckDBPyConnection:
        """An in-memory database of one version's views. It locks nothing, and works after the lake has moved."""
        from .views import add_views

        manifest = self.manifest(version)
        connection = sql.connect(lake=self.root)
        add_views(connection, self.root, manifest, only)
        return connection

    def holds(self, file: Part | RawFile) -> bool:
        """A quick look; `fault_of` compares hashes."""
        path = self.root / file.path
        return path.is_file() and path.stat().st_size == file.size

    def fault_of(self, file: Part | RawFile) -> str | None:
        try:
            return None if disk.sha256_of(self.root / file.path) == file.sha256 else "has changed since it was written"
        except FileNotFoundError:
            return "is missing"

    @contextmanager
    def reading(self, parts: Iterable[Part]) -> Iterator[None]:
        """If the block fails and one of `parts` is lost or damaged, say that in place of DuckDB's words."""
        try:
            yield
        except Exception as error:
            for part in () if isinstance(error, OSError) else parts:
                if fault := self.fault_of(part):
                    raise LakeError(
                        f"{part.path} in the lake {fault}; restore it from a backup. "
                        "`karnama refresh --force` writes the current version's files again"
                    ) from error
            raise

    def _version_folders(self) -> list[int]:
        return sorted(int(folder.name) for folder in self.root.glob("versions/*") if folder.name.isdecimal())
