"""The same flow on Dask gives the same bytes as on threads."""

import os
import signal
import threading
from pathlib import Path

import pytest
import toy
from distributed import LocalCluster

from karnama.common.errors import SetupError
from karnama.data_lake.lake import Lake
from karnama.flows import graph, runners
from karnama.flows.refresh import refresh


def run(folder, name, settings, models="all"):
    config = folder / f"{name}.toml"
    config.write_text(f"[run]\nsettle_seconds = 0\n{settings}")
    refresh(str(folder / "inbox"), str(folder / name), str(config), models)
    steps = Lake(folder / name).manifest().steps
    return {(step, part.table): part.sha256 for step, state in steps.items() for part in state.good.parts}


def test_surveys_scenarios_and_draws_come_out_the_same_on_a_local_cluster(prefect_server, tmp_path):
    toy.small_inbox(tmp_path)
    few_draws = "\n[cge.bands]\ndraws = 8\n[cge.path]\nyears = 3"
    threads = run(tmp_path, "threads", "workers = 3" + few_draws, "employment,cge")
    assert {"core.lfs_panel", "results.cge", "results.employment"} <= {table for _, table in threads}
    assert run(tmp_path, "dask", 'dask = "local"' + few_draws, "employment,cge") == threads


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_worker_that_is_killed_in_a_step_changes_nothing(prefect_server, office, tmp_path, monkeypatch):
    for name, value in zip("abcd", (1, 2, 3, 4), strict=True):
        office.drop(name, value)
    monkeypatch.setattr(graph, "all_groups", lambda: toy.groups(run=toy.total_after_a_stall))
    monkeypatch.setenv("PYTHONPATH", str(Path(toy.__file__).parent))
    stalled = tmp_path / "dask" / "work" / "stalled"

    def kill_the_stalled_worker():
        if toy.wait_for(stalled.exists, True, seconds=300):
            os.kill(int(stalled.read_text()), signal.SIGKILL)

    threading.Thread(target=kill_the_stalled_worker, daemon=True).start()
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        on_dask = run(tmp_path, "dask", f'dask = "{cluster.scheduler_address}"')
    assert int(stalled.read_text()) != os.getpid()
    monkeypatch.setattr(graph, "all_groups", toy.groups)
    assert on_dask == run(tmp_path, "threads", "")


def test_a_cluster_with_no_worker_is_named_and_the_lake_is_untouched(prefect_server, office, tmp_path, monkeypatch):
    office.drop("a", 1)
    monkeypatch.setattr(graph, "all_groups", toy.groups)
    monkeypatch.setattr(runners, "SECONDS_TO_FIND_A_WORKER", 1)
    empty = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
    with empty, pytest.raises(SetupError, match=f"{empty.scheduler_address} cannot be used"):
        run(tmp_path, "lake", f'dask = "{empty.scheduler_address}"')
    assert office.lake.current_version() is None
