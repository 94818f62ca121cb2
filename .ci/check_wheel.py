"""Builds the wheel, installs it away from the checkout, runs the demo from it, and opens its reports in Chromium."""

import json
import runpy
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MODEL_TABLES = ("employment", "nairu", "cge", "cge_bands", "cge_path", "mobility_costs", "mobility_counterfactuals")


def run(*command: str | Path, folder: Path = ROOT) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_contents(wheel: Path) -> None:
    held = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert all(name.startswith("karnama/") for name in held), "the wheel holds a second top-level name"
    packages = {init.parent.name for init in ROOT.glob("*/__init__.py")}
    files = (path for package in packages for path in (ROOT / package).rglob("*") if path.is_file())
    names = {path.relative_to(ROOT).as_posix() for path in files if "__pycache__" not in path.parts}
    lost = {"karnama/" + name.removeprefix("karnama/") for name in (*names, "prefect.yaml")} - held
    assert not lost, f"not in the wheel: {sorted(lost)}"


def check_demo(karnama: Path, folder: Path) -> None:
    run(karnama, "demo", folder=folder)
    lake = folder / "karnama-demo" / "lake"
    query = "select table_name from meta.tables where row_count > 0 and not stale"
    filled = {row["table_name"] for row in json.loads(run(karnama, "query", query, "--lake", lake, "--format", "json"))}
    assert not (empty := {f"results.{name}" for name in MODEL_TABLES} - filled), f"the demo left {empty} empty"
    run(karnama, "verify", "--lake", lake)
    run(karnama, "report", "--lake", lake, "--lang", "fa", "--out", folder / "fa.html")
    load = runpy.run_path(str(ROOT / "tests" / "browser.py"))["errors_and_requests"]
    for report in (lake / "report.html", folder / "fa.html"):
        assert (seen := load(shutil.which("chromium"), report)) == ([], []), seen


with tempfile.TemporaryDirectory() as name:
    away = Path(name)
    run("uv", "build", "--quiet", "--out-dir", away / "dist")
    [built] = (away / "dist").glob("*.whl")
    check_contents(built)
    run("uv", "venv", "--quiet", "venv", folder=away)
    run("uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", "venv", built, folder=away)
    check_demo(away / "venv" / "bin" / "karnama", away)
print("The wheel is whole, and runs the demo.")
