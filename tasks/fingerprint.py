"""Hashes that decide whether a step must run: of its inputs and its settings."""

import hashlib
import json
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from pydantic_core import to_jsonable_python

_PACKAGES = (
    *("karnama", "duckdb", "great-expectations", "numba", "numpy", "pandas", "prefect"),
    *("pyarrow", "pyomo", "pyomo-pounce", "scipy", "statsmodels"),
)


def as_json(value: Any) -> Any:
    """`value` as it will read back from a manifest."""
    return json.loads(json.dumps(to_jsonable_python(value, by_alias=True)))


def digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(as_json(values), sort_keys=True).encode()).hexdigest()


@cache
def package_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
