"""The statistics of the real inbox."""

import pandas as pd
import pytest

import karnama


def national(lake, source, indicator):
    query = "SELECT * FROM results.labour_indicators WHERE source = ? AND indicator = ? AND breakdown = 'all'"
    return lake.sql(query, [source, indicator]).set_index("year").sort_index()


def test_alborz_unemployment_is_labelled_as_not_national(real_lake):
    rates = national(real_lake, "lfs", "unemployment_pct")
    assert rates["estimate"].round(2).to_dict() == {1397: 13.33, 1398: 12.16}
    for table in ("labour_indicators", "choice_shares", "age_structure", "transitions", "labour_flows", "link_rates"):
        found = real_lake.sql(f"SELECT DISTINCT source, coverage FROM results.{table} ORDER BY source")
        assert found.to_numpy().tolist() == [["heis", "national"], ["lfs", "Alborz"]]


def test_alborz_errors_agree_with_samplics(real_lake, taylor):
    people = real_lake.sql("SELECT * FROM core.lfs_persons WHERE year = 1397")
    active = (people["age"] >= 15) & people["activity"].isin(["employed", "unemployed"])
    expected = taylor("ratio", people, 100 * (active & (people["activity"] == "unemployed")), active)
    row = national(real_lake, "lfs", "unemployment_pct").loc[1397]
    assert (row["estimate"], row["std_error"]) == pytest.approx(expected, rel=1e-9)


def test_heis_spending_and_its_error(real_lake, taylor):
    """621,392 thousand rials is SCI's published urban mean for 1399."""
    rows = real_lake.sql("""
        SELECT * FROM results.labour_indicators WHERE year = 1399 AND indicator = 'mean_net_spending_rial'
    """).set_index("category")
    assert (rows.loc[["urban", "rural"], "estimate"] / 1000).round().tolist() == [621_392, 340_679]
    homes = real_lake.sql("SELECT * FROM core.heis_households WHERE year = 1399")
    expected = taylor("mean", homes, homes["net_spending_rial"])
    assert tuple(rows.loc["all", ["estimate", "std_error"]]) == pytest.approx(expected, rel=1e-9)


def test_the_alborz_panel(real_lake):
    rates = real_lake.sql("SELECT * FROM results.link_rates WHERE source = 'lfs' AND breakdown = 'all'")
    assert rates[["year", "key_matches", "linked"]].to_numpy().tolist() == [[1397, 3840, 3185]]
    panel = real_lake.read("core.lfs_panel")
    assert len(panel) == 3185 and (panel["next_age"] - panel["age"]).between(0, 2).all()


def test_heis_panels_stay_within_frames(real_lake):
    assert real_lake.years("core.heis_panel") == [1389, 1390, 1392, 1393, 1394, 1395]
    twice = "SELECT 1 FROM core.heis_panel GROUP BY year, household_id, next_member HAVING count(*) > 1"
    assert real_lake.sql(twice).empty


def test_heis_substitutes_are_refused(real_lake):
    strangers = real_lake.sql("""
        SELECT 1 FROM core.heis_panel p JOIN core.heis_households a USING (year, household_id)
        JOIN core.heis_households b ON b.year = p.year + 1 AND b.household_id = p.household_id
        WHERE b.newcomer OR (b.substitute AND NOT a.substitute)
    """)
    rates = real_lake.sql("SELECT * FROM results.link_rates WHERE source = 'heis' AND breakdown = 'all'")
    assert strangers.empty and (rates["substitute"] / rates["key_matches"]).between(0.14, 0.19).all()


def test_lasting_moves_of_men_between_sectors(real_lake):
    """A single chain fitted apart from Karnama to the pooled three-wave histories gives 4.4% and 2.7% a year."""
    moves = real_lake.sql("""
        SELECT origin, destination, avg(l.share_pct) AS lasting, bool_and(l.sample_size = t.sample_size) AS same_people
        FROM results.latent_transitions l JOIN results.transitions t
        USING (source, year, breakdown, category, origin, destination)
        WHERE source = 'heis' AND category = 'male' GROUP BY ALL
    """).set_index(["origin", "destination"])
    between = moves.loc[[("tradable", "non_tradable"), ("non_tradable", "tradable")], "lasting"]
    assert moves["same_people"].all() and between.tolist() == pytest.approx([4.4, 2.7], abs=0.6)


def test_a_chain_that_misses_the_recorded_changes_is_not_reliable(real_lake):
    """In Alborz the model has 30% of men change their choice between visits 1 and 4, where 24% do."""
    rows = real_lake.sql("""
        SELECT source, bool_or(reliable) FROM results.latent_transitions
        WHERE category = 'male' AND origin = 'non_tradable' GROUP BY ALL ORDER BY ALL
    """)
    assert rows.to_numpy().tolist() == [["heis", True], ["lfs", False]]


def test_transitions_are_the_panels_weighted_shares(real_lake):
    counted = real_lake.sql("""
        SELECT year, origin, destination, 100 * sum(weight) / sum(sum(weight)) OVER (PARTITION BY year, origin) AS pct
        FROM core.heis_panel WHERE origin IS NOT NULL AND destination IS NOT NULL GROUP BY 1, 2, 3
    """)
    published = real_lake.sql("SELECT * FROM results.transitions WHERE source = 'heis' AND breakdown = 'all'")
    both = published.merge(counted, on=["year", "origin", "destination"])
    assert len(both) == 6 * 16 and both["share_pct"].to_numpy() == pytest.approx(both["pct"].to_numpy())


def test_every_heis_year_has_every_topic(real_lake):
    years = [*range(1383, 1397), 1399]
    for indicator in ("unemployment_pct", "neet_pct", "skilled_pct", "agriculture_pct", "median_real_earnings_rial"):
        rows = national(real_lake, "heis", indicator)
        assert rows.index.tolist() == years and rows["reliable"].all(), indicator
    gini = national(real_lake, "heis", "spending_gini")["estimate"]
    assert gini.index.tolist() == [1383, 1390, 1399] and gini.between(0.35, 0.45).all()


def test_household_income_is_scis(real_lake):
    """SCI publishes 746,764 and 420,470 thousand rials for 1399."""
    rows = karnama.open_lake(real_lake.root).tabulate("heis", "mean_household_income_rial", by="area", year=1399)
    assert rows["estimate"].tolist() == pytest.approx([420_470e3, 746_764e3], rel=5e-4)


def test_a_table_of_a_domain_agrees_with_samplics(real_lake, taylor):
    rows = karnama.open_lake(real_lake.root).tabulate(
        "heis", "unemployment_pct", by="sex,province", where="age < 30 AND year = 1399"
    )
    people = real_lake.sql("SELECT * FROM core.heis_persons WHERE year = 1399")
    inside = people.eval("15 <= age < 30 and province == 16 and activity in ('employed', 'unemployed')")
    inside &= people["female"].astype(bool)
    expected = taylor("ratio", people, 100 * (inside & (people["activity"] == "unemployed")), inside)
    row = rows.set_index(["sex", "province"]).loc["female", "Ilam"]
    assert len(rows) == 62 and (row["estimate"], row["std_error"]) == pytest.approx(expected, rel=1e-9)


def test_heis_choice_shares(real_lake):
    """Tabulated apart from Karnama, from the same files."""
    expected = pd.DataFrame(
        [[13.12, 23.96, 12.19, 50.73], [9.80, 23.75, 12.94, 53.50], [10.53, 25.26, 9.97, 54.24]],
        index=[1384, 1390, 1395],
        columns=["tradable", "non_tradable", "school", "home"],
    )
    shares = real_lake.sql("SELECT * FROM results.choice_shares WHERE source = 'heis' AND breakdown = 'all'")
    found = shares.pivot_table("share_pct", "year", "choice").loc[expected.index, expected.columns]
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), abs=0.3)
