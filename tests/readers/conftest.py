import pytest

from karnama.readers import open_tables


@pytest.fixture
def saved(tmp_path):
    def save(data, name="table"):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@pytest.fixture
def opened(saved, tmp_path):
    """The contents of a file with these bytes. By default it has no suffix to go by."""
    return lambda data, name="table": open_tables(saved(data, name), tmp_path / "scratch", name=name)
