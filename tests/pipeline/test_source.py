"""An edit of any source behind a step or a kernel is noticed."""

import ast
import re
import shutil
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

from karnama.common import source

ROOT = Path(__file__).parents[2]
PACKAGES = ("common", "data_lake", "expectations", "models", "readers", "surveys", "tasks")


@pytest.fixture
def copy(tmp_path):
    """Runs Python on a copy of the source, after an edit."""
    for name in PACKAGES:
        shutil.copytree(ROOT / name, tmp_path / "karnama" / name, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "karnama" / "__init__.py").touch()

    def run(code, file, added):
        with (tmp_path / "karnama" / file).open("a") as source:
            source.write(added + "\n")
        # Without the site's hooks, which would find the installed source first.
        start = f"import sys; sys.path += {sys.path[1:]!r}; "
        return subprocess.run(
            [sys.executable, "-S", "-c", start + code], cwd=tmp_path, stdout=subprocess.PIPE, check=True
        ).stdout

    return run


def test_a_steps_hash_covers_the_constants_of_its_own_settings_and_no_others(copy):
    code = "from karnama.common.source import code_digest; print(code_digest('karnama.tasks.steps.mobility'))"
    first = copy(code, "common/settings/report.py", "")
    assert copy(code, "common/settings/report.py", "ANOTHER = 1") == first
    assert copy(code, "common/settings/mobility.py", "NORMALISED = ()") != first


def test_a_cached_kernel_follows_a_constant_of_another_module(copy):
    kernel = (
        "from ..common.compiled import cached_kernel\nfrom .groups import N\n@cached_kernel()\ndef n():\n    return N"
    )
    code = "from karnama.models.kernel import n; print(n(), sum(n.stats.cache_hits.values()))"
    copy("", "models/kernel.py", kernel)
    assert copy(code, "models/groups.py", "N = 3").split() == [b"3", b"0"]
    assert copy(code, "models/other.py", "").split() == [b"3", b"1"]
    assert copy(code, "models/groups.py", "N = 12").split() == [b"12", b"0"]


def test_no_kernel_is_cached_any_other_way():
    sources = [path for name in (*PACKAGES, "demo") for path in (ROOT / name).rglob("*.py")]
    assert [path.name for path in sources if re.search(r"\bcache=True", path.read_text("utf-8"))] == ["compiled.py"]


def test_every_import_that_the_parser_sees_is_followed():
    packages = [init.parent for init in source._ROOT.glob("*/__init__.py") if init.parent.name != "karnama"]
    files = [file for package in packages for file in package.rglob("*.py")]
    assert len(files) > 200
    for file in files:
        parts = ("karnama", *file.relative_to(source._ROOT).with_suffix("").parts)
        followed = set(source._imports_of(".".join(parts).removesuffix(".__init__")))
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                assert {base, *(f"{base}.{alias.name}" for alias in node.names)} <= followed, file
