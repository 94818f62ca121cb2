"""Which package may import which."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "cli": {"flows", "tasks", "report", "demo", "expectations", "surveys", "readers", "models", "data_lake"},
    "flows": {"tasks", "data_lake"},
    "tasks": {"report", "demo", "expectations", "surveys", "readers", "models", "data_lake"},
    "report": {"data_lake"},
    "demo": {"surveys", "models"},
    "expectations": {"data_lake"},
    "surveys": {"readers"},
    "readers": set(),
    "models": set(),
    "data_lake": set(),
    "common": set(),
}


def imports(path):
    package = ".".join(("karnama", *path.relative_to(ROOT).parent.parts))
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_follow_the_arrows(package):
    allowed = MAY_IMPORT[package] | {package, "common"}
    found = [(path.name, name.split(".")) for path in (ROOT / package).rglob("*.py") for name in imports(path)]
    assert [(file, name) for file, name in found if name[0] == "karnama" and name[1] not in allowed] == []
    if package not in ("cli", "flows", "tasks"):
        assert [file for file, name in found if name[0] == "prefect"] == []
