"""A user's own file of layouts."""

import re
from pathlib import Path

import pytest
from sci_files import census_table, heis_tables, lfs_table, write

from karnama.common.errors import UsageError
from karnama.common.settings import Settings, load_settings
from karnama.flows.local import refresh_locally
from karnama.surveys.layouts import Layouts
from karnama.tasks.steps.surveys import GROUPS


@pytest.fixture
def own(tmp_path):
    def save(text):
        (tmp_path / "own.yaml").write_text(text)
        return str(tmp_path / "own.yaml")

    return save


def test_a_new_year_is_added_as_its_error_advises(inbox, ingest, own):
    write(inbox / "1404.zip", heis_tables(1404))
    advice = ingest()["heis-1404"].error.split("`")[1]
    made = ingest(layouts=own(advice))["heis-1404"]
    assert made.column("heis_households", "net_spending_rial") == [2700, 2700]
    assert "borrowed from 1403" in made.said("layout_inferred")[0].message and made.said("layout_corrected")


def test_columns_and_codes_are_corrected(inbox, ingest, own):
    write(inbox / "lfs.csv", lfs_table(1385).rename(columns={"IW10_Yearly": "W"}).replace({"F2_D17": {"52": "54"}}))
    layouts = own("lfs:\n  1384-1386:\n    columns: {weight: W}\n    codes: {education: {master: [054]}}")
    made = ingest(layouts=layouts)["lfs-1385"]
    assert made.column("lfs_persons", "education")[:2] == ["diploma", "master"]
    assert made.column("lfs_persons", "weight")[0] == 120.25


def test_a_census_with_the_columns_of_another_is_told_by_its_name(inbox, ingest, own):
    write(inbox / "census" / "1405.csv", census_table(1395))
    write(inbox / "census" / "sample.csv", census_table(1395))
    assert list(ingest(layouts=own("census: {1405: {like: 1395}}"))) == ["census-1395", "census-1405"]


def test_a_correction_runs_its_own_year_again(inbox, tmp_path, own):
    def refresh(text):
        settings = Settings(run={"settle_seconds": 0}, surveys={"layouts": own(text)})
        outcome = refresh_locally(inbox, tmp_path / "lake", settings=settings, models="none", groups=GROUPS)
        return [step.status for step in outcome.steps]

    for year in (1397, 1398):
        write(inbox / f"{year}.csv", lfs_table(year))
    assert refresh("") == ["done", "done"]
    assert refresh("lfs: {1398: {frame: 1398}}") == ["unchanged", "done"]


def test_the_path_starts_from_the_settings_file(tmp_path):
    (tmp_path / "karnama.toml").write_text('[surveys]\nlayouts = "own.yaml"')
    assert Path(load_settings(tmp_path / "karnama.toml").surveys.layouts).resolve() == tmp_path.resolve() / "own.yaml"


def test_the_manuals_example_is_valid(own):
    manual = (Path(__file__).parents[2] / "docs" / "surveys.md").read_text(encoding="utf-8")
    layouts = Layouts(Path(own(re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1])))
    assert layouts.get("lfs", 1404).frame == 1404


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lfs: [", "not valid YAML"),
        ("lfs: {1398: {frame: !!python/name:os.getcwd }}", "not valid YAML"),
        ("lsf: {}", "there is no survey 'lsf'"),
        ("lfs: 1398", "line 1: expected years"),
        ("lfs: {98: {frame: 1397}}", "expected a Solar Hijri year"),
        ("lfs: {1398: {colums: {}}}", "did you mean 'columns'"),
        ("lfs: {1398: {columns: {wieght: W}}}", "there is no field 'wieght'"),
        ("lfs: {1398: {columns: {weight: null}}}", "must name the field 'weight'"),
        ("lfs: {1398: {codes: {education: {phd: [8]}}}}", "codes.education must be"),
        ("lfs: {1398: {key: {length: 8}}}", "do not lie within"),
        ("lfs: {1398: {isic_revision: [4]}}", "isic_revision"),
        ("lfs: {1404: {frame: 1404}}", "like: "),
        ("lfs: {1404: {like: 1405}, 1405: {like: 1404}}", "must name another year"),
        ("heis: {1399: {tables: {P3S01: {holds: food}}}}", "tables.P3S01.holds"),
        ("census: {1390: {table_names: ['(']}}", "not a regular expression"),
    ],
)
def test_a_fault_in_the_file_is_named(own, text, message):
    with pytest.raises(UsageError, match=r"own\.yaml") as raised:
        Layouts(Path(own(text)))
    assert message in str(raised.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(UsageError, match="cannot read the layouts"):
        Layouts(tmp_path / "none.yaml")
