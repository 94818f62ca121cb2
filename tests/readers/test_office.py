"""An office's machine: its code pages, Windows' rule that an open file stays, and a package that it may lack."""

import io
import shutil
import sys
from contextlib import suppress

import file_forms as forms
import psutil
import pytest

from karnama.cli.main import main
from karnama.common.errors import DataError, SetupError
from karnama.readers import open_tables, read_grids

ROWS = [["year", "a"], ["1390", "1"]]
CONTENTS = {
    **{name: write(ROWS) for name, write in forms.FORMATS.items()},
    "unclosed": b"year,a\n" + b"1390,1\n" * 100 + b'1391,"2\n3"x\n' + b"1390,1\n" * 20_000,
    "too wide": b"year,a\n" + b"1390,1\n" * 100 + b"1," * 6000 + b"\n1390,1\n" * 20_000,
}


@pytest.mark.parametrize("pack", [forms.as_zip, forms.as_rar])
@pytest.mark.parametrize("form", CONTENTS)
def test_no_handle_outlives_its_file(saved, tmp_path, monkeypatch, pack, form):
    removed, remove = [], shutil.rmtree

    def as_on_windows(folder, **options):
        removed.append([file.path for file in psutil.Process().open_files() if file.path.startswith(str(folder))])
        remove(folder, **options)

    monkeypatch.setattr(shutil, "rmtree", as_on_windows)
    path = saved(pack({"inner.zip": forms.as_zip({"b": CONTENTS[form]}), "a": CONTENTS[form]}))
    with suppress(DataError):
        read_grids(path)
    tables = open_tables(path, tmp_path / "scratch").tables
    with suppress(DataError):
        [(table.head(1), table.read()) for table in tables]
    shutil.rmtree(tmp_path)
    assert removed == [[], []]


def test_without_unrar_only_rar_files_are_refused(opened, monkeypatch):
    monkeypatch.delitem(sys.modules, "karnama.readers.rar", raising=False)
    monkeypatch.setitem(sys.modules, "unrar.cffi", None)
    assert opened(forms.as_zip({"a": "year,a\n1390,1"})).tables
    with pytest.raises(SetupError, match="needs the package unrar2-cffi"):
        opened(forms.as_rar({"a": b"year,a\n1390,1"}))


@pytest.mark.parametrize("encoding", ["cp1256", "cp1252", "ascii"])
def test_redirected_output_is_utf8_in_any_locale(saved, monkeypatch, encoding):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(["inspect", str(saved("year,کشاورزی\n1390,1"))]) == 0
    assert main(["inspect", "نیست"]) == 2
    sys.stderr.flush()
    assert "کشاورزی" in sys.stdout.buffer.getvalue().decode() and "نیست" in sys.stderr.buffer.getvalue().decode()
