"""Checking that every kept version can still be read, byte for byte."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..common.errors import LakeError
from ..common.progress import Progress, silent
from .lake import Lake
from .links import saved_by_analysts, was_changed
from .manifest import Manifest, Part, RawFile
from .views import has_other_views, open_for_writing, views_file_shows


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
    parts: dict[str, Part | RawFile] = {}
    needed_by: dict[str, set[int]] = defaultdict(set)
    manifests: list[Manifest] = []
    for version in verdict.versions:
        try:
            manifests.append(lake.manifest(version))
        except LakeError as error:
            verdict.problems.append(str(error))
    for manifest in manifests:
        for part in (*manifest.parts, *(file for file in manifest.raw_files if file.kept)):
            parts[part.path] = part
            needed_by[part.path].add(manifest.version)
    for done, part in enumerate(parts.values(), start=1):
        if fault := lake.fault_of(part):
            versions = ", ".join(str(version) for version in sorted(needed_by[part.path]))
            what = f"{part.table}, step {part.step}" if isinstance(part, Part) else f"the copy of {part.name}"
            verdict.problems.append(f"{part.path} {fault} ({what}, version {versions})")
        progress("Verifying", done, len(parts))
    verdict.files = len(parts)
    _check_views(lake, manifests, verdict)
    return verdict


def _check_views(lake: Lake, manifests: list[Manifest], verdict: Verdict) -> None:
    links = [(lake.version_folder(manifest.version) / "lake.duckdb", manifest) for manifest in manifests]
    lost = []
    for link, manifest in [*links, *((lake.views_file, manifest) for manifest in manifests[-1:])]:
        name = link.relative_to(lake.root).as_posix()
        if not views_file_shows(link, lake.root, manifest):
            if open_for_writing(link):
                verdict.notes.append(f"{name} is open for writing in another program, so its views were not checked")
            elif link == lake.views_file:  # a crash just past the commit leaves it at the version before, whole
                verdict.notes.append(
                    f"{name} is not at the current version; the next refresh or `karnama relink` mends it"
                )
            else:
                lost.append(str(manifest.version))
        elif was_changed(link):
            if all(map(lake.holds, manifest.parts)) and has_other_views(link, lake.root, manifest):
                verdict.problems.append(f"a view in {name} was redefined or removed; run `karnama relink`")
            else:
                verdict.notes.append(f"somebody has saved something in {name}")
    if lost:
        verdict.problems.append(
            f"the DuckDB file of version {', '.join(lost)} is damaged or points at another folder; run `karnama relink`"
        )
    verdict.notes += saved_by_analysts(lake)
