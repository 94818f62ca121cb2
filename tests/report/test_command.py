import subprocess
import sys
from pathlib import Path

from karnama.cli.main import main


def test_an_old_version_does_not_replace_the_current_report(made_up, capsys):
    lake = made_up.publish().publish().lake
    for options in ([], ["--version", "1"], ["--lang", "fa"]):
        assert main(["report", "--lake", str(lake.root), *options]) == 0
    current, old, persian = map(Path, capsys.readouterr().out.splitlines())
    assert (current, persian) == (lake.root / "report.html", lake.root / "report-fa.html")
    assert "Version 2," in current.read_text(encoding="utf-8")
    assert "Version 1," in old.read_text(encoding="utf-8")


def test_wrong_calls_say_why_and_write_nothing(made_up, capsys):
    lake = made_up.publish().lake
    pointer = lake.pointer.read_bytes()
    assert main(["report", "--lake", str(lake.root), "--out", str(lake.pointer)]) == 2
    assert main(["report", "--lake", str(lake.root), "--version", "7"]) == 1
    assert main(["report", "--lake", str(made_up.folder / "none")]) == 1
    said = capsys.readouterr().err
    assert all(reason in said for reason in ("no HTML file", "no version 7", "there is no lake"))
    assert lake.pointer.read_bytes() == pointer
    assert not list(made_up.folder.rglob("*.html"))


def test_importing_the_report_loads_no_numerical_library():
    code = "import sys, karnama.report; sys.exit(bool({'numpy', 'pyarrow', 'duckdb'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True)
