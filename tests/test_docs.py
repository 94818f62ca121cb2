"""The manual says what the code does."""

import re
import runpy
import shlex
import shutil
import tomllib
from pathlib import Path

import openpyxl
import pytest

from karnama.cli.main import build_parser, main
from karnama.common.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    found = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"))
    return [text for kind, text in found if kind in language]


def test_the_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run `uv run python docs/generate.py`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_commands_and_settings_exist(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", file.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    for line in re.findall(r"(?m)^karnama (?!.*\[--)((?:\"[^\"\n]*\"|[^&>\n])*)", "".join(blocks(page, ("", "sh")))):
        build_parser().parse_args(shlex.split(line, comments=True))
    for text in blocks(page, ("toml",)):
        if "layouts =" not in text:  # it names a file that is not there
            Settings.model_validate(tomllib.loads(text))


def test_the_ten_queries_run_on_a_released_lake(office):
    shutil.unpack_archive(ROOT / "tests" / "released" / "synthetic-lake-format-1.zip", office.lake.root)
    queries = blocks(ROOT / "docs" / "queries.md", ("sql",))
    with office.lake.connect() as connection:
        empty = [number for number, query in enumerate(queries, start=1) if not connection.execute(query).fetchall()]
    assert (len(queries), empty) == (10, [8])  # that lake has too few years for the mobility model


def test_the_worked_example_prints_what_it_shows(shared_data, mdbtools, prefect_server, tmp_path, monkeypatch, capsys):
    shutil.copyfile(shared_data / "inbox" / "heis" / "ahglam_kham_99.zip", tmp_path / "ahglam_kham_99.zip")
    (tmp_path / "office").mkdir()
    monkeypatch.chdir(tmp_path / "office")
    monkeypatch.setenv("PREFECT_API_URL", prefect_server)
    page = ROOT / "docs" / "example.md"
    for program, *words in map(shlex.split, "".join(blocks(page, ("sh",))).splitlines()):
        assert shutil.copy(*words) if program == "cp" else main(words) == 0
    printed = capsys.readouterr().out
    assert [table in printed for table in blocks(page, ("text",))] == [True, True]
    assert len(openpyxl.load_workbook("yearbook/yearbook.xlsx").sheetnames) > 5
