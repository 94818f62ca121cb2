import gzip
import io
import struct
import tarfile

import openpyxl
import pytest
from file_forms import as_rar, as_zip

from karnama.common.errors import DataError
from karnama.readers import limits, open_tables

TABLE = b"a,b\n1,2\n"


def as_tar(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return file.getvalue()


def with_zip_field(data, offset, layout, value):
    """Change a field of the first member's entry in the directory."""
    changed = bytearray(data)
    struct.pack_into(layout, changed, data.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def test_strays_in_an_archive_are_noted(opened):
    members = {"x/U90P1.csv": TABLE, "~$U90P1.xlsx": b"x", "form.pdf": b"%PDF-1", "guide": b"%PDF-1", "90.ldb": b"x"}
    contents = opened(as_zip(members), "90.rar")
    assert [(table.name, table.origin) for table in contents] == [("U90P1", "90.rar: x/U90P1.csv")]
    assert [note.split(": ")[1] for note in contents.notes] == ["90.ldb", "form.pdf", "guide", "~$U90P1.xlsx"]


def test_a_member_named_as_data_is_never_taken_for_a_stray(opened):
    with pytest.raises(DataError, match=r"R90P1\.xls: is a web page"):
        opened(as_zip({"U90P1.csv": TABLE, "R90P1.xls": b"<html><table>"}))


def test_a_folder_is_searched_with_its_archives(tmp_path):
    (tmp_path / "90" / "rural").mkdir(parents=True)
    (tmp_path / "90" / "U.csv").write_bytes(TABLE)
    (tmp_path / "90" / "rural" / "all.tgz").write_bytes(gzip.compress(as_tar({"R.csv": TABLE})))
    contents = open_tables(tmp_path / "90", tmp_path / "scratch")
    assert {table.name: table.read().to_pylist() for table in contents} == {n: [{"a": "1", "b": "2"}] for n in "RU"}


@pytest.mark.parametrize("pack", [as_zip, as_rar, as_tar])
def test_nothing_is_written_outside_scratch(tmp_path, monkeypatch, pack):
    work = tmp_path / "deep" / "work"
    work.mkdir(parents=True)
    monkeypatch.chdir(work)
    names = ["../up.zip", "../../top.zip", f"{tmp_path}/absolute.zip", "..\\back.zip", "$(touch x); -- '.zip"]
    (work / "in").write_bytes(pack(dict.fromkeys(names, as_zip({"t.csv": TABLE}))))
    assert [len(table.read()) for table in open_tables(work / "in", work / "scratch")] == [1] * 5
    assert [path for path in tmp_path.rglob("*") if path.is_file() and path.parent != work / "scratch"] == [work / "in"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_zip_field(as_zip({"t.csv": TABLE}), 8, "<H", 1), "protected by a password"),
        (as_rar({"t.csv": TABLE}, flags=4), "protected by a password"),
        (as_rar({"t.csv": TABLE}, flags=2), "one part of a split archive"),
        (with_zip_field(as_zip({"t.csv": TABLE}), 10, "<H", 9), "packed by a method that cannot be read"),
        (as_zip({"t.csv": TABLE})[:-30], "damaged or cut short"),
        (as_rar({"t.csv": TABLE})[:-10], "damaged or cut short"),
        (with_zip_field(as_zip({"t.csv": TABLE}), 24, "<I", 4 * 10**9), "limit of 200 times its size"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip archive; pack it as ZIP"),
        (bytes(5000), "not in a format that can be read"),
        (b"," * 6000 + b"a\n", "6,001 columns, more than the limit of 5,000"),
        (b"a" * (limits.LINE_BYTES * 3), "line longer than the limit"),
        (b'a,b\n1,"2\n3,4\n5,"6\n7,8\n', "row 2: a quotation mark opens a cell and is never closed"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_is_named(opened, data, message):
    with pytest.raises(DataError, match=f"^table: .*{message}"):
        [table.read() for table in opened(data)]


def test_nesting_has_a_limit(opened):
    data = TABLE
    for _ in range(limits.NESTING):
        data = as_zip({"inner": data})
    assert len(opened(data).tables) == 1
    with pytest.raises(DataError, match="limit of 5 deep"):
        opened(as_zip({"inner": data}))


@pytest.mark.parametrize("pack", [as_zip, as_rar, as_tar, lambda members: gzip.compress(members["a"] * 3)])
def test_nested_archives_share_one_allowance(opened, monkeypatch, pack):
    inner = pack({"a": TABLE * 5000, "b": TABLE * 5000, "c": TABLE * 5000})
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * len(inner) + 200_000)
    assert opened(as_zip({"one": inner})).tables
    with pytest.raises(DataError, match="unpacks to more than the limit"):
        opened(as_zip({"one": inner, "two": inner}))


def test_the_number_of_members_has_a_limit(opened, monkeypatch):
    monkeypatch.setattr(limits, "MEMBERS", 3)
    with pytest.raises(DataError, match="more than the limit of 3 files"):
        opened(as_zip(dict.fromkeys("abcd", TABLE)))


def test_a_cell_in_a_sheets_far_corner_is_refused_but_formatting_there_is_not(opened):
    def workbook(**corner):
        book, file = openpyxl.Workbook(), io.BytesIO()
        book.active.append(["a", "b"])
        book.active.append([1, 2])
        book.active.cell(1_000_000, 4000, **corner).number_format = "0.0"
        book.save(file)
        return file.getvalue()

    assert len(opened(workbook()).tables[0].read()) == 1
    with pytest.raises(DataError, match="spans more than the limit"):
        opened(workbook(value=1)).tables[0].read()
