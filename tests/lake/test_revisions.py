"""diff and lineage."""

import hashlib
import json

import toy

from karnama.data_lake import parquet
from karnama.data_lake.parquet import write_part as write
from karnama.tasks.step import Output


def changes(karnama, before, after):
    rows = json.loads(karnama("diff", str(before), str(after), "--format", "json").out)
    return [(r["table"], r["kind"], r["old"], r["new"], r["causes"]) for r in rows if r["column"] in COLUMNS]


COLUMNS = ("value", "reproduced")


def test_diff_names_each_figure_and_the_file_or_setting_behind_it(office, karnama):
    office.drop("a", 1, 2)
    office.drop("b", 5)
    office.refresh()
    office.drop("a", 1, 4, 6)
    office.refresh()
    office.refresh(groups=toy.groups(factor=2))

    assert changes(karnama, 1, 2) == [
        ("core.series", "changed", 2, 4, "file a.csv changed"),
        ("core.series", "added", None, 6, "file a.csv changed"),
        ("results.replication", "changed", 8, 16, "file a.csv changed"),
    ]
    assert changes(karnama, 2, 3) == [("results.replication", "changed", 16, 32, "setting factor: 1 -> 2")]
    assert changes(karnama, 3, 1)[-1][2:] == (32, 8, "setting factor: 2 -> 1; file a.csv changed")
    shown = karnama("diff", "1", "2").out
    assert "core.series: 1 rows changed, 1 added, 0 removed" in shown
    assert shown.split()[-4:] == ["8", "16", "8", "100"]
    assert "No figure differs" in karnama("diff", "2", "2").err


def test_lineage_of_a_stale_table_reaches_the_file_as_it_was_then(office, karnama):
    office.drop("a", 1)
    first = hashlib.sha256((office.inbox / "a.csv").read_bytes()).hexdigest()
    office.refresh()
    office.drop("a", 2)
    office.refresh(models="none")

    rows = json.loads(karnama("lineage", "replication", "--format", "json").out)
    found = {(row["kind"], row["name"]): row["value"] for row in rows}
    assert (found["file", "a.csv"], found["setting", "factor"]) == (first, "1")
    assert found["package", "pandas"] == toy.pd.__version__


def test_a_column_that_an_upgrade_adds_is_no_revision(office, karnama, monkeypatch):
    office.drop("a", 1, 2)
    with monkeypatch.context() as older:
        older.setattr(parquet, "write_part", lambda root, name, rows, **more: write(root, name, lacking(rows), **more))
        office.refresh()
    filled = lambda rows: rows.assign(calendar="solar_hijri")  # noqa: E731
    monkeypatch.setattr(
        toy, "Output", lambda tables: Output({n: filled(t) if "series" in t else t for n, t in tables.items()})
    )
    assert office.refresh(force=True).published
    assert office.rows("select distinct calendar from core.series") == [("solar_hijri",)]
    assert office.rows("select message from meta.checks where not passed") == []
    assert "No figure differs" in karnama("diff", "1", "2").err


def lacking(rows):
    return rows.select([name for name in rows.column_names if name != "calendar"])
