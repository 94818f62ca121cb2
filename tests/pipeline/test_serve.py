"""`karnama serve` with a real server and worker, and the deployments of prefect.yaml."""

import os
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import closing, contextmanager

import httpx
import psutil
import pytest
import toy

from karnama.cli.main import main
from karnama.data_lake.lake import Lake

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@contextmanager
def serving(folder, *options, **environment):
    """Ends with Ctrl-C, which must leave no process behind."""
    folder.joinpath("inbox", "macro").mkdir(parents=True, exist_ok=True)
    inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    environment = inherited | {"PREFECT_HOME": str(folder / "home"), "PREFECT_WORKER_QUERY_SECONDS": "1"} | environment
    log = folder / "log.txt"
    with log.open("w") as file:
        command = [sys.executable, "-m", "karnama.cli", "serve", *options]
        process = subprocess.Popen(command, cwd=folder, env=environment, stderr=file)
    try:
        toy.wait_for(lambda: "Ctrl-C stops" in log.read_text() or process.poll() is not None, True, seconds=400)
        assert "Ctrl-C stops" in log.read_text()
        yield
        family = psutil.Process(process.pid).children(recursive=True)
    finally:
        process.send_signal(signal.SIGINT)
        process.wait(120)
        print(log.read_text())
    assert (process.returncode, psutil.wait_procs(family, timeout=10)[1]) == (0, [])


def ask(api, path, body=None):
    """A server whose SQLite database is busy answers 503, and Prefect's own client tries again too."""
    for _ in range(60):
        response = api.get(path) if body is None else api.post(path, json=body)
        if response.status_code != 503:
            break
        time.sleep(1)
    assert response.is_success, response.text
    return response.json()


def trigger(api, deployment, **parameters):
    """The run's last state, and its artifacts by key."""
    run = ask(api, f"/deployments/{deployment['id']}/create_flow_run", {"parameters": parameters})

    def state():
        return ask(api, f"/flow_runs/{run['id']}")["state"]

    toy.wait_for(lambda: state()["type"] in ("COMPLETED", "FAILED", "CRASHED"), True, seconds=400)
    found = ask(api, "/artifacts/filter", {"artifacts": {"flow_run_id": {"any_": [run["id"]]}}})
    return state(), {artifact["key"]: artifact["data"] for artifact in found}


def deployments(api):
    return {deployment["name"]: deployment for deployment in ask(api, "/deployments/filter", {})}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@posix
def test_a_triggered_run_reaches_the_lake_and_the_api(tmp_path):
    port = free_port()
    api = httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60)
    with serving(tmp_path, "--port", str(port), "--lake", "abandoned"):
        cut_short = ask(api, f"/deployments/{deployments(api)['scheduled-refresh']['id']}/create_flow_run", {})
        running = toy.wait_for(lambda: ask(api, f"/flow_runs/{cut_short['id']}")["state_type"], "RUNNING", seconds=400)
        assert running == "RUNNING"
    # That run held the deployment's one slot when its server stopped, and must not keep the next from starting.
    with closing(api), serving(tmp_path, "--port", str(port)):
        assert ask(api, f"/flow_runs/{cut_short['id']}")["state_type"] == "CRASHED"
        found = deployments(api)
        assert set(found) == {"scheduled-refresh", "models-only", "what-if"}
        assert [each["schedule"]["timezone"] for each in found["scheduled-refresh"]["schedules"]] == ["Asia/Tehran"]

        (tmp_path / "inbox" / "macro" / "prices.csv").write_text("series,year,value\ncpi,1390,100\ncpi,1391,130\n")
        (tmp_path / "inbox" / "heis").mkdir()
        (tmp_path / "inbox" / "heis" / "1390.zip").write_bytes(b"PK\x03\x04 cut short")
        state, artifacts = trigger(api, found["scheduled-refresh"], models="none")
        assert (state["type"], "heis/1390.zip" in state["message"]) == ("FAILED", True)
        assert "Published version 1" in artifacts["karnama-summary"]
        assert "heis/1390.zip" in artifacts["karnama-failed-checks"]
        assert list(Lake(tmp_path / "lake").snapshot(1).read("core.series")["value"]) == [100, 130]

        assert "skilled_pct" in found["what-if"]["parameter_openapi_schema"]["properties"]
        state, artifacts = trigger(api, found["what-if"], skilled_pct=-5)
        assert (state["type"], "welfare" in artifacts["karnama-what-if"]) == ("COMPLETED", True)
        assert Lake(tmp_path / "lake").versions() == [1]

        # A command beside it starts no server of its own.
        (tmp_path / "inbox" / "heis" / "1390.zip").unlink()
        (tmp_path / "inbox" / "macro" / "prices.csv").write_text("series,year,value\ncpi,1390,100\ncpi,1391,131\n")
        command = [sys.executable, "-m", "karnama.cli", "refresh", "--models", "none"]
        inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
        said = subprocess.run(command, cwd=tmp_path, env=inherited, capture_output=True, text=True, check=True).stderr
        assert "temporary" not in said
        summaries = ask(api, "/artifacts/filter", {"artifacts": {"key": {"any_": ["karnama-summary"]}}})
        assert any("Published version 2" in artifact["data"] for artifact in summaries)


@posix
def test_a_server_that_the_user_has_is_used_and_left_running(prefect_server, tmp_path):
    name = f"office-{uuid.uuid4().hex[:6]}"
    with httpx.Client(base_url=prefect_server, trust_env=False, timeout=60) as api:
        with serving(tmp_path, "--name", name, "--cron", "5 4 1 1 *", PREFECT_API_URL=prefect_server):
            refresh = deployments(api)[f"{name}-scheduled-refresh"]
            assert (refresh["paused"], refresh["schedules"][0]["schedule"]["cron"]) == (False, "5 4 1 1 *")
            assert refresh["parameters"]["lake"] == str(tmp_path.resolve() / "lake")
        assert deployments(api)[f"{name}-scheduled-refresh"]["paused"]


def test_a_wrong_call_starts_nothing(office, capsys, monkeypatch):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    monkeypatch.setattr("karnama.cli.serving._child", None)
    monkeypatch.setattr(signal, "signal", lambda *args: None)

    def serve(*options):
        with temporary_settings(restore_defaults={PREFECT_API_URL}):
            return main(["serve", "--inbox", str(office.inbox), *options]), capsys.readouterr().err

    status, err = serve("--host", "0.0.0.0")
    assert (status, "PREFECT_SERVER_API_AUTH_STRING" in err) == (2, True)
    status, err = serve("--cron", "nightly")
    assert (status, "no cron schedule" in err) == (2, True)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, err = serve("--port", str(taken.getsockname()[1]))
    assert (status, "choose another --port" in err) == (1, True)


@posix
def test_ctrl_c_ends_a_refresh_and_its_temporary_server(office, tmp_path):
    inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    command = [sys.executable, "-m", "karnama.cli", "refresh"]
    options = {"cwd": tmp_path, "env": inherited | {"PREFECT_HOME": str(tmp_path / "home")}, "text": True}
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True, **options) as process:
        assert any(line.startswith("matrix-printed: done") for line in process.stderr)
        family = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        said = process.stderr.read()
    assert (process.returncode, "stopped" in said, "Traceback" in said) == (130, True, False)
    assert family and not psutil.wait_procs(family, timeout=10)[1]
    assert toy.statuses(office.refresh(groups=None, models="none"))["matrix-printed"] == "reused"
