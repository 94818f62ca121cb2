import atexit
import os
import shutil
import tempfile
from collections import namedtuple
from pathlib import Path

import pytest

import karnama  # noqa: F401 (it switches telemetry off before any test imports Prefect)

# Tests must never reach the user's own Prefect server, profiles or database.
for name in ("PREFECT_API_URL", "PREFECT_PROFILE", "PREFECT_PROFILES_PATH"):
    os.environ.pop(name, None)
os.environ["PREFECT_HOME"] = tempfile.mkdtemp(prefix="karnama-prefect-")
atexit.register(shutil.rmtree, os.environ["PREFECT_HOME"], ignore_errors=True)

SHARED = Path(os.environ.get("KARNAMA_TEST_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")


def _lacking(reason):
    """CI must run everything, so there a missing tool or file is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared_data():
    """The real surveys, reference series and published test cases, which the repository may not ship."""
    if not SHARED.is_dir():
        _lacking("needs the real data: set KARNAMA_TEST_DATA, or put it in ../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def mdbtools():
    if not shutil.which("mdb-export"):
        _lacking("needs mdbtools, to read Access files")


@pytest.fixture(scope="session")
def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser") or _lacking("needs Chromium")


@pytest.fixture(scope="session")
def real_lake(shared_data, mdbtools, tmp_path_factory):
    """A Snapshot of the whole real inbox, refreshed once, models apart.

    KARNAMA_TEST_LAKE names a lake to keep between test runs; its unchanged steps are not repeated.
    """
    from filelock import FileLock

    from karnama.data_lake.lake import Lake
    from karnama.flows.local import refresh_locally

    base = tmp_path_factory.getbasetemp()
    shared_by_workers = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    lake = Path(os.environ.get("KARNAMA_TEST_LAKE") or shared_by_workers / "real-lake")
    with FileLock(f"{lake}.lock"):
        outcome = refresh_locally(shared_data / "inbox", lake, models="none")
    assert not outcome.failures
    return Lake(lake).snapshot()


@pytest.fixture
def office(tmp_path):
    """An empty inbox and lake for the toy pipeline."""
    from toy import Office

    return Office(tmp_path)


@pytest.fixture(name="karnama")
def command_line(office, capsys):
    """Run a command on the toy office's lake."""
    from karnama.cli.main import main

    def run(*words):
        status = main([*map(str, words), "--lake", str(office.lake.root)])
        return namedtuple("Ended", "status out err")(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def prefect_server():
    """One real Prefect server for the whole run, for flows in this process and for `karnama` as a subprocess."""
    from prefect.settings import PREFECT_API_URL
    from prefect.testing.utilities import prefect_test_harness

    with prefect_test_harness(server_startup_timeout=300):
        yield PREFECT_API_URL.value()
