"""The employment step of the refresh."""

import shutil
from types import SimpleNamespace

import duckdb
import pandas as pd
import pytest

from karnama.common.errors import UsageError
from karnama.common.phrases import recall
from karnama.common.settings import Settings
from karnama.common.settings.employment import EmploymentSettings
from karnama.data_lake.lake import Lake
from karnama.data_lake.snapshot import Snapshot
from karnama.demo import DEFAULT_SEED, macro
from karnama.demo.economy import Economy
from karnama.flows.local import refresh_locally
from karnama.models.employment import Sector, interpolate
from karnama.models.employment.iran import with_value_added
from karnama.tasks.step import Skip
from karnama.tasks.steps import employment


def step(persons=(), source="census", series=(), population=None, counted=None, **settings):
    """Run the step on two sectors counted in 1375 and 1385, in a lake that is held in memory."""
    counts = [("agriculture", 1375, 3000), ("agriculture", 1385, 3000), ("oil", 1375, 2500), ("oil", 1385, 3000)]
    tables = {
        "employment_benchmarks": pd.DataFrame(
            counts if counted is None else counted.tolist(), columns=["sector", "year", "employed"]
        ),
        "series": pd.DataFrame([("usd", 1400, 1.0), *series], columns=["series", "year", "value"]),
        f"{source}_persons": pd.concat(persons or [people(1390)]),
    }

    if population is not None:
        tables["population"] = population

    class InMemory(Snapshot):
        def has(self, table):
            return table.removeprefix("core.") in tables

        def connect(self, *_, **__):
            connection = duckdb.connect().execute("CREATE SCHEMA core")
            for name, frame in tables.items():
                connection.register("frame", frame).execute(f"CREATE TABLE core.{name} AS FROM frame")
            return connection

    context = SimpleNamespace(lake=InMemory(None, ()))
    return employment.estimate(context, EmploymentSettings(**settings), [source] if persons else [])


def estimate(*given, **more):
    output = step(*given, **more)
    rows = output.tables["results.employment"].set_index(["sector", "year"])
    return rows, " ".join(finding.message for finding in output.findings)


def people(year, provinces=range(31), weight=50.0, industries=(("agriculture", 1), ("mining", 6))):
    rows = [
        (year, province, urban, activity, section, 4, division, weight)
        for province in provinces
        for urban in (True, False)
        for section, division in industries
        for activity in ("employed", "unemployed")
    ]
    names = ["year", "province", "urban", "activity", "isic_section", "isic_revision", "isic_division", "weight"]
    return pd.DataFrame(rows, columns=names).assign(quarter=lambda rows: rows.province % 4 + 1, age=30, female=False)


def test_only_a_national_census_with_industry_is_a_benchmark():
    rows, said = estimate([people(1390), people(1395, industries=[(None, None)]), people(1400, provinces=[30])])
    assert rows.loc[("oil", 1390), ["employed", "benchmark_source"]].tolist() == [62 * 50, "census"]
    assert rows.index.get_level_values("year").max() == 1390
    assert "census 1395 is not used: it does not record industry" in said
    assert "census 1400 is not used: it is not national, but covers Alborz" in said


def test_a_national_lfs_carries_the_last_benchmark_forward():
    years = [people(year, weight=60 * 1.05 ** (year - 1385)) for year in range(1385, 1393)]
    rows, _ = estimate(years, "lfs")
    last = rows.loc["agriculture", 1392]
    assert (last.is_extrapolated, last.indicator) == (True, "lfs.agriculture")
    assert last.employed == pytest.approx(3000 * 1.05**7, rel=0.05)
    counted = estimate(years, "lfs", lfs="benchmarks")[0].loc["agriculture", 1392]
    assert (counted.employed, counted.benchmark_source) == (pytest.approx(62 * 60 * 1.05**7), "lfs")


def test_the_heis_is_scaled_to_the_population_only_if_every_year_has_one():
    """Its weights grow by 6% a year, and the population not at all."""
    years = [people(year, weight=50 * 1.06 ** (year - 1385)) for year in range(1385, 1391)]
    population = pd.DataFrame({"year": range(1385, 1391), "age": 30, "female": False, "persons": 12400.0})
    as_weighted, scaled, partly = (
        estimate(years, "heis", population=given)[0].loc["agriculture", 1390]
        for given in (None, population, population[1:])
    )
    assert scaled.indicator == "heis.agriculture"
    assert scaled.employed < 0.93 * as_weighted.employed
    assert partly.employed == pytest.approx(as_weighted.employed)


def test_a_missing_series_is_named_beside_the_nearest():
    _, said = estimate(series=[("va_real.agricultur", 1380, 1.0), ("employed_totl", 1380, 5000.0)])
    assert "va_real.agriculture (the nearest in the lake: va_real.agricultur)" in said
    assert "employed_total (the nearest in the lake: employed_totl)" in said
    with pytest.raises(UsageError, match="total_growth: there is no series 'ilo'; did you mean 'ilo_total'"):
        estimate(series=[("ilo_total", 1380, 1.0)], total_growth="ilo")


def test_one_quarter_of_the_lfs_is_not_a_year():
    rows, said = estimate([people(1390).assign(quarter=4)], "lfs", lfs="benchmarks")
    assert rows.index.get_level_values("year").max() == 1385
    assert "lfs 1390 is not used" in said
    assert "no national year of it gives any" in said


def test_a_total_among_the_series_is_met_as_far_as_the_horizon():
    rows, _ = estimate(series=[("employed_total", year, 6100.0) for year in range(1386, 1395)], horizon_years=3)
    assert rows.employed.groupby("year").sum().loc[1386:].tolist() == pytest.approx([6100] * 3)
    with pytest.raises(UsageError, match="no series 'everybody'"):
        estimate(total="everybody")


def test_a_group_of_the_settings_meets_its_count():
    rows, _ = estimate(series=[("employed.energy", 1380, 2900.0)], groups={"energy": ["oil"]})
    assert rows.employed["oil", 1380] == pytest.approx(2900)


def test_without_benchmarks_the_model_is_skipped(tmp_path):
    (planned,) = employment.plan(SimpleNamespace(settings=Settings(), lake=Snapshot(tmp_path, ())))
    assert isinstance(planned, Skip)


def test_a_setting_that_names_a_missing_series_fails_the_step_and_its_tables_stay(tmp_path):
    inbox, lake = tmp_path / "inbox", tmp_path / "lake"
    (inbox / "macro").mkdir(parents=True)
    counts = "year,sector,employed\n1375,oil,2500\n1385,oil,3000\n1375,trade,9000\n1385,trade,9900\n"
    (inbox / "macro" / "employment_benchmarks.csv").write_text(counts)
    assert not refresh_locally(inbox, lake, models="employment").failures
    before = Lake(lake).snapshot().read("results.employment")
    for wrong in (
        {"total": "absent"},
        {"total_growth": "absent"},
        {"kinds": {"absent": "output"}},
        {"groups": {"absent": ["oil"]}},
        {"sectors": {"oil": {"indicator": "absent"}}},
    ):
        settings = Settings.model_validate({"employment": wrong})
        assert refresh_locally(inbox, lake, settings=settings, models="employment").failures
        after = Lake(lake).snapshot()
        status, message = after.sql("SELECT status, message FROM meta.steps WHERE step = 'employment'").iloc[0]
        assert status == "failed" and "no series" in message and "absent" in message
        assert "results.employment" in after.sql("SELECT table_name FROM meta.tables WHERE stale").table_name.tolist()
        pd.testing.assert_frame_equal(after.read("results.employment"), before)


def test_stored_sentences_keep_their_keys():
    output = step([people(1390), people(1400, provinces=[30])], series=[("employed_total", 1385, 7000.0)])
    tables = output.tables
    said = [*tables["results.employment_choices"].reason, *tables["results.replication"][["figure", "note"]].stack()]
    assert len(output.findings) > 2
    assert all(recall(text) for text in (*said, *(finding.message for finding in output.findings)))


@pytest.fixture(scope="module")
def iran(shared_data, tmp_path_factory):
    inbox, lake = tmp_path_factory.mktemp("inbox"), tmp_path_factory.mktemp("out") / "lake"
    for folder in ("macro", "lfs"):
        shutil.copytree(shared_data / "inbox" / folder, inbox / folder)
    assert not refresh_locally(inbox, lake, models="employment").failures
    return Lake(lake).snapshot()


def test_iran_has_every_year_and_meets_every_benchmark(iran, shared_data):
    rows = iran.read("results.employment").set_index(["year", "sector"])
    counted = pd.read_csv(shared_data / "inbox" / "macro" / "employment_benchmarks.csv").set_index(["year", "sector"])
    assert rows.employed[~rows.is_extrapolated].groupby("year").size().to_dict() == dict.fromkeys(range(1335, 1391), 13)
    assert rows.employed[rows.is_benchmark].to_dict() == counted.employed.to_dict()
    assert (rows.lower >= 0).all()
    assert iran.read("results.employment_total").is_plausible.all()


def test_iran_meets_the_lfs_and_follows_the_ilo(shared_data):
    given = pd.read_csv(shared_data / "inbox-extra" / "macro" / "series.csv")
    counted = pd.read_csv(shared_data / "inbox" / "macro" / "employment_benchmarks.csv")
    output = step(series=given.itertuples(index=False), counted=counted[["sector", "year", "employed"]].to_numpy())
    rows = output.tables["results.employment"].set_index(["sector", "year"])
    last = output.tables["results.employment_total"].iloc[-1]
    assert last.year == 1403 and last.upper < 1.06 * last.employed
    assert sum(finding.warns for finding in output.findings) <= 3
    jobs = output.tables["results.employment_total"].set_index("year").net_jobs
    persons, series = rows.employed.unstack("sector"), given.set_index(["series", "year"]).value
    total, industry = persons.sum(axis=1), ["oil", "mining", "manufacturing", "water_electricity_gas", "construction"]
    # The censuses of 1385 and 1390 are on another basis, and must not pass for jobs lost and regained.
    assert jobs.loc[1385:1398].tolist() == pytest.approx(series["employed_total"].diff().loc[1385:].tolist(), rel=0.02)
    assert total.loc[1391:1398].tolist() == pytest.approx(series["employed_total"].loc[1391:].tolist())
    for group, members in (("agriculture", ["agriculture"]), ("industry", industry)):
        shares = 100 * persons[members].sum(axis=1) / total
        assert shares.loc[1395:1399].tolist() == pytest.approx(series[f"employed_pct.{group}"].loc[1395:].tolist())
    assert total[1403] / total[1398] == pytest.approx(
        series["employed_ilo"][1403] / series["employed_ilo"][1398], rel=0.01
    )


def test_one_province_s_lfs_is_not_used_for_iran(iran):
    assert not iran.read("results.employment").indicator.str.contains("lfs").any()
    said = iran.sql("SELECT message FROM meta.checks WHERE check_name = 'sample_applies'").message
    assert sorted(said) == [f"lfs {year} is not used: it is not national, but covers Alborz" for year in (1397, 1398)]


def test_the_replication_reads_the_published_table(iran):
    figures = iran.sql("FROM results.replication WHERE study = 'employment'").set_index("published")
    total = iran.read("results.employment_total").set_index("year").employed
    assert len(figures) == 15 and figures.reproduced.notna().all()
    assert figures.reproduced[549] == pytest.approx((total[1370] - total[1369]) / 1000)
    assert figures.reproduced[739] == pytest.approx(total.diff().loc[1376:1385].max() / 1000)


def test_the_demo_s_hidden_years_are_recovered():
    economy = Economy(seed=DEFAULT_SEED)
    given = macro.tables(economy.aggregates, economy.sectors)
    series = {name: rows.set_index("year").value.to_dict() for name, rows in given["series"].groupby("series")}
    sectors = [
        Sector(name=name, benchmarks=rows.set_index("year").employed.to_dict())
        for name, rows in given["employment_benchmarks"].groupby("sector")
    ]
    truth = economy.sectors.employed.rename_axis("year").reset_index().melt("year", var_name="sector")
    errors = {}
    for method in ("constant_growth", "auto"):
        settings = EmploymentSettings(method=method)
        rows = interpolate(with_value_added(sectors, series, [], settings), settings).by_sector.merge(truth)
        rows = rows[~rows.is_benchmark & ~rows.is_extrapolated]
        errors[method] = (rows.employed / rows.value - 1).abs().mean()
    assert errors["auto"] < 0.9 * errors["constant_growth"]
    assert rows.value.between(rows.lower, rows.upper).mean() > 0.8
