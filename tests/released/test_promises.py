"""Programs and lakes made for an earlier release keep working. Never edit the files beside this one to pass it."""

import json
import shutil

import pytest
import release
import toy

from karnama.data_lake.manifest import FORMAT


def test_no_released_name_is_gone():
    now = release.public_names()
    lost = {key: set(names) - set(now.get(key, ())) for key, names in release.released_names().items()}
    assert {key: names for key, names in lost.items() if names} == {}


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_released_lake_opens_whole_and_takes_a_new_version(office, karnama, number):
    shutil.unpack_archive(release.RELEASED / f"synthetic-lake-format-{number}.zip", office.lake.root)
    assert (karnama("relink").status, karnama("verify").status) == (0, 0)
    for version, tables in json.loads((office.lake.root / "expected.json").read_text()).items():
        with office.lake.connect(int(version)) as connection:
            for table, (columns, expected) in tables.items():
                assert release.contents(connection, table, columns) == expected, table
    assert "results.employment" in karnama("diff", 1, 2).out
    assert "macro/" in karnama("lineage", "results.employment").out
    assert "failed" in karnama("status").out

    people = "select count(*) from core.heis_persons"
    (office.inbox / "a.csv").write_text("series,year,value\na,1390,1\n")
    assert office.refresh(groups=toy.groups()[1:]).version == 3
    assert office.rows(people) == office.rows(people, 2) != [(0,)]
