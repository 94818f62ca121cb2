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
from karnama.models.mobility.estimation import descend
from karnama.tasks.adapters.mobility_file import read_moments

QUICK = SETTINGS.replace('["profile"]', "[]")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mobility")
    write_inbox(folder / "inbox", scale=1)
    for survey in ("census", "lfs"):
        shutil.rmtree(folder / "inbox" / survey)
    for late in (folder / "inbox").glob("*/*9[2-5]*"):  # the first panel frame is enough, and takes half the time
        late.unlink()
    (folder / "karnama.toml").write_text(QUICK, encoding="utf-8")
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
    assert costs["deflator"].str.contains("series cpi").all()
    assert costs["log_std_error"].median() < 0.3
    assert read(demo, "mobility_counterfactuals")["scenario"].nunique() == 5
    paths = read(demo, "mobility_counterfactuals").query("scenario == 'no_costs' and variable == 'skill_price_rial'")
    assert paths["baseline"].to_numpy() == pytest.approx(read(demo, "mobility_skill_prices")["skill_price_rial"])
    assert read(demo, "mobility_counterfactuals").eval("ratio_lower <= ratio <= ratio_upper").all()
    assert read(demo, "mobility_elasticities").query("main")["horizon_years"].tolist() == list(range(1, 51))
    replication = read(demo, "replication")
    assert replication["note"].str.contains("synthetic").all()
    assert (replication["reproduced"].isna() == replication["figure"].str.contains("in 1395")).all()


def test_the_macro_files_assume_the_workers_that_the_model_gives():
    chosen = people.equilibrium(Economy(seed=DEFAULT_SEED).aggregates).chosen(as_recorded=True)[1]
    assert chosen / chosen.sum() == pytest.approx(people.BASE_CHOICE_SHARES, abs=0.01)


def test_an_unchanged_estimation_is_not_repeated(demo):
    assert {step.status for step in refresh(demo).steps} == {"unchanged"}


def test_an_estimation_that_does_not_converge_publishes_nothing(demo, tmp_path):
    shutil.copytree(demo / "lake", tmp_path / "lake")
    changed = "[mobility.estimation]\nmax_iterations = 1\n[mobility.model]\ndiscount_factor = 0.9"
    (tmp_path / "karnama.toml").write_text(QUICK + changed, encoding="utf-8")
    failures = {step.step: step.message for step in refresh(tmp_path).failures}
    assert "did not converge" in failures["mobility-heis"]
    assert "no estimate for the present data" in failures["mobility-heis-no-costs"]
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
    assert len(list((tmp_path / "more").iterdir())) == 9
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
        (lambda rows: rows.query("kind != 'transition'"), "has no transitions from heis"),
        (set_first("second_transition", "earlier", None), "second_transition needs a value"),
        (set_first("earnings_correlation", "value", "52"), "is not a correlation"),
        (set_first("transition", "national", "perhaps"), "is neither true nor false"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(demo, tmp_path, capsys, change, message):
    change(pd.read_csv(demo / "moments.csv", dtype=str)).to_csv(tmp_path / "faulty.csv", index=False)
    assert (
        main(["mobility", str(tmp_path / "faulty.csv"), "--transitions", "heis", "--out", str(tmp_path / "c.csv")]) == 1
    )
    error = capsys.readouterr().err
    assert message in error and "faulty.csv" in error and error.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["faulty.csv"]


def test_a_file_without_the_later_columns_is_read(demo, tmp_path):
    rows = pd.read_csv(demo / "moments.csv", dtype=str).query("kind != 'second_transition'")
    rows.drop(columns=["national", "earlier", "deflator"]).to_csv(tmp_path / "older.csv", index=False)
    assert read_moments(tmp_path / "older.csv")[0].query("kind == 'transition'")["national"].all()


def test_a_missing_series_leaves_every_table_in_place_and_stale(demo, tmp_path):
    def tables():
        query = "SELECT row_count, stale FROM meta.tables WHERE table_name LIKE '%mobility%' AND row_count > 0"
        return Lake(tmp_path / "lake").snapshot().sql(query)

    shutil.copytree(demo / "lake", tmp_path / "lake")
    before = tables()
    (tmp_path / "karnama.toml").write_text(QUICK + '[mobility.moments]\ncpi_series = "no_such_series"')
    assert not refresh(tmp_path).failures
    assert len(before) == 11 and tables()["row_count"].equals(before["row_count"]) and tables()["stale"].all()

    (tmp_path / "karnama.toml").write_text(QUICK)
    assert "done" not in {step.status for step in refresh(tmp_path).steps}
    assert not tables()["stale"].any()
