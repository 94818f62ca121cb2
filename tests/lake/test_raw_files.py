"""Files that leave the inbox, break or are withdrawn, on the real steps."""

import hashlib
import json
import shutil

import pytest
import release
from sci_files import census_table, heis_tables, heis_weights, lfs_table, write
from toy import statuses

from karnama.common.errors import LakeError
from karnama.common.settings import Settings
from karnama.common.settings.cge import SHIPPED_SCENARIOS
from karnama.common.settings.projection import SHIPPED_FUTURES
from karnama.data_lake.publish import writing
from karnama.demo import write_inbox
from karnama.flows.forget import withdraw
from karnama.flows.local import refresh_locally
from karnama.tasks.groups import all_groups

RAW = ("surveys", "macro", "matrices-supplied")
TRADABLE = "select count(*) from core.lfs_persons where choice = 'tradable'"
WITH_TRANSPORT = {"surveys": {"tradable_isic4": "01-53"}}
COUNTS = "year,sector,employed\n" + "".join(f"{year},oil,{year}\n" for year in (1375, 1380, 1385))


@pytest.fixture
def refresh(office):
    def run(*more, keep=True, force=False, models=None, **settings):
        return refresh_locally(
            office.inbox,
            office.lake.root,
            settings=Settings(run={"settle_seconds": 0, "keep_raw_files": keep}, **settings),
            models=models,
            force=force,
            groups=[group for group in all_groups() if group.name in (*RAW, *more)],
        )

    return run


def macro(office, **files):
    (office.inbox / "macro").mkdir(exist_ok=True)
    for name, text in files.items():
        path = office.inbox / "macro" / f"{name}.csv"
        path.unlink() if text is None else path.write_text(text)


def stale(office):
    return dict(office.rows("select step, message from meta.steps where status = 'stale'"))


def series(office):
    return office.rows("select series, year, value from core.series order by all")


def test_a_setting_reaches_a_year_whose_file_has_left(office, refresh):
    first = write(office.inbox / "lfs" / "1397.csv", lfs_table(1397))
    write(office.inbox / "lfs" / "1398.csv", lfs_table(1398, visit=3))
    refresh()
    first.unlink()
    assert (refresh().published, office.rows(TRADABLE)) == (False, [(0,)])
    assert statuses(refresh(**WITH_TRANSPORT))["lfs-1397"] == "done"
    assert (office.rows(TRADABLE), stale(office)) == ([(2,)], {})


def test_without_copies_that_year_and_all_that_follows_go_stale(office, refresh, karnama, tmp_path):
    first = write(office.inbox / "lfs" / "1397.csv", lfs_table(1397))
    refresh("indicators", keep=False)
    assert not (office.lake.root / "raw").exists()
    first.rename(tmp_path / "away")
    assert statuses(refresh("indicators", keep=False, force=True))["lfs-1397"] == "kept"
    assert stale(office) == {}
    refresh("indicators", keep=False, **WITH_TRANSPORT)
    assert stale(office)["lfs-1397"].startswith("it needs lfs/1397.csv back in the inbox")
    assert stale(office)["indicators-lfs-1397"] == "it rests on lfs-1397, which is stale"
    assert karnama("verify").status == 0
    assert "lfs/1397.csv: the lake kept no copy" in karnama("restore-inbox", tmp_path / "out").err
    (tmp_path / "away").rename(first)
    refresh("indicators", keep=False, **WITH_TRANSPORT)
    assert (office.rows(TRADABLE), stale(office)) == ([(1,)], {})


def test_force_keeps_the_tables_of_a_folder_that_have_left_and_a_new_release_replaces_them(office, refresh):
    folder, jobs = write(office.inbox / "heis" / "1384", heis_tables(1384)), "select count(*) from core.heis_jobs"
    refresh()
    for file in folder.glob("*P4S*"):
        file.unlink()
    assert not refresh(force=True).failures
    assert office.rows(jobs) == office.rows(jobs, 1) == [(10,)]

    shutil.rmtree(folder)
    release = {name: table for name, table in heis_tables(1384, weights=False).items() if "P3S" not in name}
    write(office.inbox / "heis" / "1384 revised.zip", release)
    assert not refresh().failures
    files = "select distinct name from meta.lineage where kind = 'file' order by 1"
    assert office.rows(files) == [("heis/1384 revised.zip",), ("heis/1384/HHWeights84.csv",)]


def test_one_name_may_give_year_after_year(office, refresh, karnama, tmp_path):
    for year in (1397, 1398):
        write(office.inbox / "lfs" / "latest.csv", lfs_table(year))
        refresh()
    refresh(**WITH_TRANSPORT)
    assert (office.rows(TRADABLE), stale(office)) == ([(2,)], {})
    assert_restored_inbox_gives_the_same(office, karnama, tmp_path, **WITH_TRANSPORT)


def assert_restored_inbox_gives_the_same(office, karnama, tmp_path, **settings):
    assert karnama("restore-inbox", tmp_path / "restored").status == 0
    groups = [group for group in all_groups() if group.name in RAW]
    settings = Settings(run={"settle_seconds": 0}, **settings)
    assert not refresh_locally(tmp_path / "restored", tmp_path / "fresh", settings=settings, groups=groups).failures
    own, fresh = (type(office.lake)(root).manifest().steps for root in (office.lake.root, tmp_path / "fresh"))
    assert {name: s.good.outputs for name, s in own.items() if s.good} == {n: s.good.outputs for n, s in fresh.items()}


def test_a_replaced_series_stays_replaced(office, refresh, karnama, tmp_path):
    macro(office, old="year,cpi,gdp\n1389,50,4\n1390,100,5\n")
    refresh()
    macro(office, old=None, new="year,cpi\n1390,1\n")
    refresh()
    assert not refresh().published
    macro(office, new="year,cpi\n1391,2\n")
    refresh()
    assert series(office) == [("cpi", 1391, 2), ("gdp", 1389, 4), ("gdp", 1390, 5)]
    assert_restored_inbox_gives_the_same(office, karnama, tmp_path)


def test_a_lost_parquet_file_comes_back_with_the_series_whose_file_has_left(office, refresh, karnama):
    macro(office, a="year,cpi\n1390,1\n", b="year,gdp\n1390,2\n")
    refresh()
    macro(office, a=None, b="year,gdp\n1390,3\n")
    refresh()
    lineage = "select name from meta.lineage where kind = 'file' and table_name = 'core.series' order by 1"
    assert office.rows(lineage) == [("macro/a.csv",), ("macro/b.csv",)]
    for part in office.lake.manifest().parts:
        (office.lake.root / part.path).unlink()
    refresh()
    assert series(office) == [("cpi", 1390, 1), ("gdp", 1390, 3)]
    assert office.rows("select version from meta.versions") == [(1,), (2,), (3,)]


def test_a_broken_revision_marks_the_old_values_stale_and_stops_no_other_file(office, refresh):
    macro(office, a="year,cpi\n1390,1\n", b="year,gdp\n1390,2\n")
    refresh()
    macro(office, a="what,ever\n1,2\n", b="year,gdp\n1390,3\n")
    assert refresh().failures
    assert series(office) == [("cpi", 1390, 1), ("gdp", 1390, 3)]
    assert stale(office) == {"macro-series": "it has the old macro/a.csv, since the one in the inbox was not accepted"}
    macro(office, a=None)
    assert not refresh().failures and stale(office) == {}


def test_a_model_that_is_left_out_is_stale_while_its_settings_differ(office, refresh):
    macro(office, counts=COUNTS)
    refresh("employment", employment={"method": "linear"})
    refresh("employment", models="none", employment={"method": "monotone_spline"})
    assert stale(office) == {"employment": "it has not run since its settings changed"}
    refresh("employment", models="none", employment={"method": "linear"})
    assert stale(office) == {}


def test_a_cell_is_not_taken_for_the_systems_word(office, refresh):
    macro(office, a="series,year,value\ncpi,1390,No space left on device\n", counts=COUNTS)
    [failure] = refresh().failures
    assert "No space left" in failure.message
    assert office.rows("select count(*) from core.employment_benchmarks") == [(3,)]


def test_diff_blames_only_the_year_that_was_added(office, refresh, karnama):
    for year in (1384, 1385):
        write(office.inbox / "heis" / f"{year}.zip", heis_tables(year))
        assert not refresh("matrix-estimate").failures
    rows = json.loads(karnama("diff", 1, 2, "--format", "json").out)
    assert "results.matrices" in {row["table"] for row in rows}
    assert {row["causes"] for row in rows if not row["table"].endswith("_labels")} == {"file heis/1385.zip added"}


def test_a_forgotten_year_stays_out_until_a_new_release(office, refresh, karnama):
    years = "select distinct year from {} order by 1"
    for year in (1384, 1385):
        write(office.inbox / "heis" / f"{year}.zip", heis_tables(year, weights=False))
        write(office.inbox / "heis" / f"weights{year}.csv", heis_weights(year))
    refresh("indicators")
    assert "did you mean heis-1385" in karnama("forget", "heis-1358").err
    assert karnama("forget", "heis-1385").status == 0
    assert office.rows(years.format("core.heis_persons")) == [(1384,)]
    assert stale(office)["indicators-heis-1385"] == "it rests on heis-1385, which was withdrawn"
    assert office.rows("select reason from meta.versions where version = 2") == [("forget heis-1385",)]
    assert "withdrawn from heis-1385" in refresh("indicators").notes[0]
    assert (office.rows(years.format("results.labour_indicators")), stale(office)) == ([(1384,)], {})
    assert not refresh("indicators").published
    write(office.inbox / "heis" / "1385.zip", heis_tables(1385, weights=False), sep=";")
    assert statuses(refresh())["heis-1385"] == "done"


def test_a_forgotten_macro_file_takes_its_rows_and_the_models_that_lack_them(office, refresh):
    macro(office, a="year,cpi\n1390,1\n", b="year,gdp\n1390,2\n", counts=COUNTS)
    refresh("employment")
    macro(office, a=None, b=None)
    with writing(office.lake):
        withdraw(office.lake, ["a.csv", "macro/counts.csv"], Settings())
    assert series(office) == [("gdp", 1390, 2)]
    assert statuses(refresh("employment")) == {"macro-series": "kept", "employment": "skipped"}
    assert (office.rows("select count(*) from results.employment"), stale(office)) == ([(0,)], {})


def test_verify_gc_and_restore_know_the_copies(office, refresh, karnama, tmp_path):
    texts = ["year,cpi\n1390,1\n", "year,cpi\n1390,2\n"]
    for text in texts:
        macro(office, a=text)
        refresh()
    old, new = (office.lake.root / "raw" / hashlib.sha256(text.encode()).hexdigest() / "a.csv" for text in texts)
    assert karnama("restore-inbox", tmp_path / "one", "--version", 1).status == 0
    assert [path.read_text() for path in (tmp_path / "one").rglob("*.*")] == texts[:1]
    assert karnama("restore-inbox", tmp_path / "one").status == 2
    assert karnama("gc", "--keep", 1, "--yes").status == 0
    assert (old.parent.exists(), new.exists()) == (False, True)

    new.write_text(texts[0])
    assert "has changed since it was written (the copy of macro/a.csv, version 2)" in karnama("verify").out
    macro(office, a=None)
    assert "has changed since it was written" in refresh(force=True).failures[0].message
    assert series(office) == [("cpi", 1390, 2)]
    macro(office, a=texts[1])
    refresh(force=True)
    assert karnama("verify").status == 0


def test_a_released_lake_with_no_raw_files_keeps_its_rows_and_says_what_it_needs(office, refresh):
    shutil.unpack_archive(release.RELEASED / "synthetic-lake-format-1.zip", office.lake.root)
    macro(office, new_synthetic="year,wheat\n1390,1\n")
    assert not refresh().failures
    for query in ("from core.series", "select count(*) from core.heis_persons"):
        assert office.rows(query) == office.rows(query, 2)
    raw = {name for name, state in office.lake.manifest().steps.items() if state.files}
    assert len(raw) > 5 and all("back in the inbox" in stale(office)[name] for name in raw)
    assert office.rows(
        "select count(*) from meta.tables where row_count > 0 and table_name like 'core%' and not stale"
    ) == [(0,)]


def test_a_table_that_an_upgrade_adds_is_stale_while_an_old_year_lacks_it(office, refresh):
    shutil.unpack_archive(release.RELEASED / "synthetic-lake-format-1.zip", office.lake.root)
    write(office.inbox / "heis" / "1384.zip", heis_tables(1384))
    refresh()
    assert office.rows("select distinct year from core.heis_items") == [(1384,)]
    assert office.rows("select stale from meta.tables where table_name = 'core.heis_items'") == [(True,)]


def test_lineage_and_diff_of_format_1_know_a_file_whose_rows_were_carried_over(office, refresh, karnama):
    macro(office, a="year,cpi\n1390,1\n", b="year,gdp\n1390,2\n")
    refresh(keep=False)
    macro(office, b="year,gdp\n1390,3\n")
    refresh(keep=False)
    path = office.lake.version_folder(2) / "manifest.json"
    manifest = json.loads(path.read_text())
    del manifest["steps"]["macro-series"]["good"]["files"][0]
    path.write_text(json.dumps(manifest | {"format": 1}))
    assert "macro/a.csv" in karnama("lineage", "core.series").out
    assert "a.csv removed" not in karnama("diff", 1, 2).out


def test_diff_calls_no_change_of_layout_a_setting(office, refresh, karnama, tmp_path):
    write(office.inbox / "lfs" / "1397.csv", lfs_table(1397))
    refresh()
    (tmp_path / "own.yaml").write_text("lfs: {1397: {frame: 1300}}")
    refresh(surveys={"layouts": str(tmp_path / "own.yaml")})
    assert "cause: survey layout.frame: " in karnama("diff", 1, 2).out


def test_rows_that_format_1_carried_over_from_a_departed_file_are_not_lost(office, refresh):
    macro(office, a="year,cpi\n1390,1\n", b="year,gdp\n1390,2\n")
    refresh(keep=False)
    path = office.lake.version_folder(1) / "manifest.json"
    manifest = json.loads(path.read_text())
    del manifest["steps"]["macro-series"]["good"]["files"][0]
    path.write_text(json.dumps(manifest | {"format": 1}))
    macro(office, a=None, b="year,gdp\n1390,3\n")
    refresh()
    assert series(office) == [("cpi", 1390, 1), ("gdp", 1390, 2)]
    assert stale(office)["macro-series"].startswith("it needs macro/a.csv back in the inbox")
    macro(office, a="year,cpi\n1390,1\n")
    refresh()
    assert (series(office), stale(office)) == ([("cpi", 1390, 1), ("gdp", 1390, 3)], {})


@pytest.mark.parametrize("keep", [True, False])
def test_a_revised_province_of_a_census_replaces_no_other(office, refresh, keep):
    people = "select province, max(weight) from core.census_persons group by all order by all"
    for province in ("07", "23"):
        write(office.inbox / "census" / "1385" / f"fard{province}.csv", census_table(1385, f"{province}01"))
    refresh(keep=keep)
    shutil.rmtree(office.inbox / "census")
    shutil.rmtree(office.lake.root / "seen")
    write(office.inbox / "census" / "fard23.zip", {"fard23": census_table(1385, "2301").assign(w1="30")})
    assert not refresh(keep=keep).failures
    assert office.rows(people) == [(7, 25.5), (23, 30 if keep else 25.5)]
    assert ("fard07.csv back in the inbox" in stale(office).get("census-1385", "")) != keep


def test_without_copies_a_revised_file_does_not_pass_for_its_whole_year(office, refresh):
    tables = heis_tables(1384)
    people = {name: table for name, table in tables.items() if "P4S" not in name}
    write(office.inbox / "heis" / "people.zip", people)
    jobs = write(office.inbox / "heis" / "jobs.zip", {name: tables[name] for name in tables.keys() - people.keys()})
    refresh(keep=False)
    jobs.unlink()
    shutil.rmtree(office.lake.root / "seen")
    write(office.inbox / "heis" / "people.zip", {name: table.replace("45", "46") for name, table in people.items()})
    refresh(keep=False)
    assert office.rows("select count(*) from core.heis_jobs") == [(10,)]
    assert "heis/jobs.zip back in the inbox" in stale(office)["heis-1384"]


def test_a_macro_file_that_now_holds_another_kind_leaves_the_old_rows_stale(office, refresh):
    rows = [f"1400,{age},{sex},1000\n" for age in range(3) for sex in ("male", "female")]
    macro(office, people="year,age,sex,persons\n" + "".join(rows))
    refresh("population-variants")
    macro(office, people="variant,year,age,sex,persons\n" + "".join(f"low,{row}medium,{row}" for row in rows))
    refresh("population-variants")
    assert list(stale(office)) == ["macro-population"]
    assert "`karnama forget macro-population`" in stale(office)["macro-population"]
    with writing(office.lake):
        withdraw(office.lake, ["macro-population"], Settings())
    refresh("population-variants")
    counts = "select (select count(*) from core.population), (select count(*) from core.population_variants)"
    assert (stale(office), office.rows(counts)) == ({}, [(0, 12)])


def test_a_synthetic_file_replaces_no_real_one(office, refresh):
    real = write(office.inbox / "lfs" / "1397.csv", lfs_table(1397))
    macro(office, a="year,cpi\n1384,50\n")
    refresh()
    real.unlink()
    write(office.inbox / "lfs" / "1397_synthetic.csv", lfs_table(1397, household=11))
    macro(office, a=None, a_synthetic="year,cpi\n1384,7\n")
    assert [step.step for step in refresh().failures] == ["lfs-1397", "macro-series"]
    assert series(office) == [("cpi", 1384, 50)]
    assert office.rows("from core.lfs_persons") == office.rows("from core.lfs_persons", 1)


def damage(office, table, version=None):
    [part] = office.lake.snapshot(version).select(table)
    (office.lake.root / part.path).write_bytes(b"x" * part.size)
    return part.path


def test_force_writes_a_damaged_file_again(office, refresh, karnama):
    macro(office, counts=COUNTS)
    refresh()
    damage(office, "core.employment_benchmarks")
    assert not refresh(force=True).failures
    assert karnama("verify").status == 0


def test_a_damaged_file_is_named_and_keeps_no_other_version_from_being_relinked(office, refresh, karnama):
    for value in (50, 51):
        macro(office, a=f"year,cpi\n1384,{value}\n")
        refresh()
    old = damage(office, "core.series", 1)
    office.lake.views_file.unlink()
    for words in (("diff", 1, 2), ("relink",)):
        ended = karnama(*words)
        assert ended.status == 1 and f"{old} in the lake has changed" in ended.err
    assert office.lake.views_file.is_file()
    assert f"{damage(office, 'meta.versions')} in the lake has changed" in karnama("versions").err


def test_a_lost_file_of_a_model_that_is_left_out_is_not_blamed_on_its_settings(office, refresh):
    macro(office, counts=COUNTS)
    refresh("employment")
    (office.lake.root / office.lake.snapshot().select("results.employment")[0].path).unlink()
    with pytest.raises(LakeError, match="this refresh leaves it out"):
        refresh("employment", models="none")


def test_a_mistyped_year_leaves_both_estimated_matrices_in_the_lake(office, refresh):
    write_inbox(office.inbox, scale=0.05)
    for folder in ("heis", "lfs", "census"):
        shutil.rmtree(office.inbox / folder)
    refresh("matrix-estimate")
    matrices = office.rows("select matrix from results.matrices order by all")
    refresh("matrix-estimate", accounts={"heis_year": 1350})
    assert office.rows("select matrix from results.matrices order by all") == matrices
    assert set(stale(office)) == {"matrix-estimate", "matrix-by-education"}


def test_a_removed_scenario_goes_though_one_of_a_like_name_lacks_its_matrix(office, refresh):
    off = {name: {"enabled": False} for name in SHIPPED_SCENARIOS}
    refresh("matrix-printed", "cge", cge={"scenarios": off | {"mine-2": {"skilled_pct": -3}}})
    refresh("matrix-printed", "cge", cge={"scenarios": off | {"mine": {"skilled_pct": -3, "matrix": "absent"}}})
    assert office.rows("select count(*) from results.cge") == [(0,)]


def test_a_table_is_stale_while_it_lacks_a_scenario_that_was_left_out(office, refresh):
    macro(
        office,
        people="year,age,sex,persons\n"
        + "".join(f"{y},{a},{s},500000\n" for y in (1380, 1381) for a in range(101) for s in ("male", "female")),
    )
    groups = ("matrix-printed", "projection-baseline", "projections")

    def cge(*enabled):
        scenarios = {name: {"enabled": name in ("baseline", *enabled)} for name in SHIPPED_FUTURES}
        return {"projection": {"draws": 0, "scenarios": scenarios}}

    refresh(*groups, cge=cge())
    refresh(*groups, cge=cge("low_fertility"), models="none")
    assert stale(office) == {"projection-baseline": "projection-low_fertility has not run"}
