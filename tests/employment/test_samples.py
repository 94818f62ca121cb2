"""Census samples and LFS years as benchmarks or head counts."""

from karnama.common.settings.employment import EmploymentSettings
from karnama.data_lake.tables import surveys
from karnama.models.employment.iran import SECTIONS
from karnama.models.employment.samples import Cell, Sample, with_samples

SUPPLIED = {name: {1375: 900.0, 1385: 1000.0} for name in ("oil", "mining", "manufacturing", "uncategorized")}
CELLS = [
    Cell("mining", 4, 6, 700, 100),
    Cell("manufacturing", 4, 19, 400, 100),
    Cell("mining", 4, 8, 1200, 100),
    Cell("manufacturing", 4, 23, 1300, 100),  # refining in revision 3, but not in 4
    Cell(None, None, None, 30, 3),
]


def sectors(*samples, supplied=SUPPLIED, **settings):
    found, findings = with_samples(supplied, samples, EmploymentSettings(**settings))
    return {sector.name: sector for sector in found}, " ".join(finding.message for finding in findings)


def sample(source, year, cells=CELLS):
    return Sample(source=source, year=year, cells=cells)


def test_every_section_of_the_surveys_has_a_sector():
    assert set(SECTIONS) == set(surveys.SECTIONS)


def test_a_census_adds_benchmarks_but_never_replaces_a_supplied_one():
    found, said = sectors(sample("census", 1385), sample("census", 1390))
    assert [sector.benchmarks[1390] for sector in found.values()] == [1100, 1200, 1300, 30]
    assert found["oil"].benchmarks[1385] == 1000
    assert found["oil"].sources == {1390: "census"}
    assert "sampling error" in said


def test_workers_go_to_the_narrowest_sector_that_the_user_has():
    supplied = {"industry": {1375: 3000.0, 1385: 3000.0}, "tourism": {1375: 5.0, 1385: 6.0}}
    found, said = sectors(sample("census", 1390), supplied=supplied)
    assert found["industry"].benchmarks[1390] == 3600
    assert 1390 not in found["tourism"].benchmarks
    assert "cannot count tourism" in said


def test_the_lfs_is_an_indicator_unless_it_is_made_a_benchmark():
    years = [sample("lfs", year) for year in (1384, 1385, 1386, 1387)]
    oil = sectors(*years)[0]["oil"]
    assert oil.benchmarks == SUPPLIED["oil"]
    assert oil.indicators == {"lfs.oil": dict.fromkeys(range(1384, 1388), 1100)}
    oil = sectors(*years, lfs="benchmarks")[0]["oil"]
    assert oil.sources == dict.fromkeys((1384, 1386, 1387), "lfs")
    assert oil.breaks == (1384, 1385, 1386)


def test_a_sample_that_cannot_be_trusted_is_left_out_with_the_reason():
    for cells, why in (
        ([cell._replace(persons=cell.persons / 50) for cell in CELLS], "its weights give 73 employed"),
        ([*CELLS, Cell(None, None, None, 2000, 200)], "industry of 36%"),
        ([cell._replace(records=5) for cell in CELLS], "fewer than 25 records"),
    ):
        found, said = sectors(sample("census", 1390, cells))
        assert found["oil"].benchmarks == SUPPLIED["oil"]
        assert why in said
