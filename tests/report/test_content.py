"""What the report says, and which marks it puts on it."""

import re
from collections import Counter
from pathlib import Path
from zipfile import ZipFile

import pytest

from karnama.common.errors import LakeError
from karnama.common.phrases import Phrase, joined
from karnama.data_lake.lake import Lake
from karnama.report import sections, write_publication
from karnama.report.charts import Dot, Map

MODELS = ("employment", "nairu", "equilibrium", "projection", "mobility")
RESULTS = ("labour", "income", "transitions", *MODELS)
SECTIONS = ("headlines", *RESULTS, "changes", "replication", "quality", "sources")


def test_sections_come_in_order_and_every_figure_has_a_unit_a_source_and_its_numbers(made_up):
    page = made_up.add_everything().publish().page()
    places = [page.text.index(f'<section id="{name}">') for name in SECTIONS]
    assert places == sorted(places)
    assert [len(page.section(name).unfolded.figures) for name in RESULTS] == [1, 2, 1, 1, 1, 1, 1, 1]
    assert len(page.unfolded.figures) == 9 < len(page.figures)
    for figure in page.figures:
        assert '<p class="unit"></p>' not in figure.text
        assert "Source: " in figure.words
        assert {(row["synthetic"], row["stale"], row["lake_version"]) for row in figure.csv} == {
            ("false", "false", "1")
        }
    assert not page.marks
    assert 'class="alert' not in page.text


def test_a_provincial_year_is_never_the_national_headline_nor_on_its_line(made_up):
    made_up.add("a", made_up.survey(1396)).add("b", made_up.survey(1397, unemployment=30, coverage="Alborz"))
    page = made_up.publish().page()
    assert "30.0" not in page.section("headlines").words
    for figure in page.section("labour").figures + page.section("transitions").figures:
        [coverage] = {row["coverage"] for row in figure.csv}
        assert ("Not national: Alborz" in figure.words) == (coverage == "Alborz")


def test_an_unreliable_figure_is_set_apart(made_up):
    page = made_up.add("a", made_up.survey(1398, reliable=False, std_error=None)).publish().page()
    assert "12.0" not in page.section("headlines").words
    assert "(85.0)" in page.section("transitions").words
    assert page.text.count('class="hatched"') == 2
    assert all('class="hollow"' in figure.text for figure in page.section("labour").figures)


@pytest.mark.parametrize("mark", ["synthetic", "stale"])
def test_every_figure_and_card_carries_the_mark_of_its_rows(made_up, mark):
    page = made_up.add_everything(**{mark: mark == "synthetic" or "its latest run failed"}).publish().page()
    assert f'class="alert {mark}"' in page.text
    for figure in page.figures:
        assert figure.marks == {mark}
        assert {row[mark] for row in figure.csv} == {"true"}
    headlines = page.section("headlines").text
    assert headlines.count(f'class="mark {mark}"') == headlines.count("<article") == 6


def test_marks_stay_with_the_rows_that_earn_them(made_up):
    made_up.add_everything().add("nairu", made_up.nairu(), synthetic=True)
    made_up.add("lfs-1396", made_up.survey(1396), stale="its latest run failed", error="row 7 has no weight")
    page = made_up.add("mobility", made_up.mobility("Alborz")).publish().page()
    assert [page.section(name).marks for name in MODELS] == [set(), {"synthetic"}, set(), set(), {"local"}]
    assert all(figure.marks == {"local"} for figure in page.section("mobility").figures)
    rates = page.section("labour").figures[1]
    assert "Stale: its latest run failed (1396)" in rates.words
    assert {(row["year"], row["stale"]) for row in rates.csv} == {("1396", "true"), ("1397", "false")}
    assert "lfs-1396 Failed row 7 has no weight" in page.section("quality").words


def test_synthetic_records_are_not_credited_to_the_statistical_centre(made_up):
    page = made_up.add_everything(synthetic=True).publish().page()
    assert not any("Statistical Centre" in figure.words for figure in page.figures)


def test_a_figure_credits_only_the_files_behind_its_own_rows(made_up):
    made_up.add("a", made_up.cge("migration"), file="printed.csv").add("b", made_up.cge("young"), file="estimate.csv")
    migration, young, _ = made_up.publish().page().section("equilibrium").figures
    assert "Haqiqi" in migration.words and "printed.csv" in migration.words and "estimate.csv" not in migration.words
    assert "Manzoor" in young.words and "estimate.csv" in young.words


def test_a_models_warnings_stand_in_its_section_and_are_counted(made_up):
    made_up.add_everything().add("nairu", made_up.nairu() | made_up.checks("nairu", None, None, "A wide band"))
    page = made_up.add("x", made_up.checks("nairu", "From a refused run", published=False)).publish().page()
    assert "A wide band" in page.section("nairu").words and "A wide band" not in page.section("employment").words
    assert "Checks passed 2 Warnings 1 Failed steps 0" in page.section("quality").words
    assert "From a refused run" not in page.words


def test_replication_keeps_every_note_and_hides_no_gap(made_up):
    figures = [("A year", 1355, 1356, "Both. First."), ("A rate", 6, 6.26, "Both."), ("None", 0.5, None, "Both. Last.")]
    rows = [
        {"study": "nairu", "figure": name, "published": theirs, "reproduced": ours, "note": joined(note.split(), " ")}
        | {"gap": ours and ours - theirs}
        for name, theirs, ours, note in figures
    ]
    words = made_up.add("a", {"results.replication": rows}).publish().page().section("replication").words
    assert "A year 1355 1356 +1 First. A rate 6.0 6.3 +0.3 None 0.5 – – Last. Both." in words
    assert "Migration: not reproduced" in words


def test_each_mobility_estimation_is_reproduced_apart_with_its_coverage(made_up):
    runs = [
        {"transitions": "lfs", "coverage": "Alborz, 1397-1398"},
        {"transitions": "heis", "coverage": "national, 1389-1396"},
    ]
    rows = [
        {"study": "mobility", "published": 1}
        | {"figure": Phrase("{figure} (on {source})", figure="A cost", source=name, transitions=code)}
        for code, name in (("lfs", "LFS transitions"), ("heis", "HEIS transitions"))
    ]
    page = made_up.add("a", {"results.mobility_estimations": runs, "results.replication": rows}).publish().page()
    lfs, heis = page.section("replication").figures
    assert "on LFS transitions" in lfs.words and (lfs.marks, heis.marks) == ({"local"}, set())


def test_the_csv_holds_the_lakes_numbers(made_up):
    _, by_sector = made_up.add_everything().publish().page().section("employment").figures
    with made_up.lake.connect() as lake:
        expected = lake.execute("SELECT year, sector, employed, lower FROM results.employment").fetchall()
    found = [(int(row["year"]), row["sector"], float(row["employed"]), float(row["lower"])) for row in by_sector.csv]
    assert found == expected


def test_a_band_is_not_drawn_around_another_runs_figure(made_up):
    tables = made_up.cge()
    tables["results.cge_bands"][3]["change_pct"] = 7
    scenario = made_up.add("cge", tables).publish().page().section("equilibrium").figures[0]
    assert {row["variable"]: row["lower_pct"] for row in scenario.csv if row["variable"] in ("gdp", "welfare")} == {
        "gdp": "",
        "welfare": "-4",
    }


def test_changes_name_new_years_revisions_and_their_files(made_up):
    assert "first version" in made_up.add_everything().publish().page().section("changes").words
    made_up.add("lfs-1397", made_up.survey(1397, unemployment=12.75)).add("lfs-1398", made_up.survey(1398)).publish()
    words = made_up.page().section("changes").words
    assert "New model results" not in words
    assert "New: Labour Force Survey, 1398." in words
    assert "file lfs-1397 changed file lfs-1398 added" in words
    assert "Labour Force Survey, 1397, Unemployment rate 12.00 12.75 +0.75" in words
    assert "No result differs from version 2" in made_up.publish().page().section("changes").words


def test_changes_name_a_models_first_results(made_up):
    page = made_up.publish().add("nairu", made_up.nairu()).publish().page()
    assert "New model results: NAIRU and the output gap." in page.section("changes").words


def test_a_versions_report_never_changes(made_up):
    then = made_up.add("a", made_up.survey(1396)).publish().page().text
    made_up.add("a", made_up.survey(1396, unemployment=9)).publish()
    assert made_up.page(version=1).text == then != made_up.page().text


@pytest.mark.parametrize("lang", ["en", "fa"])
def test_an_empty_lake_says_what_it_lacks(made_up, lang):
    page = made_up.add("lfs-1398", {}, error="no weights").publish().page(lang)
    assert not page.figures
    assert all("text absent" in page.section(name).text for name in RESULTS)
    assert page.text.count('class="tile empty"') == 6
    assert {"en": "no weights", "fa": "karnama status"}[lang] in page.section("quality").words


def test_any_one_table_may_be_the_only_one(made_up):
    tables = made_up.survey(1398) | made_up.employment() | made_up.cge() | made_up.mobility()
    for name in ("transitions", "employment", "employment_total", "cge", "cge_path", "mobility_costs", "mobility_fit"):
        made_up.add("only", {f"results.{name}": tables[f"results.{name}"]}).publish()
        assert bool(made_up.page().figures) == (name not in ("employment_total", "mobility_fit"))


def test_a_damaged_file_is_named_and_the_old_report_is_kept(made_up):
    out = made_up.add("nairu", made_up.nairu()).publish().write()
    before = out.read_bytes()
    next(made_up.lake.root.glob("data/results.nairu/*")).write_bytes(b"cut")
    with pytest.raises(LakeError, match=r"results\.nairu.*karnama verify"):
        made_up.write()
    assert out.read_bytes() == before


def test_a_warning_is_worded_once_for_a_reader_in_either_language(made_up):
    for year in (1396, 1397):
        found = made_up.checks(f"heis-{year}", "heis/96.zip, column DYCOL04: '3800' in row 7", name="stray_code")
        made_up.add(f"heis-{year}", found)
    page = made_up.add("x", made_up.checks("x", "Set nairu.starts", name="nairu_outlier_in_cpi")).publish().page()
    assert page.words.count("Household Expenditure and Income Survey 1396–1397: Some answers are no valid code") == 1
    assert "a value far out of line" in page.words
    assert not any(word in made_up.page(lang).text for word in ("DYCOL04", "nairu.starts") for lang in ("en", "fa"))


def test_the_map_shades_each_province_by_its_own_figure(made_up):
    figure = made_up.add("a", made_up.survey(1398)).publish().page().section("labour").figures[0]
    shades = {name: shade for shade, name in re.findall(r'<path class="(\w+)" d="[^"]+"><title>([^:]+):', figure.text)}
    assert len(shades) == 31 and "Tehran: 17.0 (16.0 to 18.0)" in figure.words
    assert (shades.pop("Tehran"), shades.pop("Fars"), set(shades.values())) == ("h1", "h6", {"blank"})


def test_lasting_moves_stand_beside_the_recorded_ones(made_up):
    figure = made_up.add("a", made_up.survey(1398)).publish().page().section("transitions").figures[0]
    assert {(row["share_pct"], row["recorded_pct"]) for row in figure.csv} == {("2", "5")}


def test_the_recommended_calibration_leads_and_the_studys_is_folded_away(made_up):
    made_up.add("a", made_up.cge("migration")).add("b", made_up.cge())
    section = made_up.publish().page().section("equilibrium")
    assert {row["scenario"] for figure in section.unfolded.figures for row in figure.csv} == {"migration.recommended"}
    assert "Do not quote them" in section.words and "Migration, as in the study" in section.words


def test_a_lake_of_the_released_format_has_a_report_and_a_publication(tmp_path):
    with ZipFile(Path(__file__).parents[1] / "released" / "synthetic-lake-format-1.zip") as archive:
        archive.extractall(tmp_path / "old")
    lake = Lake(next((tmp_path / "old").rglob("CURRENT")).parent)
    write_publication(lake, tmp_path / "out", lang="fa")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert page.count("<article") == 6 and "<figure" in page
    assert 'class="alert local"' in page  # it has no keys for its sentences, and says so


def test_a_new_section_needs_only_its_own_module(made_up, tmp_path, monkeypatch, request):
    (tmp_path / "prices.py").write_text(
        """
from karnama.report.blocks import Text, Tile
from karnama.report.sections import Section

SECTION = Section(
    place=15,
    title=lambda lang: "Prices",
    blocks=lambda edition, lang: [Text("They rose.")],
    headline=lambda edition, lang: Tile(topic="Inflation", section="prices", sentence="It is high."),
)
"""
    )
    monkeypatch.setattr(sections, "__path__", [*sections.__path__, str(tmp_path)])
    sections.sections.cache_clear()
    request.addfinalizer(sections.sections.cache_clear)
    page = made_up.publish().page()
    assert page.section("prices").words == "2 Prices They rose."
    assert page.tiles[1].words == "Inflation It is high." and page.text.count('href="#prices"') == 2


@pytest.mark.parametrize("values", [[5.0], [5.0, 5.0], [-3.2, 0.0, 0.4], [201.0, *range(400, 520, 4), 880.2]])
def test_a_maps_classes_hold_every_value_and_an_outlier_does_not_flatten_them(values):
    drawn = Map({str(n): Dot("", value) for n, value in enumerate(values)})
    assert drawn.scale.low <= min(values) and max(values) < drawn.scale.high
    assert max(Counter(map(drawn.shade, values)).values()) <= max(len(values) / 4, 2)


def test_deciles_are_drawn_only_where_their_order_survives(made_up):
    tables, about = made_up.cge(), {"scenario": "migration.recommended", "variable": "stayers_income"}
    tables["results.cge"] += [
        about | {"sector": f"{area}_{decile:02}", "change_pct": decile, "matrix": "iran_1380"}
        for area in ("urban", "rural")
        for decile in (1, 10)
    ]
    tables["results.cge_rankings"] = [
        about | {"households": area, "survives": area == "urban"} for area in ("urban", "rural")
    ]
    scenario, deciles, _ = made_up.add("cge", tables).publish().page().section("equilibrium").figures
    assert [row["sector"] for row in deciles.csv] == ["urban_01", "urban_10"] and "Group 10 +10.0" in deciles.words
    assert "urban_01" not in scenario.words


def test_mobility_costs_stand_with_their_net_cost_and_what_they_depend_on(made_up):
    words = made_up.add("a", made_up.mobility()).publish().page().section("mobility").words
    assert "for those who move Tradable → Non-tradable −0.4" in words
    assert re.search("As in the study 0.5 .* miscoded answers 2.5 .* 1389–1390, uncorrected 0.5", words)
    assert "shares by 2.0 points on average. Assuming no change misses them by 1.0" in words
