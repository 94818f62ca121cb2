"""Karnama: Iran's labour-market statistics, from raw surveys to a checked, versioned lake."""

from importlib import import_module

# Any import of Karnama passes through here first, whether from the command line, a Prefect worker or Dask.
import_module("karnama.common.environment").apply_defaults()
