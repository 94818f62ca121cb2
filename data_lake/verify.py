"""Checking that every kept version can still be read, byte for byte."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..common.errors import LakeError
from ..common.progress import Progress, silent
from . import disk
from .lake import Lake
from .manifest import Manifest, Part
from .views import views_file_shows


@dataclass
class Verdict:
    versions: list[int] = field(default_factory=list)
    files: int = 0
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify(lake: Lake, progress: Progress = silent) -> Verdict:
    current = lake.current_version()
    if current is None and lake.marker.exists():
        return Verdict(notes=["no version has been published yet"])
    lake.require_version()
    verdict = Verdict(versions=sorted({*lake.versions(), current or 0}))
    parts: dict[str, Part] = {}
    needed_by: dict[str, set[int]] = defaultdict(set)
    manifests: list[Manifest] = []
    for version in verdict.versions:
        try:
            manifests.append(lake.manifest(version))
        except LakeError as error:
            verdict.problems.append(str(error))
    for manifest in manifests:
        for part in manifest.parts:
            parts[part.path] = part
            needed_by[part.path].add(manifest.version)
    for done, part in enumerate(parts.values(), start=1):
        if fault := fault_of(lake, part):
            versions = ", ".join(str(version) for version in sorted(needed_by[part.path]))
            verdict.problems.append(f"{part.path} {fault} ({part.table}, step {part.step}, version {versions})")
        progress("Verifying", done, len(parts))
    verdict.files = len(parts)
    _check_views(lake, manifests, verdict)
    return verdict


def fault_of(lake: Lake, part: Part) -> str | None:
    try:
        return None if disk.sha256_of(lake.root / part.path) == part.sha256 else "has changed since it was written"
    except FileNotFoundError:
        return "is missing"


def _check_views(lake: Lake, manifests: list[Manifest], verdict: Verdict) -> None:
    lost = [
        str(manifest.version)
        for manifest in manifests
        if not views_file_shows(lake.version_folder(manifest.version) / "lake.duckdb", lake.root, manifest)
    ]
    if lost:
        verdict.problems.append(
            f"the DuckDB file of version {', '.join(lost)} is damaged or points at another folder; run `karnama relink`"
        )
    elif manifests and not views_file_shows(lake.views_file, lake.root, manifests[-1]):
        # A crash just past the commit leaves the copy of the version before, which is whole.
        verdict.notes.append("lake.duckdb is not at the current version; the next refresh or `karnama relink` mends it")
