import os
import shutil
from pathlib import Path

import pytest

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
