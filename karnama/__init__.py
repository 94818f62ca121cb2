"""Karnama: Iran's labour-market statistics, from raw surveys to a checked, versioned lake."""

from __future__ import annotations

from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    # In the repository the packages stand beside this folder; only the wheel holds them inside it.
    from .tasks.adapters.open_lake import OpenLake  # pyright: ignore[reportMissingImports]

__all__ = ["open_lake"]

# Any import of Karnama passes through here first, whether from the command line, a Prefect worker or Dask.
import_module("karnama.common.environment").apply_defaults()


def open_lake(path: str | PathLike[str] = "lake", version: int | None = None) -> OpenLake:
    """A version of a lake, by default the current one. Its `sql`, `table` and `tabulate` return pandas frames."""
    return import_module("karnama.tasks.adapters.open_lake").OpenLake(path, version)
