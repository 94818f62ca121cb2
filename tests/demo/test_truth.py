"""The synthetic files, read as real ones are, must give back the people they were written from."""

import numpy as np
import pandas as pd
import pytest

from karnama.cli.main import main
from karnama.common.settings import Settings
from karnama.data_lake.lake import Lake
from karnama.data_lake.tables import statistics, surveys
from karnama.demo import DEFAULT_SEED, lfs, lfs_files, write_inbox
from karnama.demo.aggregates import at
from karnama.demo.economy import Economy
from karnama.demo.households import STRAY_EDUCATION, UNKNOWN_INDUSTRY
from karnama.demo.lives import CHOICES
from karnama.demo.people import draw_lives
from karnama.flows.local import refresh_locally

SCALE = 0.1
# One year of each layout, and neighbours both within a frame and across two.
HEIS_YEARS, LFS_YEARS = [1388, 1389, 1391, 1392, 1393], [1391, 1392, 1393]
SAMPLES = len(HEIS_YEARS) + len(LFS_YEARS) + 1
AT_ONCE = {"run": {"settle_seconds": 0}}


def refreshed(folder, **settings):
    outcome = refresh_locally(
        folder / "inbox", folder / "lake", settings=Settings(**AT_ONCE, **settings), models="none"
    )
    assert not outcome.failures
    return Lake(folder / "lake").snapshot()


@pytest.fixture(scope="module")
def economy():
    return Economy(seed=DEFAULT_SEED, scale=SCALE)


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    """With raking on, to take that path through the real steps."""
    folder = tmp_path_factory.mktemp("demo")
    write_inbox(folder / "inbox", scale=SCALE)
    for survey, years in (("heis", HEIS_YEARS), ("lfs", LFS_YEARS)):
        for path in (folder / "inbox" / survey).iterdir():
            if not any(str(year) in path.name for year in years):
                path.unlink()
    return refreshed(folder, statistics={"rake": True, "reweight_attrition": True})


@pytest.fixture(scope="module")
def heis(economy):
    return [year for year in economy.heis_years() if year.year in HEIS_YEARS]


def stacked(years):
    return pd.concat([people.assign(year=year) for year, people in years], ignore_index=True)


def side_by_side(lake, table, truth, key):
    found = lake.read(table).astype({"household_id": int}).set_index(key).sort_index()
    truth = truth.set_index(key).sort_index()
    assert found.index.tolist() == truth.index.tolist()
    return found, truth


def assert_same_people(found, truth):
    for name in ("female", "urban", "province"):
        assert (found[name] == truth[name]).all(), name
    assert (found["age"].clip(upper=99) == truth["age"].clip(upper=99)).all()
    assert found["weight"].to_numpy() == pytest.approx(truth["weight"].to_numpy())
    activity = np.select([truth["employed"], truth["unemployed"]], ["employed", "unemployed"], "inactive")
    assert (found["activity"] == activity)[truth["age"] >= 10].all()
    legible = (truth["age"] >= 6) & (truth["slip"] != STRAY_EDUCATION)
    assert (found["education"] == np.array(surveys.EDUCATION_LEVELS)[truth["level"]])[legible].all()
    of_age = truth["age"].between(16, 65)
    assert (found["choice"] == np.array(CHOICES)[truth["choice"]])[of_age & (truth["slip"] != UNKNOWN_INDUSTRY)].all()
    assert found["choice"][~of_age].isna().all()


def test_heis(lake, economy, heis):
    persons = stacked((year.year, year.persons) for year in heis)
    found, truth = side_by_side(lake, "core.heis_persons", persons, ["year", "household_id", "member"])
    assert_same_people(found, truth)
    nominal = truth["earnings_real"] * economy.aggregates.cpi[at(truth.index.get_level_values("year"))] / 100
    paid = truth["employed"] & (truth["slip"] != UNKNOWN_INDUSTRY)
    assert found["earnings_rial"][paid].to_numpy() == pytest.approx(nominal[paid].to_numpy(), abs=1000)

    households = stacked((year.year, year.households) for year in heis)
    found, truth = side_by_side(lake, "core.heis_households", households, ["year", "household_id"])
    assert (found["net_spending_rial"] == truth["net_spending_rial"]).all()


def test_lfs(lake, economy):
    key = ["year", "household_id", "visit", "member"]
    drawn = stacked((year, people) for year, people in economy.lfs_years() if year in LFS_YEARS)
    found, truth = side_by_side(lake, "core.lfs_persons", drawn, key)
    assert_same_people(found, truth)
    assert (found["quarter"] == truth["quarter"]).all()


def test_census(lake, economy):
    assert_same_people(*side_by_side(lake, "core.census_persons", economy.census_sample(), ["household_id", "member"]))


def test_unemployment_is_the_economys_within_its_error(lake, economy):
    rates = lake.sql(
        "SELECT * FROM results.labour_indicators WHERE indicator = 'unemployment_pct' AND category = 'all'"
    )
    z = (rates["estimate"] - economy.aggregates.unemployment_pct[at(rates["year"])]) / rates["std_error"]
    assert len(z) == SAMPLES and z.abs().max() < 3.5


def test_raked_totals_are_the_population(lake):
    totals = lake.sql("""
        SELECT estimate, persons, weighting FROM results.labour_indicators
        JOIN (SELECT year, sum(persons) AS persons FROM core.population GROUP BY year) USING (year)
        WHERE indicator = 'population_persons' AND category = 'all'
    """)
    assert len(totals) == SAMPLES and set(totals["weighting"]) == {"raked"}
    assert totals["estimate"].to_numpy() == pytest.approx(totals["persons"].to_numpy())


def test_real_earnings_are_deflated_by_the_economys_prices(lake, economy):
    earnings = lake.sql("SELECT * FROM results.labour_indicators WHERE category = 'all'").pivot_table(
        "estimate", "year", "indicator"
    )
    prices = (earnings["mean_earnings_rial"] / earnings["mean_real_earnings_rial"]).dropna()
    assert prices.to_numpy() == pytest.approx(economy.aggregates.cpi[at(np.array(HEIS_YEARS))] / 100)


def test_panels_stay_within_frames(lake):
    assert lake.years("core.heis_panel") == [1392]
    assert lake.years("core.lfs_panel") == [1392]


def test_the_heis_panel_links_the_right_people(lake, heis):
    first, second = (year.persons.set_index(["household_id", "member"])["person"] for year in heis[-2:])
    panel = lake.read("core.heis_panel").astype({"household_id": int})
    before, after = (pd.MultiIndex.from_frame(panel[["household_id", name]]) for name in ("member", "next_member"))
    right = first[before].to_numpy() == second[after].to_numpy()
    assert right.sum() == first.isin(second).sum()
    assert right.mean() > 0.98  # the rest are newcomers of the same sex and age as those who left


def test_everything_is_marked_synthetic(lake):
    three_waves = ("results.latent_transitions", "results.latent_fit", "results.classification")  # not in these years
    for table in (*surveys.TABLES, *statistics.TABLES):
        expected = set() if table.name in three_waves else {True}
        assert {part.synthetic for part in lake.select(table.name)} == expected, table.name


def test_a_revised_series_does_not_estimate_the_surveys_again(lake):
    inbox = lake.root.parent / "inbox"
    with (inbox / "macro" / "series_synthetic.csv").open("a") as series:
        series.write("oil_exports,1390,1\n")
    settings = Settings(**AT_ONCE, statistics={"rake": True, "reweight_attrition": True})
    outcome = refresh_locally(inbox, lake.root, settings=settings, models="none")
    ran = {step.group for step in outcome.steps if step.status == "done"}
    assert "real-earnings" in ran and not ran & {"indicators", "panels"}


@pytest.mark.parametrize("years", [range(1385, 1388), range(1399, 1401), range(1401, 1403)], ids=str)
def test_other_lfs_layouts_link_the_right_people(tmp_path, economy, years):
    """1385-86 have no member numbers, the key's year wraps in 1400, and 1402 has two-digit codes."""
    frame = next(frame for frame in lfs.FRAMES if years.start in frame)
    drawn = list(lfs.draw_frame(frame, years, 6000, economy.aggregates, draw_lives, economy.stream("layouts")))
    for year, people in drawn:
        lfs_files.write_year(tmp_path / "inbox" / "lfs", year, people)
    lake, truth = refreshed(tmp_path), stacked(drawn)
    key = ["year", "household_id", "visit", "member"]
    assert_same_people(*side_by_side(lake, "core.lfs_persons", truth, key))

    person = truth.set_index(key)["person"]
    panel = lake.read("core.lfs_panel").astype({"household_id": int, "next_household_id": int})
    later = [panel["year"] + 1, panel["next_household_id"], panel["visit"] + 2, panel["next_member"]]
    right = person[pd.MultiIndex.from_frame(panel[key])].to_numpy() == person[pd.MultiIndex.from_arrays(later)]
    due = truth.query("visit <= 2").eval("year = year + 1").eval("visit = visit + 2")
    assert right.mean() > 0.99
    assert right.sum() > 0.99 * len(due.merge(truth, on=["year", "visit", "person"]))


def test_the_demo_refuses_a_lake_of_real_data(tmp_path, capsys):
    (tmp_path / "inbox" / "macro").mkdir(parents=True)
    (tmp_path / "inbox" / "macro" / "series.csv").write_text("series,year,value\ncpi,1390,100\ncpi,1391,130\n")
    refreshed(tmp_path)
    (tmp_path / "inbox" / "macro" / "series.csv").unlink()
    assert main(["demo", "--dir", str(tmp_path)]) == 2
    assert "holds real data" in capsys.readouterr().err
