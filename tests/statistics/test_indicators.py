import numpy as np
import pandas as pd
import pytest

from karnama.common.errors import DataError
from karnama.common.settings.statistics import StatisticsSettings
from karnama.surveys.statistics.coverage import PROVINCES, coverage
from karnama.surveys.statistics.indicators import LOW_PAY
from karnama.surveys.statistics.prices import real_figures
from karnama.surveys.statistics.sample import Sample
from karnama.surveys.statistics.summary import indicator_rows, summarise


def summary_of(people, source="lfs", **settings):
    return summarise(Sample(people, source=source, year=1397, settings=StatisticsSettings(**settings)))


def cells(summary):
    return summary.indicators.set_index(["indicator", "breakdown", "category"]).sort_index()


def warned(summary, check):
    return [finding.message for finding in summary.findings if finding.check == check and finding.warns]


@pytest.fixture(scope="module")
def people(draw_people):
    return draw_people()


@pytest.fixture(scope="module")
def heis(people):
    return summary_of(people, "heis")


# The numerator and the denominator of each ratio.
RATIOS = {
    "unemployment_pct": ("100 * (activity == 'unemployed')", "age >= 15 and activity != 'inactive'"),
    "youth_unemployment_pct": ("100 * (activity == 'unemployed')", "15 <= age <= 24 and activity != 'inactive'"),
    "unemployment_10_plus_pct": ("100 * (activity == 'unemployed')", "age >= 10 and activity != 'inactive'"),
    "participation_pct": ("100 * (activity != 'inactive')", "age >= 15"),
    "participation_10_plus_pct": ("100 * (activity != 'inactive')", "age >= 10"),
    "employment_pct": ("100 * (activity == 'employed')", "age >= 15"),
    "neet_pct": ("100 * (activity != 'employed' and not in_school)", "15 <= age <= 24"),
    "working_age_pct": ("100 * (15 <= age <= 64)", "age >= 0"),
    "mean_weekly_hours": ("hours_per_week", "age >= 15 and activity == 'employed'"),
    "long_hours_pct": ("100 * (hours_per_week > 48)", "age >= 15 and activity == 'employed'"),
    "skilled_pct": ("skilled.astype('float') * 100", "age >= 15 and activity == 'employed'"),
    "sector_trade_pct": ("100 * (isic_section == 'trade')", "age >= 15 and activity == 'employed'"),
    "industry_pct": ("100 * isic_section.isin(['manufacturing', 'construction'])", "age >= 15 and earnings_rial > 0"),
    "mean_earnings_rial": ("all_earnings_rial", "age >= 15 and activity == 'employed'"),
    "mean_net_spending_rial": ("net_spending_rial", "relation == 'head'"),
    "mean_household_income_rial": ("total_income_rial", "relation == 'head'"),
    "mean_monthly_pay_rial": ("monthly_pay_rial", "age >= 15 and monthly_pay_rial > 0"),
    "mean_hourly_pay_rial": ("hourly_pay_rial", "age >= 15 and monthly_pay_rial > 0"),
}


@pytest.mark.parametrize("indicator", RATIOS)
def test_indicators_agree_with_samplics(people, heis, taylor, indicator):
    y, x = (people.eval(text, engine="python").fillna(0).astype(float) for text in RATIOS[indicator])
    for cell, members in {("all", "all"): 1, ("sex", "female"): people["female"]}.items():
        row, inside = cells(heis).loc[(indicator, *cell)], x * members
        expected = taylor("ratio", people, y * inside, inside)
        assert (row["estimate"], row["std_error"]) == pytest.approx(expected, rel=1e-9)
        assert row["sample_size"] == inside.sum()


def test_underuse_of_labour_agrees_with_samplics(people, taylor):
    rows, adults = cells(summary_of(people)), people[people["age"] >= 15]
    working, jobless = (adults["activity"] == state for state in ("employed", "unemployed"))
    short, potential = (adults[name].fillna(False) for name in ("underemployed", "potential_labour_force"))
    ratios = {
        "lu1_pct": (jobless, working | jobless),
        "lu2_pct": (jobless | short, working | jobless),
        "lu3_pct": (jobless | potential, working | jobless | potential),
        "lu4_pct": (jobless | short | potential, working | jobless | potential),
        "underemployment_pct": (short, working),
        "long_term_unemployment_pct": (adults["search_months"] >= 12, jobless),
        "uninsured_pct": (~adults["insured"].fillna(True), working),
    }
    for name, (y, x) in ratios.items():
        for cell, inside in {("all", "all"): True, ("quarter", "Q2"): adults["quarter"] == 2}.items():
            found = tuple(rows.loc[(name, *cell), ["estimate", "std_error"]])
            assert found == pytest.approx(taylor("ratio", adults, 100 * (y & inside).astype(int), x & inside)), name
    assert "quarter" not in rows.loc["employed_persons"].index  # the weights are annual


def test_questions_that_were_not_asked_give_no_figures_and_no_warning(people):
    summary = summary_of(people.assign(underemployed=np.nan, insured=np.nan))
    names = set(summary.indicators["indicator"])
    assert "lu3_pct" in names and not names & {"lu2_pct", "lu4_pct", "underemployment_pct", "uninsured_pct"}
    assert not warned(summary, "figures_left_out")


def test_the_pay_gap_rests_on_the_rarer_sex(people, heis, jackknife):
    paid = people.eval("age >= 15 and monthly_pay_rial > 0")
    pay, women, men = people["monthly_pay_rial"].fillna(0), paid & people["female"], paid & ~people["female"]

    def gap(weight):
        return 100 * (1 - np.average(pay, weights=weight * women) / np.average(pay, weights=weight * men))

    row = cells(heis).loc["monthly_pay_gap_pct", "all", "all"]
    assert row["estimate"] == pytest.approx(gap(people["weight"]))
    assert row["std_error"] == pytest.approx(jackknife(people, gap), rel=0.01)
    assert row["sample_size"] == row["respondents"] == min(women.sum(), men.sum())
    assert "sex" not in cells(heis).loc["monthly_pay_gap_pct"].index


def test_part_timers_are_held_against_their_part_of_the_minimum_wage(people):
    def low_pay(minimum):
        sample = Sample(people, source="heis", year=1397, settings=StatisticsSettings(), minimum_wage=minimum)
        return indicator_rows(sample, [LOW_PAY]), sample.findings

    paid = people.query("age >= 15 and monthly_pay_rial > 0")
    under = paid["gross_monthly_pay_rial"] / paid["hours_per_week"].clip(upper=44) < 3e6 / 44
    found = low_pay(3e6)[0].query("breakdown == 'all'").set_index("indicator")["estimate"]
    assert found["under_minimum_wage_pct"] == pytest.approx(100 * np.average(under, weights=paid["weight"]))
    rows, [finding] = low_pay(3e5)  # in tomans
    assert rows.empty and finding.warns and "rials a month" in finding.message


def test_poverty_rates_count_people_against_national_lines(people):
    rows = cells(summary_of(people, "heis", poverty={"lines": {"food": {1397: 1e6}, "other": {1390: 1}}}))
    equivalent = people["net_spending_rial"] / people["equivalent_size"]
    median = np.quantile(equivalent, 0.5, weights=people["weight"], method="inverted_cdf")
    monthly = people["net_spending_rial"] / 12 / people.groupby("household_id")["age"].transform("size")
    for name, poor in {"relative_poverty_60_pct": equivalent < 0.6 * median, "poverty_food_pct": monthly < 1e6}.items():
        row = rows.loc[name, "area", "rural"]
        assert row["estimate"] == pytest.approx(100 * np.average(poor, weights=people["weight"] * ~people["urban"]))
        assert row["respondents"] == people.query("not urban")["household_id"].nunique()
    assert "poverty_other_pct" not in rows.index


def test_a_decile_mean_is_judged_by_the_decile_and_each_gini_is_not_scis(heis):
    rural = heis.indicators.query("category == 'rural'").set_index("indicator")
    assert rural.loc["mean_net_spending_rial", ["sample_size", "reliable"]].tolist() == [372, True]
    deciles = rural.filter(like="spending_decile", axis=0)
    assert deciles["sample_size"].sum() == 372 + 9 and not deciles["reliable"].any()
    ginis = heis.indicators[heis.indicators["indicator"].str.endswith("_gini")]
    assert ginis["indicator"].nunique() == 3 and ginis["caveat"].str.contains("not SCI's").all()


def test_respondents_are_people_and_not_interviews_and_a_total_has_only_those_it_counts(people):
    rows = cells(summary_of(pd.concat([people, people.assign(visit=2)], ignore_index=True))).xs("all", level=2)
    adults = people.query("age >= 15")
    assert rows.loc[("employment_pct", "all"), ["sample_size", "respondents"]].tolist() == [
        2 * len(adults),
        len(adults),
    ]
    assert rows.loc[("unemployed_persons", "all"), "respondents"] == (adults["activity"] == "unemployed").sum()


@pytest.mark.parametrize(
    ("breakdown", "category", "members"),
    [
        ("sex", "male", "not female"),
        ("age", "16-24", "age <= 24"),
        ("age", "55-65", "age >= 55"),
        ("education", "primary", "education == 'primary'"),
        ("area", "rural", "not urban"),
        ("province", "Tehran", "province == 23"),
    ],
)
def test_choice_shares_agree_with_samplics(people, heis, taylor, breakdown, category, members):
    inside = people.eval(f"16 <= age <= 65 and ({members})")
    rows = heis.choice_shares.set_index(["breakdown", "category", "choice"]).sort_index().loc[breakdown, category]
    expected = taylor("ratio", people, 100 * (inside & (people["choice"] == "home")), inside)
    assert tuple(rows.loc["home", ["share_pct", "std_error"]]) == pytest.approx(expected, rel=1e-9)
    assert rows["share_pct"].sum() == pytest.approx(100)


def test_totals_are_given_only_where_the_weights_add_up(people, heis, taylor):
    lfs = summary_of(people)
    row = cells(lfs).loc["employed_persons", "all", "all"]
    expected = taylor("total", people, people.eval("age >= 15 and activity == 'employed'"))
    assert (row["estimate"], row["std_error"]) == pytest.approx(expected)
    children = lfs.age_structure.query("category == 'female' and age_group == '5-9'")["persons"].item()
    assert children == pytest.approx(people.query("female and 5 <= age <= 9")["weight"].sum())
    assert not heis.indicators["indicator"].str.endswith("_persons").any()
    assert heis.age_structure["persons"].isna().all()


def test_decile_means_average_to_the_mean(heis):
    national = heis.indicators.query("breakdown == 'all'").set_index("indicator")["estimate"]
    deciles = national.filter(like="spending_decile")
    assert len(deciles) == 10 and deciles.is_monotonic_increasing
    assert deciles.mean() == pytest.approx(national["mean_net_spending_rial"])


def test_a_household_counts_once_with_no_head_or_two(people, heis):
    for relation in ("head", "child"):
        found = cells(summary_of(people.assign(relation=relation), "heis")).loc["spending_gini", "all", "all"]
        assert found["estimate"] == pytest.approx(cells(heis).loc[("spending_gini", "all", "all"), "estimate"])


def test_the_order_of_rows_changes_nothing(people, heis):
    pd.testing.assert_frame_equal(cells(summary_of(people.sample(frac=1, random_state=0), "heis")), cells(heis))


def test_thin_cells_are_unreliable(heis):
    rows = cells(heis)
    assert rows.loc[("unemployment_pct", "all", "all"), "reliable"]
    thin = rows.eval("sample_size < 50 or clusters < 10 or not (std_error < 0.3 * estimate)")
    assert thin.any() and not rows.loc[thin, "reliable"].any() and rows.loc[~thin, "reliable"].all()


@pytest.mark.parametrize("limit", [{"min_sample_size": 9999}, {"min_clusters": 999}, {"max_relative_error_pct": 1}])
def test_each_limit_marks_a_cell_alone(people, limit):
    assert not cells(summary_of(people, precision=limit)).loc[("unemployment_pct", "all", "all"), "reliable"]


def test_shares_of_none_and_of_all_are_unreliable(people):
    rows = cells(summary_of(people.assign(skilled=True))).xs(("all", "all"), level=[1, 2])
    assert rows.loc[["skilled_pct", "unskilled_pct"], "estimate"].tolist() == [100, 0]
    assert not rows.loc[["skilled_pct", "unskilled_pct"], "reliable"].any()


def test_an_indicator_with_many_unknown_answers_is_left_out(people):
    summary = summary_of(people.assign(hours_per_week=people["hours_per_week"].where(people["female"])))
    assert "mean_weekly_hours" not in set(summary.indicators["indicator"])
    assert "working time" in warned(summary, "figures_left_out")[0]


def test_choice_shares_are_left_out_if_many_workers_have_no_sector(people):
    lost = (people["activity"] == "employed") & (people.index % 3 == 0)
    assert summary_of(people.assign(choice=people["choice"].mask(lost))).choice_shares.empty


def test_a_source_that_knows_no_unemployed_gives_no_unemployment_rate(people):
    names = set(summary_of(people.replace({"activity": {"unemployed": "inactive"}}), "census").indicators["indicator"])
    assert "employment_pct" in names and not names & {"unemployment_pct", "participation_pct"}


def test_records_without_a_weight_are_counted(people):
    summary = summary_of(people.assign(weight=people["weight"].mask(people.index < 3)))
    assert "3 records have no weight" in warned(summary, "no_weight")[0]
    with pytest.raises(DataError, match="LFS 1397: no record has a weight"):
        summary_of(people.assign(weight=np.nan))


def test_a_sample_with_only_its_keys_and_weights_gives_the_population(people):
    bare = pd.DataFrame(np.nan, people.index, people.columns).assign(**people[["household_id", "member", "weight"]])
    assert set(summary_of(bare, "census").indicators["indicator"]) == {"population_persons"}


def test_a_provincial_sample_says_so_on_every_row(people, heis):
    summary = summary_of(people.query("province == 30"))
    assert warned(summary, "not_national") and not warned(heis, "not_national")
    for table in (summary.indicators, summary.choice_shares, summary.age_structure):
        assert set(table["coverage"]) == {"Alborz"}
    cautioned = summary.indicators.dropna(subset="caveat")["indicator"]
    assert set(cautioned) == {"population_persons", "employed_persons", "unemployed_persons"}


@pytest.mark.parametrize(
    ("source", "year", "provinces", "urban", "expected"),
    [
        ("heis", 1383, range(28), [True, False], "national"),
        ("heis", 1389, range(30), [True, False], "national"),
        ("heis", 1390, range(30), [True, False], "all provinces except Alborz"),
        ("census", 1385, range(29), [], "all provinces except South Khorasan"),
        ("lfs", 1397, range(len(PROVINCES)), [True], "all provinces (urban areas only)"),
        ("lfs", 1397, [23, 30], [False], "Alborz, Tehran (rural areas only)"),
        ("census", 1385, [], [], "unknown provinces"),
    ],
)
def test_coverage(source, year, provinces, urban, expected):
    assert coverage(year, provinces, urban, source=source) == expected


@pytest.mark.parametrize(
    ("quarters", "expected"), [([4], "all provinces (Q4 only)"), ([1, 2, 3, 4], "national"), ([np.nan], "national")]
)
def test_part_of_a_year_is_not_the_national_sample(people, quarters, expected):
    assert set(summary_of(people.assign(quarter=np.resize(quarters, len(people)))).indicators["coverage"]) == {expected}


def test_a_province_that_was_later_divided_says_so(people):
    before = summarise(Sample(people.query("province < 28"), source="lfs", year=1385, settings=StatisticsSettings()))
    assert set(before.indicators.dropna(subset="caveat")[["category", "caveat"]].itertuples(index=False)) == {
        ("Tehran", "Tehran still includes Alborz."),
        ("Razavi Khorasan", "Razavi Khorasan still includes North Khorasan, South Khorasan."),
    }
    # In 1397 Alborz has a code of its own, so a sample without it only lacks it.
    assert not summary_of(people.query("province < 28")).indicators["caveat"].str.contains("includes").any()


def test_real_earnings_follow_the_cpi():
    nominal = pd.DataFrame({"year": [1395, 1396], "indicator": "mean_earnings_rial", "estimate": 500, "std_error": 50})
    nominal["caveat"] = ["Thin.", None]
    cpi = {1390: 40.0, 1395: 100.0}
    rows, [finding] = real_figures(nominal, cpi, 1390, "By cpi.")
    assert rows.to_numpy().tolist() == [[1395, "mean_real_earnings_rial", 200, 20, "In 1390 prices. By cpi. Thin."]]
    assert "no cpi for 1396" in finding.message
    assert real_figures(nominal, cpi, 1400, "")[0].empty
