"""The lake on disk: its views file, its lock, and what it refuses."""

import json
import subprocess
import sys

import duckdb
import pandas as pd
import pytest
from toy import Office

from karnama.common.errors import LakeError
from karnama.data_lake.lake import Lake
from karnama.data_lake.parquet import conform
from karnama.data_lake.publish import writing
from karnama.data_lake.tables import declared_tables


def from_views_file(path, query):
    with duckdb.connect(path, read_only=True) as connection:
        return connection.execute(query).fetchall()


def test_the_views_file_holds_every_table_with_comments_and_no_data(office):
    office.drop("a_synthetic", 4)
    office.refresh()
    file = office.lake.views_file
    assert from_views_file(file, "select reproduced from results.replication") == [(4,)]
    assert from_views_file(file, "select count(*) from duckdb_tables()") == [(0,)]
    views = dict(
        from_views_file(file, "select schema_name || '.' || view_name, comment from duckdb_views where not internal")
    )
    assert views.keys() == declared_tables().keys()
    assert views["core.series"].startswith("SYNTHETIC DATA. ")
    assert from_views_file(file, "select count(*) from duckdb_columns() where not internal and comment is null") == [
        (0,)
    ]


def test_a_folder_name_is_neither_sql_nor_a_pattern(tmp_path):
    office = Office(tmp_path / "it's [1] year=1 کار")
    office.drop("a", 4)
    office.refresh()
    assert from_views_file(office.lake.views_file, "select year, value from core.series") == [(1390, 4)]


def test_a_second_writer_is_refused_and_a_killed_one_leaves_no_lock(office):
    office.drop("a", 1)
    hold = "import sys; from karnama.data_lake.publish import *\n"
    hold += "with writing(Lake(sys.argv[1])): print(flush=True); input()"
    command = [sys.executable, "-c", hold, office.lake.root]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with pytest.raises(LakeError, match="another Karnama process is writing"):
            office.refresh()
        writer.kill()
    assert office.refresh().version == 1


def test_a_lake_of_a_newer_format_is_refused_untouched(office):
    office.drop("a", 1)
    office.refresh()
    office.lake.pointer.write_text(json.dumps({"format": 99, "version": 1}))
    before = {path: path.stat().st_mtime_ns for path in office.lake.root.rglob("*")}
    for action in (office.refresh, office.lake.connect):
        with pytest.raises(LakeError, match="format 99"):
            action()
    assert {path: path.stat().st_mtime_ns for path in office.lake.root.rglob("*")} == before


def test_a_lost_pointer_does_not_start_the_lake_afresh(office):
    for value in (1, 2):
        office.drop("a", value)
        office.refresh()
    office.lake.pointer.unlink()
    with pytest.raises(LakeError, match="CURRENT is missing"):
        office.refresh()


def test_a_lake_is_not_started_among_other_files(tmp_path):
    (tmp_path / "thesis.docx").touch()
    with pytest.raises(LakeError, match="holds other files"), writing(Lake(tmp_path)):
        pass


def test_a_refresh_mends_a_lost_parquet_file(office):
    office.drop("a", 1)
    office.refresh()
    (office.lake.root / office.lake.snapshot().select("core.series")[0].path).unlink()
    office.refresh()
    assert office.rows("select value from core.series") == [(1,)]


def test_a_cast_that_would_lose_digits_is_refused():
    frame = pd.DataFrame({"series": ["a"], "year": [1390.5], "value": [1.0], "source_file": ["a.csv"]}).assign(
        calendar=None, made_from=None
    )
    with pytest.raises(ValueError, match="column year"):
        conform(declared_tables()["core.series"], frame)
