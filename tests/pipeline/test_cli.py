"""The commands that read a lake, and the settings file."""

import json
import re
import subprocess
import sys

import pytest

from karnama.cli.main import build_parser, main
from karnama.common.errors import UsageError
from karnama.common.settings import Settings, load_settings


@pytest.fixture
def karnama(office, karnama):
    office.drop("=a_synthetic", 1.5)
    office.refresh()
    office.drop("=a_synthetic", -2.5)
    office.refresh()
    return karnama


def test_query_formats_and_versions(karnama):
    query = "select series, value from core.series"
    status, out, err = karnama("query", query, "--format", "json", "--version", "1")
    assert (status, json.loads(out)) == (0, [{"series": "=a_synthetic", "value": 1.5}])
    assert "core.series holds synthetic data" in err
    assert karnama("query", query, "--format", "csv")[1] == "series,value\n'=a_synthetic,-2.5\n"
    assert karnama("query", query)[1].split()[-2:] == ["=a_synthetic", "-2.5"]


def test_query_errors_name_their_cause(karnama):
    status, out, err = karnama("query", "select * from core.serie")
    assert (status, out, "serie" in err) == (2, "", True)
    assert karnama("query", " ")[0] == 2
    status, _, err = karnama("query", "select 1", "--version", "9")
    assert (status, "no version 9; it has 1, 2" in err) == (1, True)


def test_status_and_versions(karnama):
    out = karnama("status", "--warnings")[1]
    assert re.search(r"core\.series +1 +synthetic", out)
    assert "1 of 1 published rows were changed" in out
    assert [row["version"] for row in json.loads(karnama("versions", "--format", "json")[1])] == [1, 2]


def test_a_wrong_call_makes_no_lake(tmp_path, capsys):
    lake = tmp_path / "lake"
    assert main(["status", "--lake", str(lake)]) == 1
    assert main(["refresh", "--inbox", str(tmp_path / "nowhere"), "--lake", str(lake)]) == 2
    assert "no inbox folder" in capsys.readouterr().err
    assert not lake.exists()


def test_help_and_query_load_no_heavy_library(office, karnama):
    script = "import sys; from karnama.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "query", "select 1", "--lake", office.lake.root]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"prefect", "great_expectations", "statsmodels", "pandas", "pyomo", "numba"} & set(loaded)


def test_every_command_has_an_example():
    [commands] = [action.choices for action in build_parser()._actions if action.choices]
    assert [name for name, parser in commands.items() if f"karnama {name}" not in parser.epilog] == []


def test_init_writes_the_defaults_and_overwrites_nothing(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    config = tmp_path / "karnama.toml"
    assert load_settings(config) == Settings()
    config.write_text(re.sub(r"(?m)^# (?=\w+ = )", "", config.read_text()))
    assert "\nworkers = 2\n" in config.read_text()
    assert load_settings(config) == Settings()
    edited = config.read_text()
    assert main(["init", str(tmp_path)]) == 0
    assert config.read_text() == edited


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[run]\nworker = 1", "run: there is no setting 'worker'; did you mean 'workers'"),
        ("[employmnet]", "did you mean 'employment'"),
        ("[run]\nworkers = 0", "run.workers"),
        ("[run", "not valid TOML"),
    ],
)
def test_a_mistyped_setting_is_refused(tmp_path, text, message):
    (tmp_path / "k.toml").write_text(text, encoding="utf-8-sig")
    with pytest.raises(UsageError, match=message):
        load_settings(tmp_path / "k.toml")
