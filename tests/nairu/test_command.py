"""`karnama nairu` and the refresh's step, on good files and bad."""

import numpy as np
import pandas as pd
import pytest

from karnama.cli.main import main
from karnama.common.settings import Settings
from karnama.common.settings.nairu import NairuSettings
from karnama.data_lake.lake import Lake
from karnama.data_lake.tables import nairu as declared
from karnama.demo.economy import Economy
from karnama.demo.macro import write_macro
from karnama.flows.local import refresh_locally
from karnama.models.nairu import estimate_nairu
from karnama.models.nairu.simulate import simulate_economy

QUICK = {"starts": 2, "draws": 32, "revision_years": 1}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "karnama.toml").write_text("[nairu]\n" + "".join(f"{key} = {value}\n" for key, value in QUICK.items()))

    def run(data, *options):
        data.to_csv("in.csv", index=False)
        return main(["nairu", "in.csv", "--out", "out.csv", *options]), capsys.readouterr().err

    return run


def changed(row, column, value):
    def change(data):
        data = data.astype({column: object})
        data.loc[row, column] = value
        return data

    return change


def test_the_command_writes_the_columns_of_each_table(run):
    tables = dict(zip(("out", "filtered", "parameters", "tests", "revisions"), declared.TABLES[:5], strict=True))
    options = [word for name in list(tables)[1:] for word in (f"--{name}", f"{name}.csv")]
    assert run(simulate_economy(0, years=15, per_year=4), "--last-year", "1972", *options)[0] == 0
    for name, table in tables.items():
        assert list(pd.read_csv(f"{name}.csv")) == [column.name for column in table.columns]
    assert list(pd.read_csv("out.csv")["period"].iloc[[0, -1]]) == ["1960Q1", "1972Q4"]
    assert set(pd.read_csv("revisions.csv")["last_period"]) == {"1971Q4"}


# The header is row 1, so position 10, the year 1970, is row 12.
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda data: data.head(8), ["row 9", "too short", "8 years", "at least 20"]),
        (changed(slice(3, None), "unemployment_pct", np.nan), ["too short", "unemployment_pct is known for 3"]),
        (changed(10, "period", 1969), ["row 12", "1969 is repeated", "row 11"]),
        (changed(10, "period", "1970Q1"), ["row 12", "mix years and quarters"]),
        (changed(10, "period", 1349), ["1349", "two calendars"]),
        (changed(10, "period", "soon"), ["row 12", "not a year"]),
        (lambda data: data.assign(unemployment_pct=data["unemployment_pct"] / 100), ["row 2", "fraction"]),
        (changed(10, "unemployment_pct", 0.07), ["row 12 (1970)", "fraction"]),
        (changed(10, "unemployment_pct", 0), ["row 12", "is 0 beside", "blank"]),
        (changed(10, "unemployment_pct", -1), ["row 12", "negative"]),
        (lambda data: data.assign(usd_free=0), ["row 2", "usd_free is 0"]),
        (changed(10, "unemployment_pct", 120), ["row 12", "below 100"]),
        (changed(10, "gdp_real", 0), ["row 12", "gdp_real is 0", "positive"]),
        (changed(10, "cpi", -3), ["row 12", "cpi is -3", "positive"]),
        (changed(10, "cpi", 5), ["row 12", "price level"]),
        (changed(10, "gdp_real", 1e9), ["row 12", "one unit"]),
        (changed(10, "gdp_real", "much"), ["row 12", "much"]),
        (lambda data: data.assign(unemployment_pct=5), ["unemployment_pct is constant"]),
        (lambda data: data.drop(columns="cpi"), ["no column", "cpi"]),
    ],
)
def test_bad_input_is_refused_with_its_row_and_cause(run, tmp_path, spoil, words):
    status, message = run(spoil(simulate_economy(0)))
    assert status == 1
    assert [word for word in ["in.csv", *words] if word not in message] == []
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    "options", [("--tests", "out.csv"), ("--tests", "in.csv"), ("--first-year", "2001", "--last-year", "2000")]
)
def test_a_wrong_call_writes_nothing(run, tmp_path, options):
    assert run(simulate_economy(0), *options)[0] == 2
    assert not (tmp_path / "out.csv").exists()


def test_the_refresh_recovers_the_demo_s_nairu(tmp_path):
    economy = Economy(seed=1)
    (tmp_path / "inbox/macro").mkdir(parents=True)
    write_macro(tmp_path / "inbox/macro", economy.aggregates, economy.sectors)
    outcome = refresh_locally(tmp_path / "inbox", tmp_path / "lake", settings=Settings(nairu=QUICK), models="nairu")
    assert not outcome.failures
    lake = Lake(tmp_path / "lake").snapshot()
    assert all(lake.has(table.name) for table in declared.TABLES[:5])
    ours = lake.sql("FROM results.nairu ORDER BY period")
    assert np.corrcoef(ours["output_gap_pct"], economy.aggregates.output_gap_pct)[0, 1] > 0.85
    assert np.abs(ours["nairu_pct"] - economy.aggregates.nairu_pct).mean() < 0.75
    assert lake.read("results.replication")["note"].str.contains("synthetic").all()


def write_series(folder, name, data, period):
    (folder / "inbox/macro").mkdir(parents=True, exist_ok=True)
    long = data.melt("period", var_name="series").rename(columns={"period": period})
    long.to_csv(folder / f"inbox/macro/{name}.csv", index=False)


def test_the_refresh_fits_quarters_in_a_table_of_their_own(tmp_path):
    data = simulate_economy(7, years=15, per_year=4).iloc[:, :4]
    data["period"] = [f"{1380 + step // 4}Q{step % 4 + 1}" for step in range(60)]
    write_series(tmp_path, "quarters", data.drop(columns="cpi"), "period")
    months = [f"{1380 + step // 12}M{step % 12 + 1:02}" for step in range(180)]
    prices = data["cpi"].to_numpy().repeat(3) * np.tile([0.99, 1, 1.01], 60)
    write_series(tmp_path, "months", pd.DataFrame({"period": months, "cpi": prices})[:-1], "period")
    # A year that only the annual series would have must not stop the quarters.
    settings = Settings(nairu=QUICK | {"ignore_periods": [1357], "unemployment_breaks": [1370]})
    refresh_locally(tmp_path / "inbox", tmp_path / "lake", settings=settings, models="nairu")
    ours = Lake(tmp_path / "lake").snapshot().sql("FROM results.nairu_quarterly ORDER BY period")
    data.loc[59, "cpi"] = np.nan
    direct = estimate_nairu(data, NairuSettings(**QUICK, unemployment_breaks=[])).smoothed
    assert list(ours["period"]) == list(data["period"])
    np.testing.assert_allclose(ours[["nairu_pct", "inflation_pct"]], direct[["nairu_pct", "inflation_pct"]], atol=0.01)


def test_quarters_of_two_calendars_are_matched(tmp_path):
    data = simulate_economy(7, years=12, per_year=4).iloc[:, :4]
    data["period"] = [f"{1380 + step // 4}Q{step % 4 + 1}" for step in range(48)]
    write_series(tmp_path, "quarters", data.drop(columns="cpi"), "period")
    gregorian = pd.period_range("2001Q2", periods=48, freq="Q").astype(str)  # 1380 began on 21 March 2001
    write_series(tmp_path, "prices", data[["period", "cpi"]].assign(period=gregorian), "period")
    assert not refresh_locally(
        tmp_path / "inbox", tmp_path / "lake", settings=Settings(nairu=QUICK), models="nairu"
    ).failures
    lake = Lake(tmp_path / "lake").snapshot()
    ours = lake.sql("FROM results.nairu_quarterly ORDER BY period")
    assert list(ours["period"]) == list(data["period"])
    np.testing.assert_allclose(ours["inflation_pct"], 400 * np.log(data["cpi"]).diff())
    assert "nairu_quarterly_calendars" in set(lake.read("meta.checks")["check_name"])


def test_the_command_reads_a_long_file_as_it_does_columns(run):
    data = simulate_economy(0).iloc[:, :4].round(3)
    assert run(data)[0] == 0
    columns = pd.read_csv("out.csv")
    assert run(data.melt("period", var_name="series").rename(columns={"period": "year"}))[0] == 0
    pd.testing.assert_frame_equal(pd.read_csv("out.csv"), columns)


def test_too_few_quarters_are_no_failure(tmp_path):
    data = simulate_economy(7, years=3, per_year=4).iloc[:, :4]
    write_series(tmp_path, "quarters", data.assign(period=data["period"].str.replace("196", "139")), "period")
    outcome = refresh_locally(tmp_path / "inbox", tmp_path / "lake", models="nairu")
    lake = Lake(tmp_path / "lake").snapshot()
    assert not outcome.failures and not lake.has("results.nairu_quarterly")
    assert lake.read("meta.checks")["message"].str.contains("12 quarters").any()


def test_the_refresh_skips_the_model_and_names_the_series_it_lacks_with_the_nearest(tmp_path):
    write_series(tmp_path, "series", pd.DataFrame({"period": [1390, 1391], "cpi": 100, "gdp_reel": 9}), "year")
    outcome = refresh_locally(tmp_path / "inbox", tmp_path / "lake", models="nairu")
    (step,) = (step for step in outcome.steps if step.step == "nairu")
    assert step.status == "skipped"
    assert "gdp_real (the nearest in the lake: gdp_reel), unemployment_pct" in step.message
