"""Kills, full disks, and people reading the lake while it changes."""

import errno
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import toy

from karnama.common.settings import Settings
from karnama.data_lake.publish import publish, writing

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")
OLD, NEW = [1, 1], [30, 30]


def cut_short(folder, fault, count, steps="toy"):
    command = [sys.executable, Path(__file__).with_name("cut_short.py"), folder, fault, str(count), steps]
    environment = os.environ | {"PYTHONPATH": str(Path(toy.__file__).parent)}
    lines = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    tries = [json.loads(line) for line in lines]
    assert len(tries) == count
    for seen in tries:
        assert (seen["version"], seen["figures"]) == ((2, NEW) if seen["committed"] else (1, OLD)), seen
        assert seen["figures_in_file"] in (OLD, seen["figures"]), seen
        assert seen["problems"] == [], seen
        assert seen["then"] == [2, *NEW], seen
        statuses = list(seen["next"].values())
        expected = (0, 0) if seen["committed"] else (seen["finished"], len(statuses) - seen["finished"])
        assert (statuses.count("reused"), statuses.count("done")) == expected, seen
    return tries


@posix
def test_killed_at_fifty_points_the_lake_is_wholly_old_or_wholly_new(tmp_path):
    tries = cut_short(tmp_path, "kill", 50)
    assert all(seen["ended"] is None for seen in tries)
    assert {"before rename CURRENT", "after rename CURRENT"} <= {seen["at"] for seen in tries}
    assert {seen["finished"] for seen in tries} == {0, 1, 2, 3}


@posix
def test_a_disk_that_fills_leaves_the_lake_whole_and_says_so(tmp_path):
    for seen in cut_short(tmp_path, "full", 12):
        assert seen["committed"] or "is full" in seen["ended"]["error"], seen


@posix
@pytest.mark.parametrize("fault", ["kill", "full"])
def test_the_same_holds_for_the_real_steps(tmp_path, fault):
    for seen in cut_short(tmp_path, fault, 5, "real"):
        assert seen["ended"] is None if fault == "kill" else seen["committed"] or "is full" in seen["ended"]["error"]


@posix
def test_all_that_a_version_needs_is_flushed_before_the_commit(office, monkeypatch):
    flushed, at_commit = set(), set()
    fsync, replace = os.fsync, os.replace

    def noting_fsync(descriptor):
        flushed.add(os.fstat(descriptor).st_ino)
        fsync(descriptor)

    def noting_replace(source, target):
        if Path(target).name == "CURRENT":
            at_commit.update(flushed)
        replace(source, target)
        flushed.discard(Path(target).parent.stat().st_ino)  # the folder has changed again

    monkeypatch.setattr(os, "fsync", noting_fsync)
    monkeypatch.setattr(os, "replace", noting_replace)
    office.drop("a", 1)
    office.refresh()
    lake = office.lake
    files = [*(lake.root / part.path for part in lake.manifest().parts), *lake.version_folder(1).iterdir()]
    files += [*lake.root.glob("views/*.duckdb"), *(lake.root / file.path for file in lake.manifest().raw_files)]
    needed = {*files, *(file.parent for file in files), lake.pointer}
    assert [path for path in needed if path.stat().st_ino not in at_commit] == []
    assert lake.root.stat().st_ino in flushed


READER = """
import json, sys, pathlib, duckdb
from karnama.data_lake.lake import Lake
lake, seen = Lake(sys.argv[1]), set()
query = '''select (select max(version) from meta.versions), (select sum(value) from core.series),
                  (select reproduced from results.replication)'''
while not pathlib.Path(sys.argv[3]).exists():
    if sys.argv[2] == "file":
        connection = duckdb.connect(lake.views_file, read_only=True)
    else:
        connection = lake.connect(only=["meta.versions", "core.series", "results.replication"])
    with connection:
        row = connection.execute(query).fetchone()
    if row not in seen:
        seen.add(row)
        print(json.dumps(row), flush=True)
"""


def test_two_readers_see_no_error_and_no_mix_through_twenty_publishes(office, tmp_path):
    states = {}
    for value in (1, 2):
        office.drop("a", value)
        office.refresh()
        states[value % 2] = office.lake.manifest().steps
    stop = tmp_path / "stop"
    commands = [[sys.executable, "-c", READER, office.lake.root, way, stop] for way in ("file", "python")]
    readers = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
    try:
        assert [json.loads(reader.stdout.readline()) for reader in readers] == [[2, 2, 2]] * 2
        for version in range(3, 23):
            with writing(office.lake):
                publish(office.lake, states[version % 2], "refresh")
    finally:
        stop.touch()
    for reader in readers:
        rows = [json.loads(line) for line in reader.communicate(timeout=60)[0].splitlines()]
        assert reader.returncode == 0
        assert len(rows) >= 3
        assert rows == [[version, 2 - version % 2, 2 - version % 2] for version, _, _ in rows]


ANALYST = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    connection.execute(line)
    print(connection.execute("select reproduced from results.replication").fetchone()[0], flush=True)
"""
FIGURE = "select reproduced from results.replication"


@contextmanager
def analyst(file, read_only=False):
    command = [sys.executable, "-c", ANALYST, file, str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def run(statement="select 1"):
            print(statement, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield run


@posix
@pytest.mark.parametrize("read_only", [True, False])
def test_an_analyst_holding_the_file_open_does_not_stop_a_refresh(office, read_only):
    office.drop("a", 1)
    office.refresh()
    with analyst(office.lake.views_file, read_only) as run:
        assert run() == 1
        office.drop("a", 2)
        assert office.refresh().published
        assert run() == 1  # the version that they opened
    assert toy.ask_file(office.lake.views_file, FIGURE) == [(2,)]
    assert office.refresh().notes == ()


@posix
@pytest.mark.parametrize("saves_first", [True, False])
def test_what_an_analyst_saves_is_neither_shown_to_others_nor_lost(office, karnama, saves_first):
    save = "create table mine as select 7; create or replace view results.replication as select 99 as reproduced"
    office.drop("a", 1)
    office.refresh()
    with analyst(office.lake.views_file) as run:
        assert run(save if saves_first else "select 1") == (99 if saves_first else 1)
        for value in (2, 3, 4):
            office.drop("a", value)
            office.refresh()
        assert run("select 1" if saves_first else save) == 99
        assert toy.ask_file(office.lake.views_file, FIGURE) == [(4,)]
    [note] = office.refresh().notes
    assert toy.ask_file(office.lake.root / note.split()[0], "from mine") == [(7,)]
    assert (karnama("gc", "--keep", 1, "--yes").status, karnama("relink").err.count(note)) == (0, 1)


@posix
def test_verify_tells_a_file_that_is_open_from_one_that_was_changed(office, karnama):
    office.drop("a", 1)
    office.refresh()
    file = office.lake.version_folder(1) / "lake.duckdb"
    with analyst(file) as run:
        run("create table mine as select 7")
        status, _, notes = karnama("verify")
        assert (status, "is open for writing" in notes, office.refresh().published) == (0, True, False)
    with analyst(file) as run:
        run("create or replace view results.replication as select 99 as reproduced")
    assert "a view in versions/1/lake.duckdb was redefined" in karnama("verify").out
    assert (karnama("relink").status, karnama("verify").status) == (0, 0)
    assert toy.ask_file(file, FIGURE) == [(1,)]


def test_a_lake_on_a_disk_without_links_keeps_what_was_saved_too(office, monkeypatch):
    def refuse(*args):
        raise OSError(errno.EPERM, "no links here")

    monkeypatch.setattr(Path, "symlink_to", refuse)
    office.drop("a", 1)
    office.refresh()
    with analyst(office.lake.views_file) as run:
        run("create table mine as select 7")
    office.drop("a", 2)
    [note] = office.refresh().notes
    assert toy.ask_file(office.lake.root / note.split()[0], "from mine") == [(7,)]
    assert toy.ask_file(office.lake.views_file, FIGURE) == [(2,)]


def test_a_step_that_outgrows_its_memory_spills_inside_the_lake(office):
    def sort(context, factor):
        with context.lake.connect(threads=1) as connection:
            connection.execute("create temp table big as select hash(range) as value from range(30_000_000)")
            spilled.extend(
                Path(path) for (path,) in connection.execute("select path from duckdb_temporary_files()").fetchall()
            )
        return toy.total(context, factor)

    spilled = []
    office.drop("a", 1)
    settings = Settings(run={"settle_seconds": 0, "duckdb_memory_gb": 0.1})
    assert not office.refresh(groups=toy.groups(run=sort), settings=settings).failures
    assert spilled and all(path.is_relative_to(office.lake.work) and not path.exists() for path in spilled)
