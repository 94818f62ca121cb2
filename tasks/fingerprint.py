"""Hashes that decide whether a step must run: of its inputs, its settings and its code."""

import ast
import hashlib
import json
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

# In the repository and in the wheel alike, the packages stand side by side.
_ROOT = Path(__file__).parent.parent
# These reach every topic's declarations. What a step takes from them enters its fingerprint as values instead.
_NOT_FOLLOWED = ("karnama.common.settings", "karnama.data_lake", "karnama.tasks.step")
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
def code_digest(module: str) -> str:
    """The hash of `module`, of all of Karnama that it imports, and of the data files shipped beside them."""
    files: dict[str, Path] = {}
    for name in modules_behind(module):
        source = _source_of(name)
        assert source is not None
        files[name] = source
        package = name if source.name == "__init__.py" else name.rpartition(".")[0]
        for path in (source.parent / "data").rglob("*"):
            if path.is_file():
                files[f"{package}/{path.relative_to(source.parent).as_posix()}"] = path
    return digest({name: _file_digest(path) for name, path in files.items()})


@cache
def modules_behind(module: str) -> tuple[str, ...]:
    """Read from the source, not by importing it: imports inside functions count, and nothing heavy is loaded."""
    found: set[str] = set()
    pending = [module]
    while pending:
        name = pending.pop()
        followed = not any(name == stop or name.startswith(stop + ".") for stop in _NOT_FOLLOWED)
        if name not in found and followed and _source_of(name):
            found.add(name)
            pending += _imports_of(name)
    return tuple(sorted(found))


@cache
def package_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


@cache
def _imports_of(module: str) -> list[str]:
    source = _source_of(module)
    assert source is not None
    package = module.split(".") if source.name == "__init__.py" else module.split(".")[:-1]
    names = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = ".".join(package[: len(package) + 1 - node.level] + ([node.module] if node.module else []))
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names


@cache
def _source_of(module: str) -> Path | None:
    """None for a name that is no module of Karnama's, such as a function."""
    top, *below = module.split(".")
    if top != "karnama" or not below:
        return None
    path = _ROOT.joinpath(*below)
    # The listing, unlike `is_file`, tells `Lake` from `lake.py` on a disk that ignores case.
    return next(
        (p for p in (path / "__init__.py", path.with_suffix(".py")) if p.is_file() and p in p.parent.iterdir()), None
    )


@cache
def _file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
