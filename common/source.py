"""Which of Karnama's source stands behind a module, and its hash."""

import hashlib
import re
from functools import cache
from pathlib import Path

# In the repository and in the wheel alike, the packages stand side by side.
_ROOT = Path(__file__).parent.parent
# It only gathers every topic's section. A section's own module counts for the code that imports it.
_ALL_SETTINGS = "karnama.common.settings"
# Parsing every module would double the time of a refresh with nothing new. A test holds this against the parser.
_IMPORT = re.compile(r"from (\.+)([\w.]*) import (\([^)]*\)|.*)")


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
    return hashlib.sha256(repr(sorted((name, _file_digest(path)) for name, path in files.items())).encode()).hexdigest()


@cache
def modules_behind(module: str) -> tuple[str, ...]:
    """Read from the source, not by importing it: imports inside functions count, and nothing heavy is loaded."""
    found: set[str] = set()
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in found and name != _ALL_SETTINGS and _source_of(name):
            found.add(name)
            pending += _imports_of(name)
    return tuple(sorted(found))


@cache
def _imports_of(module: str) -> list[str]:
    source = _source_of(module)
    assert source is not None
    package = module.split(".") if source.name == "__init__.py" else module.split(".")[:-1]
    names = []
    for dots, below, listed in _IMPORT.findall(source.read_text(encoding="utf-8")):
        base = ".".join(package[: len(package) + 1 - len(dots)] + ([below] if below else []))
        names += [base, *(f"{base}.{name}" for name in re.findall(r"\w+", listed))]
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
