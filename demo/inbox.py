"""Write the synthetic economy as an inbox."""

from collections.abc import Iterator
from pathlib import Path

from ..common.errors import UsageError
from ..common.progress import Progress, silent
from . import census, heis_files, lfs_files, macro
from .economy import DEFAULT_SEED, HEIS_YEARS, LFS_YEARS, Economy

# Below this some strata are empty; above it the samples are larger than SCI's own.
SMALLEST_SCALE, LARGEST_SCALE = 0.05, 20


def write_inbox(folder: Path, scale: float = 1, seed: int = DEFAULT_SEED, progress: Progress = silent) -> None:
    """Write synthetic HEIS, LFS, census and macro files under `folder`. The same seed and scale give the same bytes.

    `scale` multiplies the sample sizes. An earlier demo's files are replaced; an inbox with other files is refused.
    """
    if not SMALLEST_SCALE <= scale <= LARGEST_SCALE:
        raise UsageError(f"the demo's scale must be between {SMALLEST_SCALE} and {LARGEST_SCALE}, not {scale:g}")
    if seed < 0:
        raise UsageError(f"the demo's seed must not be negative, and it is {seed}")
    label, total = "Writing synthetic data", len(HEIS_YEARS) + len(LFS_YEARS) + 2
    try:
        _refuse_real_inbox(folder)
        progress(label, 0, total)
        for done, _ in enumerate(_write_parts(folder, Economy(seed=seed, scale=scale)), start=1):
            progress(label, done, total)
    except OSError as error:
        raise UsageError(f"{folder}: cannot write the demo's inbox: {error.strerror}") from None


def _refuse_real_inbox(folder: Path) -> None:
    """The next refresh would mix synthetic years into real statistics."""
    files = [path for path in sorted(folder.rglob("*")) if path.is_file() and not _is_clutter(path)]
    for path in files:
        if "synthetic" not in str(path.relative_to(folder)).lower():
            raise UsageError(f"{path} is not synthetic: give the demo a folder of its own")
    # The examples of `karnama init` have the names of the demo's macro files, and people type over them.
    if files and not any(folder.glob("heis/*_synthetic.zip")):
        raise UsageError(f"{files[0]} is not from an earlier demo: give the demo a folder of its own")


def _is_clutter(path: Path) -> bool:
    return path.name.startswith(".") or path.name.lower() in ("readme.md", "thumbs.db", "desktop.ini")


def _write_parts(folder: Path, economy: Economy) -> Iterator[None]:
    for truth in economy.heis_years():
        yield heis_files.write_year(folder / "heis", truth)
    for year, people in economy.lfs_years():
        yield lfs_files.write_year(folder / "lfs", year, people)
    yield census.write_sample(folder / "census", economy.census_sample())
    yield macro.write_macro(folder / "macro", economy.aggregates, economy.sectors)
