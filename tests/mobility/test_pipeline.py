"""The refresh and `karnama mobility`, on the demo's raw files."""

import shutil

import numpy as np
import pandas as pd
import pytest

from karnama.cli.main import main
from karnama.common.settings import load_settings
from karnama.data_lake.lake import Lake
from karnama.data_lake.tables.mobility import COSTS
from karnama.demo import DEFAULT_SEED, people, write_inbox
from karnama.demo.config import SETTINGS
from karnama.demo.economy import Economy
from karnama.flows.local import refresh_locally
from karnama.models.mobility.arrays import CHOSEN
from karnama.models.mobility.estimation import descend


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mobility")
    write_inbox(folder / "inbox", scale=0.3)
    shutil.rmtree(folder / "inbox" / "census")
    for late in (folder / "inbox").glob("*/*9[2-5]*"):  # the first panel frame is enough, and takes half the time
        late.unlink()
    (folder / "karnama.toml").write_text(SETTINGS, encoding="utf-8")
    outcome = refresh(folder, folder / "inbox")
    assert not outcome.failures
    Lake(folder / "lake").snapshot().read("core.mobility_moments").to_csv(folder / "moments.csv", index=False)
    return folder


def refresh(folder, inbox=None):
    return refresh_locally(inbox, folder / "lake", settings=load_settings(folder / "karnama.toml"), models="mobility")


def read(folder, table):
    return Lake(folder / "lake").snapshot().read(f"results.{table}")


def test_raw_files_give_back_the_costs_that_made_them(demo):
    costs = read(demo, "mobility_costs")
    assert len(costs) == 9 and set(costs["coverage"]) == {"national, 1389-1391"}
    assert (np.abs(costs["log_cost"] - np.log(costs["true_cost_rial"])) < 3 * costs["log_std_error"]).all()
    assert costs["log_std_error"].median() < 0.2
    assert read(demo, "mobility_counterfactuals")["scenario"].nunique() == 4
    paths = read(demo, "mobility_counterfactuals").query("scenario == 'no_costs' and variable == 'skill_price_rial'")
    assert paths["baseline"].to_numpy() == pytest.approx(read(demo, "mobility_skill_prices")["skill_price_rial"])
    replication = read(demo, "replication")
    assert replication["note"].str.contains("synthetic").all()
    assert (replication["reproduced"].isna() == replication["figure"].str.contains("in 1395")).all()


def test_the_macro_files_assume_the_workers_that_the_model_gives():
    chosen = (
        people.equilibrium(Economy(seed=DEFAULT_SEED).aggregates).totals[1, ..., CHOSEN : CHOSEN + 4].sum((0, 1, 2))
    )
    assert chosen / chosen.sum() == pytest.approx(people.BASE_CHOICE_SHARES, abs=0.01)


def test_an_unchanged_estimation_is_not_repeated(demo):
    assert {step.status for step in refresh(demo).steps} == {"unchanged"}


def test_an_estimation_that_does_not_converge_publishes_nothing(demo, tmp_path):
    shutil.copytree(demo / "lake", tmp_path / "lake")
    changed = "[mobility.estimation]\nmax_iterations = 1\n[mobility.model]\ndiscount_factor = 0.9"
    (tmp_path / "karnama.toml").write_text(SETTINGS.replace("[mobility.model]", changed), encoding="utf-8")
    failures = {step.step: step.message for step in refresh(tmp_path).failures}
    assert "did not converge" in failures["mobility-lfs"]
    assert "no estimate for the present data" in failures["mobility-lfs-no-costs"]
    for table in ("mobility_costs", "mobility_counterfactuals"):
        pd.testing.assert_frame_equal(read(tmp_path, table), read(demo, table))


def test_the_command_resumes_after_a_kill_and_agrees_with_the_refresh(demo, tmp_path, monkeypatch, capsys):
    steps = []

    def dying(*args):
        steps.append(len(steps))
        if len(steps) == 3:
            raise SystemExit
        return descend(*args)

    monkeypatch.setattr("karnama.models.mobility.estimation.descend", dying)
    out = tmp_path / "costs.csv"
    call = ["mobility", str(demo / "moments.csv"), "--config", str(demo / "karnama.toml"), "--out", str(out)]
    with pytest.raises(SystemExit):
        main(call)
    assert [path.suffix for path in tmp_path.iterdir()] == [".checkpoint"]

    assert main([*call, "--details", str(tmp_path / "more")]) == 0
    assert "Resuming" in capsys.readouterr().err
    assert len(steps) == 1 + read(demo, "mobility_estimations")["iterations"].iloc[0]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["costs.csv", "more"]
    assert len(list((tmp_path / "more").iterdir())) == 8
    costs = pd.read_csv(out)
    assert list(costs.columns) == COSTS.column_names
    assert costs["cost_rial"].to_numpy() == pytest.approx(read(demo, "mobility_costs")["cost_rial"], rel=1e-9)


def set_first(kind, column, value):
    def change(rows):
        rows.loc[(rows["kind"] == kind).idxmax(), column] = value
        return rows

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.drop(columns="variance"), "has no column variance"),
        (set_first("choice_share", "value", "13.1"), "is not a share"),
        (set_first("choice_share", "choice", "mining"), "is not one of"),
        (set_first("transition", "origin", None), "transition needs a value"),
        (set_first("log_earnings_mean", "age_to", "17"), "cells are made of"),
        (set_first("log_earnings_mean", "year", "1370"), "belongs to 1370"),
        (lambda rows: pd.concat([rows, rows.tail(1)]), "repeats the cell"),
        (lambda rows: rows.drop((rows["origin"] == rows["choice"]).idxmax()), "do not add up to 1"),
        (lambda rows: rows.drop(rows.index[rows["kind"] == "population"][-1]), "no population for year 1391"),
        (lambda rows: rows.query("kind != 'entrants'"), "no rows of kind entrants"),
        (lambda rows: rows.query("source != 'lfs'"), "has no transitions from lfs"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(demo, tmp_path, capsys, change, message):
    change(pd.read_csv(demo / "moments.csv", dtype=str)).to_csv(tmp_path / "faulty.csv", index=False)
    assert (
        main(["mobility", str(tmp_path / "faulty.csv"), "--transitions", "lfs", "--out", str(tmp_path / "c.csv")]) == 1
    )
    error = capsys.readouterr().err
    assert message in error and "faulty.csv" in error and error.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["faulty.csv"]


def test_without_the_series_the_model_is_skipped(demo, tmp_path):
    shutil.copytree(demo / "lake", tmp_path / "lake")
    (tmp_path / "karnama.toml").write_text('[mobility.moments]\ncpi_series = "prices"')
    outcome = refresh(tmp_path)
    assert not outcome.failures
    assert [step.step for step in outcome.steps if step.status == "skipped"] == ["mobility"]
