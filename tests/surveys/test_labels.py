"""Every code has a name in both languages."""

import pandas as pd
import pytest
from sci_files import lfs_table, write

from karnama.common.settings import Settings
from karnama.data_lake.labels import classifications, labels
from karnama.data_lake.lake import Lake
from karnama.data_lake.tables.surveys import TABLES
from karnama.flows.local import refresh_locally
from karnama.surveys.codes import sections
from karnama.tasks.steps import labels as label_steps
from karnama.tasks.steps import surveys as survey_steps

COUNTIES = pd.DataFrame({"county": ["0001", "2301"], "province": ["00", "23"], "name_fa": ["اراك", "تهران"]})


def test_every_code_is_named():
    ranges = {"province": range(31), "isco_group": range(10), "division": range(14), "quarter": range(1, 5)}
    for column in (column for table in TABLES for column in table.columns):
        if codes := column.codes or ranges.get(column.name):
            assert set(labels()[column.name]) == set(map(str, codes)), column.name
    for revision in (3, 4):
        assert set(map(int, classifications()[f"isic{revision}"])) == set(sections(revision))
    every = [label for named in (labels() | classifications()).values() for label in named.values()]
    assert all(label.en.isascii() and not any(map(str.isascii, filter(str.isalpha, label.fa))) for label in every)


def test_the_labels_join_the_records(inbox, tmp_path):
    write(inbox / "lfs.csv", lfs_table(1398))
    groups, settings = survey_steps.GROUPS + label_steps.GROUPS, Settings(run={"settle_seconds": 0})
    refresh_locally(inbox, tmp_path / "lake", settings=settings, models="none", groups=groups)
    query = """SELECT p.name_fa, l.label_en, c.name_en FROM core.lfs_persons JOIN core.provinces p USING (province)
        JOIN core.labels l ON column_name = 'urban' AND code = urban::VARCHAR
        JOIN core.classifications c ON scheme = 'isco' || isco_revision AND prefix = left(occupation_code, 2)"""
    assert Lake(tmp_path / "lake").snapshot().sql(query).values.tolist() == [["تهران", "Urban", "Drivers"]]


@pytest.mark.parametrize("codes", [["0001", "2301"], ["1", "2301.0"], ["01", "01"]])
def test_counties(inbox, ingest, codes):
    write(inbox / "heis" / "names.csv", COUNTIES.assign(county=codes))
    assert ingest()["counties"].tables["counties"].to_pylist() == [
        {"county": "0001", "province": 0, "name_en": None, "name_fa": "اراک"},
        {"county": "2301", "province": 23, "name_en": None, "name_fa": "تهران"},
    ]


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"county": "2301", "province": "23"}, "county 2301 has two names"),
        ({"province": "07", "county": "2301"}, "no code of a county in province '07'"),
        ({"county": "Arak"}, "'Arak' is no code"),
    ],
)
def test_bad_counties(inbox, ingest, changed, said):
    write(inbox / "counties.csv", COUNTIES.assign(**changed))
    assert said in ingest()["counties"].error
