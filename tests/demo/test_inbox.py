import io

import pandas as pd
import pytest

from karnama.cli.main import main
from karnama.common.errors import UsageError
from karnama.common.settings import Settings, load_settings
from karnama.demo import write_inbox
from karnama.demo.economy import Economy


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_second_demo_writes_the_same_bytes_and_keeps_changed_settings(tmp_path, monkeypatch, capsys):
    refreshes = []
    monkeypatch.setattr("karnama.cli.refreshing.run_refresh", lambda *call: refreshes.append(call) or 0)
    command, config = ["demo", "--dir", str(tmp_path), "--scale", "0.05"], tmp_path / "karnama.toml"
    assert main(command) == 0
    load_settings(config)
    first = contents(tmp_path / "inbox")
    assert len(first) == 18 and all("synthetic" in path.name for path in first)

    config.write_text("# mine")
    assert main(command) == 0
    assert contents(tmp_path / "inbox") == first and config.read_text() == "# mine"
    assert "is used as it stands" in capsys.readouterr().err
    assert refreshes == [(tmp_path / "inbox", tmp_path / "lake", config, "all")] * 2


def test_another_seed_gives_another_economy():
    assert (Economy(seed=1).aggregates.nairu_pct != Economy(seed=2).aggregates.nairu_pct).any()


@pytest.mark.parametrize(
    "name", ["heis/1390.zip", "lfs/1397/LFS_RawData.csv", "LFS97_RawData.zip", "macro/series_synthetic.csv"]
)
def test_an_inbox_with_other_data_is_left_alone(tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("real")
    with pytest.raises(UsageError, match="a folder of its own"):
        write_inbox(tmp_path)
    assert list(contents(tmp_path).values()) == [b"real"]


@pytest.mark.parametrize("option", [["--scale", "0"], ["--scale", "nan"], ["--scale", "1e6"], ["--models", "nairo"]])
def test_a_wrong_call_writes_nothing(tmp_path, capsys, option):
    assert main(["demo", "--dir", str(tmp_path / "demo"), *option]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert not (tmp_path / "demo").exists()


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder = tmp_path_factory.mktemp("init") / "new" / "office"
    assert main(["init", str(folder)]) == 0
    return folder


def test_init_gives_default_settings_and_an_inbox_without_data(office):
    assert load_settings(office / "karnama.toml") == Settings()
    assert {path.name for path in (office / "inbox").rglob("*")} == {
        *("heis", "lfs", "census", "macro", "accounts"),
        "README.md",
    }


def test_init_keeps_what_the_user_wrote(tmp_path):
    (tmp_path / "karnama.toml").write_text("# mine")
    assert main(["init", str(tmp_path)]) == 0
    assert (tmp_path / "karnama.toml").read_text() == "# mine"


def test_the_example_matrix_balances_and_solves(office, tmp_path, capsys):
    example, balanced = office / "examples" / "matrix_synthetic.csv", tmp_path / "balanced.csv"
    assert main(["balance", str(example), "--out", str(balanced)]) == 0
    assert main(["cge", "--matrix", str(balanced), "--unskilled", "10", "--out", "-"]) == 0
    changes = pd.read_csv(io.StringIO(capsys.readouterr().out)).set_index(["variable", "sector"])["change_pct"]
    assert 0 < changes["gdp", "all"] < 10


@pytest.mark.parametrize(("command", "column"), [("interpolate", "employed"), ("nairu", "nairu_pct")])
def test_the_examples_run(office, capsys, command, column):
    example = office / "examples" / f"{command}_synthetic.csv"
    assert main([command, str(example), "--out", "-"]) == 0
    result = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert len(result) > 50 and (result[column] > 0).all()
