"""From survey records to the moments table, and from the table to the economy."""

import numpy as np
import pandas as pd
import pytest

from karnama.common.errors import DataError
from karnama.common.settings.mobility import ModelSettings, MomentSettings
from karnama.models.mobility.gather import gather
from karnama.models.mobility.inputs import economy_of
from karnama.models.mobility.moments import as_table, survey_moments
from karnama.models.mobility.targets import main_source

SETTINGS = MomentSettings(tradable_series=("t",), non_tradable_series=("n",))
NO_COUNTS = pd.DataFrame(columns=["year", "female", "age", "persons"])


def records(count, seed=0, **fixed):
    rng = np.random.default_rng(seed)
    drawn = {
        "year": 1390,
        "female": rng.random(count) < 0.5,
        "urban": rng.random(count) < 0.5,
        "age": rng.integers(15, 66, count),
        "schooling": rng.choice([5, 12, 16], count),
        "choice": rng.integers(4, size=count),
        "earnings": rng.lognormal(17, 0.6, count),
        "weight": rng.uniform(500, 2500, count),
        "cluster": np.arange(count),
    }
    return pd.DataFrame(drawn | fixed)


def series(years):
    rows = [
        (name, year, size * 2.0 ** (year - 1390))
        for year in years
        for name, size in (("cpi", 50), ("t", 1e5), ("n", 2e5))
    ]
    return pd.DataFrame(rows, columns=["series", "year", "value"])


def surveys(*years):
    return pd.concat([records(2000, year, year=year) for year in years], ignore_index=True)


def test_stated_variances_are_those_of_repeated_clustered_samples():
    def sample(seed):
        people = records(600, seed, female=False, urban=True, age=35, schooling=12, cluster=np.arange(600) // 6)
        alike = np.random.default_rng([seed, 1]).normal(size=100)[people["cluster"]]
        people["earnings"] *= np.exp(0.5 * alike)
        people["choice"] = np.where(alike > 0, 0, people["choice"])
        table = as_table(survey_moments(people, 30))
        return table.query("choice == 'tradable' and schooling_from == 9")

    by_kind = pd.concat([sample(seed) for seed in range(200)]).groupby("kind")
    assert (by_kind["variance"].mean() / by_kind["value"].var()).to_numpy() == pytest.approx([1, 1, 1], abs=0.35)


def test_thin_cells_are_pooled_and_a_thin_block_is_dropped():
    def cells(count):
        table = as_table(survey_moments(records(count, female=True, choice=0).query("age > 15"), 30))
        return table.loc[table["kind"] == "log_earnings_mean"]

    assert len(cells(20_000)) == 6 * 2 * 3
    assert set(cells(300)["area"]) == {"all"} and cells(300)["age_from"].nunique() > 1
    assert cells(50)[["age_from", "age_to", "schooling_from", "schooling_to"]].to_numpy().tolist() == [[16, 65, 0, 18]]
    assert cells(29).empty


def test_money_is_deflated_and_labour_shares_match_the_base_year():
    people = surveys(1389, 1390, 1392)
    table, findings = gather(people, {}, series(range(1385, 1395)), NO_COUNTS, SETTINGS)
    assert [finding.check for finding in findings] == ["mobility_population", "mobility_capital"]
    economy = economy_of(table, ModelSettings(), "heis")
    assert economy.years == range(1390, 1393)
    assert economy.value_added == pytest.approx(np.tile([1e14, 2e14], (3, 1)))

    workers = people.query("year == 1390 and age > 15 and choice < 2")
    bill = (workers["weight"] * workers["earnings"]).groupby(workers["choice"]).sum().to_numpy()
    assert economy.labour_share == pytest.approx(bill / [1e14, 2e14])
    assert economy.mean_earnings == pytest.approx(bill.sum() / workers["weight"].sum())
    means = table.query("kind == 'log_earnings_mean'").groupby("year")["value"].mean()
    assert means.to_dict() == pytest.approx({1390: 17, 1392: 17 - np.log(4)}, abs=0.08)


def test_years_without_accounts_are_left_out_aloud():
    table, findings = gather(surveys(1389, 1390, 1391, 1394), {}, series(range(1385, 1393)), NO_COUNTS, SETTINGS)
    assert table["year"].max() == 1391 and "leaves out HEIS 1394" in findings[0].message


@pytest.mark.parametrize(
    ("known", "settings", "message"),
    [
        (range(1385, 1395), MomentSettings(), "va_nominal.agriculture"),
        (range(1391, 1395), SETTINGS, "cpi in the base year"),
        (range(1390, 1395), SETTINGS, "3 HEIS years"),
    ],
)
def test_missing_inputs_are_named(known, settings, message):
    table, findings = gather(surveys(1389, 1390, 1391), {}, series(known), NO_COUNTS, settings)
    assert table is None and message in findings[0].message


def test_value_added_in_the_wrong_unit_is_refused():
    settings = SETTINGS.model_copy(update={"series_unit_rial": 1e6})
    table, _ = gather(surveys(1389, 1390, 1391), {}, series(range(1385, 1395)), NO_COUNTS, settings)
    with pytest.raises(DataError, match="series_unit_rial"):
        economy_of(table, ModelSettings(), "heis")


@pytest.mark.parametrize(("coverage", "main"), [("national", "lfs"), ("Alborz", "heis")])
def test_the_main_estimation_is_on_the_first_national_panel(coverage, main):
    moves = records(2000, origin=0).query("age > 16")
    panels = {
        "lfs": moves.assign(coverage=coverage, national=main == "lfs"),
        "heis": moves.assign(coverage="national", national=True),
    }
    table, _ = gather(surveys(1389, 1390, 1391), panels, series(range(1385, 1395)), NO_COUNTS, SETTINGS)
    assert main_source(table, ("lfs", "heis", "printed")) == main
    assert main_source(table, ("printed", "lfs")) == ("lfs" if coverage == "national" else "printed")


def test_a_panel_of_three_waves_comes_before_one_of_two():
    moves = records(2000, origin=0, coverage="national", national=True).query("age > 17")
    panels = {"lfs": moves, "heis": moves.assign(earlier=0)}
    table, _ = gather(surveys(1389, 1390, 1391), panels, series(range(1385, 1395)), NO_COUNTS, SETTINGS)
    assert main_source(table, ("lfs", "heis")) == "heis"
    assert [economy_of(table, ModelSettings(), name).specification.miscoding for name in panels] == [False, True]


def test_series_are_found_whatever_the_case_of_their_names():
    loud = MomentSettings(cpi_series="CPI", tradable_series=("T",), non_tradable_series=("n",))
    given = surveys(1389, 1390, 1391), {}, series(range(1385, 1395)), NO_COUNTS
    pd.testing.assert_frame_equal(gather(*given, loud)[0], gather(*given, SETTINGS)[0])


def test_nobody_has_more_schooling_than_their_age_allows():
    table, _ = gather(surveys(1389, 1390, 1391), {}, series(range(1385, 1395)), NO_COUNTS, SETTINGS)
    held = table.query("kind in ['choice_share', 'start', 'entrants'] and value > 0")
    assert (held["schooling_from"] <= held["age_to"] - 6).all()
