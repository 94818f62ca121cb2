"""`karnama tabulate` and `karnama.open_lake`, on a small synthetic lake whose indicators the real steps have made."""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import karnama
from karnama.cli.main import main
from karnama.common.errors import DataError, LakeError, UsageError
from karnama.common.phrases import recall
from karnama.common.settings import Settings
from karnama.data_lake.lake import Lake
from karnama.data_lake.manifest import Run, StepState
from karnama.data_lake.parquet import conform, write_part
from karnama.data_lake.publish import publish, writing
from karnama.data_lake.tables import declared_tables
from karnama.flows.local import refresh_locally
from karnama.surveys.statistics.custom import cells_of, change_between
from karnama.surveys.statistics.design import Domains
from karnama.surveys.statistics.estimators import mean, total
from karnama.surveys.statistics.indicators import TOPICS
from karnama.surveys.statistics.sample import Figures, Sample
from karnama.tasks.steps.statistics import GROUPS

FRAMES = {1395: 1392, 1396: 1392, 1397: 1397}


@pytest.fixture(scope="module")
def years(draw_people):
    """1396 has two in three of 1395's clusters again, and in them the same people, a little better off."""
    first, other = draw_people(0), draw_people(1)
    again = first.query("block < 2").assign(net_spending_rial=lambda rows: 1.02 * rows["net_spending_rial"] + 1e5)
    fresh = other.query("block == 2").assign(cluster=lambda rows: rows["cluster"] + "n")
    samples = {1395: first, 1396: pd.concat([again, fresh], ignore_index=True), 1397: other}
    return {year: rows.assign(year=year, frame=FRAMES[year]) for year, rows in samples.items()}


def tables_of(people):
    jobs = people.dropna(subset="earnings_rial").assign(
        job=lambda rows: rows["member"],
        kind=lambda rows: np.where(rows["monthly_pay_rial"] > 0, "wage", "self_employed"),
        current=True,
        net_income_rial=lambda rows: rows["earnings_rial"],
        net_month_rial=lambda rows: rows["monthly_pay_rial"],
        gross_month_rial=lambda rows: rows["gross_monthly_pay_rial"],
    )
    homes = people.query("member == 1").assign(county=lambda rows: rows["province"].map("{:02}01".format))
    bread = homes.query("urban").assign(item="011141", net_spending_rial=lambda rows: rows["net_spending_rial"] / 10)
    return {
        "core.heis_persons": people,
        "core.heis_households": homes,
        "core.heis_jobs": jobs,
        "core.heis_items": bread,
    }


def make_lake(folder, years, **settings):
    lake, ages = Lake(folder), pd.MultiIndex.from_product([years, range(90), [False, True]]).to_frame(index=False)
    macro = {
        "core.counties": pd.DataFrame({"county": ["0001"], "province": 0, "name_en": "Arak"}),
        "core.population": ages.set_axis(["year", "age", "female"], axis=1).eval("persons = 1e4 - 90 * age"),
        "core.series": pd.DataFrame(
            [("cpi", 1390, 50), ("cpi", 1395, 100), ("cpi", 1396, 110), ("minimum_wage", 1395, 3e6)],
            columns=["series", "year", "value"],
        ),
    }
    inputs = {("macro", None): macro, ("lfs-1395", 1395): {"core.lfs_persons": years[1395].query("province == 30")}}
    inputs |= {(f"heis-{year}", year): tables_of(people) for year, people in years.items()}
    with writing(lake):
        steps = {}
        for (step, year), tables in inputs.items():
            parts = []
            for name, rows in tables.items():
                table = declared_tables()[name]
                rows = conform(table, rows.reindex(columns=table.column_names))
                parts.append(write_part(lake.root, name, rows, step=step, year=year, synthetic=False))
            steps[step] = StepState(group="inputs", good=Run(fingerprint=step, outputs=tuple(parts)))
        publish(lake, steps, "refresh")
    groups = [group for group in GROUPS if group.writes]
    outcome = refresh_locally(None, folder, settings=Settings(statistics=settings), groups=groups)
    assert not outcome.failures
    return karnama.open_lake(folder)


@pytest.fixture(scope="module")
def lake(years, tmp_path_factory):
    return make_lake(tmp_path_factory.mktemp("lake"), years, poverty={"lines": {"food": {1395: 1e6}}})


def test_a_domain_keeps_the_whole_design(lake, years, taylor):
    rows = lake.tabulate("heis", "unemployment_pct", by="year,sex,area", where="age < 30 AND province < 9")
    assert list(rows) == ["year", "sex", "area", "estimate", "std_error", "lower", "upper", "sample_size", "reliable"]
    for row in rows.itertuples():
        people = years[row.year]
        inside = people.eval("15 <= age < 30 and province < 9 and activity != 'inactive'")
        inside &= (people["female"] == (row.sex == "female")) & (people["urban"] == (row.area == "urban"))
        expected = taylor("ratio", people, 100 * (inside & (people["activity"] == "unemployed")), inside)
        assert (row.estimate, row.std_error, row.sample_size) == pytest.approx((*expected, inside.sum()), rel=1e-9)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("source", ["heis", "lfs"])
def test_every_published_indicator_comes_out_the_same(lake, source):
    published = lake.sql(
        "SELECT * FROM results.labour_indicators WHERE source = ? AND year = 1395 AND breakdown = 'education'", [source]
    )
    assert published["indicator"].nunique() > (55 if source == "heis" else 25)
    alike = published["indicator"].str.contains("spending_p[2-9]|spending_decile_0|sector_[^t]|median_real")
    for name, expected in published[~alike].groupby("indicator"):
        rows = lake.tabulate(source, name, by="education", year=1395)
        for column in ("estimate", "std_error", "sample_size", "reliable"):
            assert rows[column].tolist() == pytest.approx(expected[column].tolist(), nan_ok=True), name


def test_a_raked_lake_is_tabulated_with_its_own_settings(years, tmp_path):
    raked = make_lake(tmp_path / "lake", {1395: years[1395]}, rake=True)
    query = "SELECT estimate, std_error FROM results.labour_indicators WHERE source = 'heis' AND indicator = ?"
    for name in ("employed_persons", "relative_poverty_50_pct"):
        expected = raked.sql(f"{query} AND breakdown = 'all'", [name])
        assert raked.tabulate("heis", name)[list(expected)].to_numpy() == pytest.approx(expected.to_numpy())
    (tmp_path / "plain.toml").write_text("")
    with pytest.raises(DataError, match=r"need statistics\.rake"):
        raked.tabulate("heis", "employed_persons", config=tmp_path / "plain.toml")


def test_statistics_of_columns(lake, years, taylor):
    people = years[1395]
    homes = people.query("member == 1")

    def found(**asked):
        return tuple(lake.tabulate("heis", year=1395, **asked).loc[0, ["estimate", "std_error"]])

    assert found(mean="net_spending_rial") == pytest.approx(taylor("mean", homes, homes["net_spending_rial"]))
    assert found(mean="net_spending_rial", per="person") == pytest.approx(
        taylor("mean", people, people["net_spending_rial"])
    )
    assert found(share="age >= 65") == pytest.approx(taylor("mean", people, 100 * (people["age"] >= 65)))
    assert found(quantile="age", at=0.9)[0] == np.quantile(
        people["age"], 0.9, weights=people["weight"], method="inverted_cdf"
    )
    with pytest.warns(UserWarning, match="do not add up"):
        assert found(total="earnings_rial") == pytest.approx(taylor("total", people, people["earnings_rial"].fillna(0)))
    jobs = "(SELECT count(*) FROM core.heis_jobs j WHERE j.year = person.year AND j.household_id = person.household_id)"
    assert found(mean=jobs, per="household")[0] == pytest.approx(
        np.average(people.groupby("household_id", sort=False)["earnings_rial"].count(), weights=homes["weight"])
    )


def test_shares_of_each_value_add_up_and_their_intervals_stay_within_bounds(lake):
    rows = lake.tabulate("heis", share="activity", by=["province", "sex"], where="age < 30")
    assert list(rows)[:4] == ["year", "province", "sex", "activity"] and "Tehran" in set(rows["province"])
    assert rows.groupby(["year", "province", "sex"])["estimate"].sum().to_numpy() == pytest.approx(100)
    assert (rows["estimate"] < 1.96 * rows["std_error"]).any()
    assert rows.eval("0 <= lower <= estimate <= upper <= 100").all()
    none = rows.query("estimate == 0").iloc[0]
    assert none["upper"] == pytest.approx(100 * stats.binomtest(0, none["sample_size"]).proportion_ci().high)


def test_groups_of_ones_own(lake, years):
    rows = lake.tabulate("heis", mean="age", by="least(age // 30, 2) AS band, member IN (1, 2) as first", year=1395)
    people = years[1395]
    expected = people.groupby([np.minimum(people["age"] // 30, 2), people["member"] <= 2]).size()
    assert rows.set_index(["band", "first"])["sample_size"].to_dict() == expected.to_dict()


def test_counties_go_by_their_names_where_they_have_any(lake):
    with pytest.warns(UserWarning, match="not drawn to represent counties|a name may be wrong"):
        rows = lake.tabulate("heis", mean="net_spending_rial", by="county_name", where="province < 3", year=1395)
    assert rows["county_name"].tolist() == ["0101", "0201", "Arak"]


def test_spending_on_an_item_counts_those_who_buy_none(lake, years, taylor):
    bread = """(SELECT coalesce(sum(net_spending_rial), 0) FROM core.heis_items i
        WHERE i.year = person.year AND i.household_id = person.household_id AND item LIKE '0111%')"""
    row = lake.tabulate("heis", mean=bread, per="household", year=1395).iloc[0]
    homes = years[1395].query("member == 1")
    expected = taylor("mean", homes, homes["net_spending_rial"] / 10 * homes["urban"])
    assert (row["estimate"], row["std_error"]) == pytest.approx(expected, rel=1e-9)


def test_a_subquery_reaches_other_years(lake, years):
    before = "(SELECT count(*) FROM core.heis_persons WHERE year = 1395)"
    assert lake.tabulate("heis", mean=before, year=1396)["estimate"].item() == pytest.approx(len(years[1395]))


def test_every_stored_sentence_is_a_phrase(lake):
    said = lake.sql("""SELECT caveat AS text FROM results.labour_indicators WHERE caveat IS NOT NULL
        UNION SELECT coverage FROM results.labour_indicators UNION SELECT message FROM meta.checks
        WHERE check_name IN ('not_national', 'figures_left_out', 'unknown_answers', 'activity_not_comparable')""")
    assert len(said) > 10 and [text for text in said["text"] if recall(text) is None] == []


def test_an_unknown_value_is_a_group_of_its_own(lake, years):
    rows = lake.tabulate("heis", mean="age", by="activity", year=1395)
    assert rows["activity"].isna().tolist() == [False] * 3 + [True] and rows["sample_size"].sum() == len(years[1395])


@pytest.mark.filterwarnings("ignore:The change is in current prices")
def test_a_change_allows_for_the_overlap(lake, years, taylor):
    row = lake.tabulate("heis", "mean_net_spending_rial", by="area", change=(1395, 1396)).set_index("area").loc["urban"]
    homes = pd.concat([years[1395], years[1396]], ignore_index=True).query("member == 1")
    y, scores, means = homes["net_spending_rial"], 0, []
    for sign, year in ((-1, 1395), (1, 1396)):
        inside = (homes["year"] == year) & homes["urban"]
        means.append(np.average(y, weights=homes["weight"] * inside))
        scores = scores + sign * inside * (y - means[-1]) / (homes["weight"] @ inside)
    assert row[["before", "after", "estimate"]].tolist() == pytest.approx([*means, means[1] - means[0]])
    z = (scores * homes["weight"]).groupby([homes[name] for name in ("year", "stratum", "cluster")]).sum()
    z -= z.groupby(["year", "stratum"]).transform("mean")
    covariance = 3 / 2 * (z[1395] * z[1396]).sum()  # each stratum has three clusters; the sign is in the scores
    variances = [taylor("total", part, scores[part.index])[1] ** 2 for _, part in homes.groupby("year")]
    assert row["std_error"] == pytest.approx(np.sqrt(sum(variances) + 2 * covariance), rel=1e-9)
    assert row["p_value"] == pytest.approx(2 * stats.t.sf(abs(row["estimate"]) / row["std_error"], 92))

    levels = lake.tabulate("heis", "mean_net_spending_rial", where="urban").set_index("year")["std_error"]
    assert row["std_error"] < 0.75 * np.hypot(levels[1395], levels[1396])
    across_frames = lake.tabulate("heis", "mean_net_spending_rial", where="urban", change=(1396, 1397))
    assert across_frames["std_error"].item() == pytest.approx(np.hypot(levels[1396], levels[1397]))


@pytest.mark.parametrize("statistic", [mean, total])
@pytest.mark.parametrize("shared", [0, 20, 40])
def test_the_error_of_a_change_is_its_closed_form(statistic, shared):
    """Each of 100 strata has 40 clusters of one record. Values have variance 1, and correlate 0.8 between years."""
    rng, stratum, place = np.random.default_rng(shared), *np.divmod(np.arange(4000), 40)
    first = rng.normal(size=4000)
    second = np.where(place < shared, 0.8 * first + 0.6 * rng.normal(size=4000), rng.normal(size=4000))
    cells = []
    for values, cluster in ((first, place), (second, np.where(place < shared, place, 40 + place))):
        people = pd.DataFrame({"stratum": stratum, "cluster": cluster, "household_id": range(4000)})
        people = people.assign(weight=1.0, age=30, province=0, urban=True)
        sample = Sample(people, source="census", year=1395, settings=Settings().statistics)
        figures = Figures(sample.everyone, {"y": statistic(10 + stratum + values)})
        cells.append(cells_of(sample, figures, people[[]], sample.everyone))
    expected = np.sqrt(100 * (2 * 40 - 2 * 0.8 * shared)) / (4000 if statistic is mean else 1)
    assert change_between(*cells, overlapping=True)["std_error"].item() == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    "name",
    [
        "spending_gini",
        "spending_p50_rial",
        "spending_decile_10_mean_rial",
        "relative_poverty_60_pct",
        "monthly_pay_gap_pct",
        "employed_persons",
    ],
)
def test_each_statistic_gives_a_change_the_parts_of_its_own_error(years, name):
    population = pd.DataFrame({"age": np.arange(180) // 2, "female": np.arange(180) % 2 == 0, "persons": 1e4})
    settings = Settings(statistics={"rake": True}).statistics
    sample = Sample(years[1395], source="heis", year=1395, settings=settings, population=population)
    [figures] = [one for topic in TOPICS if topic.has(name) for one in topic.define(sample) if name in one.measures]
    code = np.where(figures.population, years[1395]["urban"].astype(int), -1)
    estimate = figures.measures[name](Domains(sample.design, code, 2))
    assert sample.is_raked and sample.design.std_error(estimate.linearised()) == pytest.approx(estimate.std_error)


@pytest.mark.parametrize(
    ("asked", "error", "message"),
    [
        ({"indicator": "unemployment"}, UsageError, "did you mean unemployment_pct"),
        ({"indicator": "lu2_pct"}, UsageError, "only from: lfs"),
        ({"indicator": "sector_fishing_pct"}, DataError, "no figures of sector_fishing_pct"),
        ({"mean": "age", "total": "age"}, UsageError, "exactly one"),
        ({"mean": "agee"}, UsageError, "The columns are"),
        ({"mean": "education"}, UsageError, "ask for its share"),
        ({"share": "weight"}, UsageError, "values; ask for the share that meets"),
        ({"quantile": "age", "at": 90}, UsageError, "between 0 and 1"),
        ({"mean": "age", "by": "provnce"}, UsageError, "did you mean province"),
        ({"mean": "age", "by": "age // 10"}, UsageError, "name an expression"),
        ({"mean": "age", "by": "sex,sex"}, UsageError, "named twice"),
        ({"mean": "age", "where": "age"}, UsageError, "not true or false"),
        ({"mean": "age", "where": "age <"}, UsageError, "not one SQL expression"),
        ({"mean": "age", "where": "true) OR (true"}, UsageError, "not one SQL expression"),
        ({"mean": "age", "where": "province = 'Tehran'"}, UsageError, "province_name"),
        ({"mean": "age", "where": "age > 200"}, DataError, "meets the condition"),
        ({"mean": "age", "year": 1380}, UsageError, "it has 1395, 1396, 1397"),
        ({"mean": "age", "change": (1395, 1395)}, UsageError, "two different years"),
        ({"indicator": "mean_real_earnings_rial", "change": (1395, 1397)}, DataError, "no cpi for 1397"),
    ],
)
def test_a_wrong_request_names_its_cause(lake, asked, error, message):
    with pytest.raises(error, match=message):
        lake.tabulate("heis", **asked)


def test_the_command_prints_data_and_says_the_rest_apart(lake, capsys):
    words = ["tabulate", "lfs", "--indicator", "lu2_pct", "--by", "sex", "--lake", str(lake.path)]
    assert main([*words, "--where", "age < 60", "--where", "urban OR age > 20", "--format", "csv"]) == 0
    out, err = capsys.readouterr()
    with pytest.warns(UserWarning, match="not a national sample"):
        expected = lake.tabulate("lfs", "lu2_pct", by="sex", where="age < 60 AND (urban OR age > 20)")
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out)), expected)
    assert "warning: LFS 1395 is not a national sample" in err
    assert main([*words, "--where", "cluster = '301000'", "--format", "json"]) == 0
    assert {(row["std_error"], row["lower"], row["reliable"]) for row in json.loads(capsys.readouterr().out)} == {
        (None, None, False)
    }


def test_an_open_lake_reads_one_version(lake, tmp_path):
    assert len(lake.table("choice_shares")) == len(lake.sql("FROM results.choice_shares")) > 0
    assert karnama.open_lake(lake.path, version=1).table("results.choice_shares").empty
    with pytest.raises(UsageError, match=r"did you mean results\.transitions"):
        lake.table("results.transition")
    with pytest.raises(UsageError, match="nothing"):
        lake.sql("SELECT nothing FROM core.series")
    with pytest.raises(LakeError, match="no lake"):
        karnama.open_lake(tmp_path)


def test_opening_a_lake_loads_no_numerical_library(lake):
    code = "import sys, karnama; karnama.open_lake(sys.argv[1]); print({'numpy', 'duckdb', 'prefect'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code, lake.path], text=True).strip() == "set()"
