"""Kills, full disks, and people reading the lake while it changes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import toy

from karnama.data_lake.publish import publish, writing

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")
OLD, NEW = [1, 1], [30, 30]


def cut_short(folder, fault, count):
    command = [sys.executable, Path(__file__).with_name("cut_short.py"), folder, fault, str(count)]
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
        expected = (0, 0) if seen["committed"] else (seen["finished"], 3 - seen["finished"])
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
if sys.argv[2] == "False":
    connection.execute("create table mine as select 1")
for _ in sys.stdin:
    print(connection.execute("select reproduced from results.replication").fetchone()[0], flush=True)
"""


@posix
@pytest.mark.parametrize("read_only", [True, False])
def test_an_analyst_holding_the_file_open_does_not_stop_a_refresh(office, read_only):
    office.drop("a", 1)
    office.refresh()
    command = [sys.executable, "-c", ANALYST, office.lake.views_file, str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as analyst:

        def ask():
            print(file=analyst.stdin, flush=True)
            return float(analyst.stdout.readline())

        assert ask() == 1
        office.drop("a", 2)
        assert office.refresh().published
        assert ask() == 1  # the version that they opened
    assert toy.ask_file(office.lake.views_file, "select reproduced from results.replication") == [(2,)]
