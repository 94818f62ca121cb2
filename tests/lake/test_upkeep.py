"""verify, rollback, relink and gc, as a user calls them."""

import shutil

import pytest
import toy

from karnama.data_lake.lake import Lake


@pytest.fixture
def three(office):
    for value in (1, 2, 3):
        office.drop("a", value)
        office.refresh()
    return office


def series_file(office, version):
    [part] = office.lake.snapshot(version).select("core.series")
    return office.lake.root / part.path


def test_verify_finds_a_changed_byte_in_any_version(three, karnama):
    assert karnama("verify").status == 0
    file = series_file(three, 1)
    content = bytearray(file.read_bytes())
    content[20] ^= 1
    file.write_bytes(content)
    series_file(three, 3).unlink()
    status, out, _ = karnama("verify")
    assert status == 1
    assert f"{file.name} has changed since it was written (core.series, step a, version 1)" in out
    assert "is missing (core.series, step a, version 3)" in out
    assert "cannot be restored" in karnama("rollback", "1").err


def test_rollback_adds_a_version_and_loses_none(three, karnama):
    assert karnama("rollback", "1").status == 0
    assert [three.total(version) for version in (1, 2, 3, 4)] == [1, 2, 3, 1]
    assert three.rows("select reason from meta.versions where version = 4") == [("rollback to 1",)]
    assert (three.lake.root / "report.html").is_file()
    assert "already has" in karnama("rollback", "1").err
    assert karnama("rollback", "9").status == 1
    assert three.lake.current_version() == 4


def test_a_moved_lake_is_relinked(three, karnama, tmp_path):
    three.lake = Lake(shutil.move(three.lake.root, tmp_path / "moved"))
    assert three.total(1) == 1
    assert "karnama relink" in karnama("verify").out
    assert (karnama("relink").status, karnama("verify").status) == (0, 0)
    query = "select reproduced from results.replication"
    assert toy.ask_file(three.lake.views_file, query) == [(3,)]
    assert toy.ask_file(three.lake.version_folder(1) / "lake.duckdb", query) == [(1,)]


def test_gc_shows_first_and_keeps_what_a_kept_version_needs(three, karnama):
    def files():
        return {path for path in three.lake.root.rglob("*") if path.is_file()}

    before, doomed = files(), series_file(three, 2)
    assert "Nothing to remove" in karnama("gc", "--yes").out
    assert "Versions lost: 2." in karnama("gc", "--keep", "1", "--pin", "1").out
    assert [karnama("gc", *words, "--yes").status for words in (["--keep", "0"], ["--pin", "7"])] == [2, 1]
    assert files() == before
    assert karnama("gc", "--keep", "1", "--pin", "1", "--yes").status == 0
    assert doomed in before - files()
    assert (three.lake.versions(), three.total(1), three.total(3)) == ([1, 3], 1, 3)
    assert karnama("verify").status == 0
    three.drop("a", 2)
    assert (three.refresh().version, three.total()) == (4, 2)
