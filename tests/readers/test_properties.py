"""Seeded random tables: every re-saved form gives the values that went in, and no row goes uncounted."""

import csv
import gzip
import random

import file_forms as forms
import pytest

from karnama.common.errors import DataError
from karnama.readers import encoding, parse_numbers, read_table, repair_keys

HEADER = ["Address", "Code", "Amount", "Weight", "Place"]
PLACES = ["کرمان", "یزد", "کهگیلویه و بویراحمد", "Qom, north", 'the "old" town', "two\nlines", "a;b"]


def survey(seed, size=40):
    """Address, Code, Amount, Weight and Place, as they should be read."""
    draw = random.Random(seed)
    return [
        (
            f"{draw.randrange(10**11):011}",
            draw.choice([None, f"{draw.randrange(10**4):04}"]) if at else "0111",
            float(draw.randrange(-(10**3), 10 ** draw.randrange(3, 12))),
            draw.randrange(10**6) / 100,
            draw.choice(PLACES),
        )
        for at in range(size)
    ]


def spelled(records, number=lambda value, places: f"{value:.{places}f}", key=str, place=str):
    body = [[key(a), key(c) if c else "", number(x, 0), number(w, 2), place(p)] for a, c, x, w, p in records]
    return [HEADER, *body]


def values_of(table):
    rows = table.read(HEADER)
    keys = [repair_keys(rows[name], width) for name, width in (("Address", 11), ("Code", 4))]
    numbers = [parse_numbers(rows[name], decimal=table.decimal) for name in ("Amount", "Weight")]
    return list(zip(*(column.to_pylist() for column in (*keys, *numbers, rows["Place"])), strict=True))


def grouped(marks):
    return lambda value, places: f"{value:,.{places}f}".translate(marks)


NUMBERS = {
    "plain": lambda value, places: f"{value:.{places}f}",
    "thousands": grouped({}),
    "decimal comma": grouped(str.maketrans(".", ",", ",")),
    "thousands points": grouped(str.maketrans(".,", ",.")),
    "thousands spaces": grouped(str.maketrans(".,", ",\u00a0")),
    "persian": grouped(forms.PERSIAN_DIGITS),
    "arabic": grouped(forms.ARABIC_DIGITS),
    "persian slash": grouped(str.maketrans(".", "/")),
    "trailing minus": lambda value, places: f"{abs(value):.{places}f}{'-' * (value < 0)}",
    "zero-padded": lambda value, places: f"{value:015.{places}f}",
    "direction marks": lambda value, places: f"\u202b\u200f{value:.{places}f}\u202c ",
}
KEYS = {
    "plain": str,
    "lost zeros": lambda key: str(int(key)),
    "floats": lambda key: f"{int(key)}.0",
    "persian": lambda key: key.translate(forms.PERSIAN_DIGITS),
    "guarded": lambda key: f'="{key}"',
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that blocks end everywhere: inside a quoted cell, a letter or a CR LF."""
    monkeypatch.setattr(encoding, "_BLOCK_BYTES", 301)
    monkeypatch.setattr(encoding, "_FIRST_BYTES", 1000)


@pytest.mark.parametrize("seed", range(150))
def test_any_mixture_of_text_forms_gives_the_same_values(opened, seed):
    draw, records = random.Random(seed), survey(seed)
    place = draw.choice([str, lambda text: text.translate(forms.ARABIC_LETTERS)])
    rows = spelled(records, draw.choice([*NUMBERS.values()]), draw.choice([*KEYS.values()]), place)
    rows[0] = [draw.choice([str.upper, str.lower, " {} ".format])(name) for name in HEADER]
    for _ in range(blanks := draw.randrange(4)):
        rows.insert(draw.randrange(len(rows)), draw.choice([[], [""] * 5]))
    titles = draw.choice([[], [["نتایج طرح هزینه و درآمد"]], [["Table 1", "", "", "", ""], ["rials, 1399"]]])
    style = {
        "delimiter": draw.choice(",;\t|"),
        "end": draw.choice(["\n", "\r\n"]),
        "quoting": draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
    try:
        code = draw.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1256"])
        data = forms.as_text(titles + rows, encoding=code, **style)
    except UnicodeEncodeError:  # cp1256 has no Persian digits
        data = forms.as_text(titles + rows, **style)

    [table] = opened(data)
    assert values_of(table) == records
    count = table.count
    assert (count.kept, count.title, count.blank, count.ragged) == (len(records), len(titles), blanks, 0)
    assert count.read == count.kept + count.reported


PACKINGS = [
    lambda data: data,
    gzip.compress,
    lambda data: forms.as_zip({"a/b/table": data}),
    lambda data: forms.as_rar({"inner": forms.as_zip({"table": data})}),
    lambda data: forms.as_zip({"inner": forms.as_rar({"table": data})}),
]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("form", forms.FORMATS)
def test_every_format_in_any_archive_gives_the_same_values_and_counts_its_rows(opened, saved, form, seed):
    draw, records = random.Random(seed), survey(seed)
    rows = spelled(records)
    for _ in range(seed):
        rows.insert(draw.randrange(1, len(rows)), [""] * 5)
    data = PACKINGS[seed](forms.FORMATS[form](rows))

    [table] = opened(data)
    assert values_of(table) == records
    assert (table.count.read, table.count.kept, table.count.reported) == (len(rows) - 1, len(records), seed)
    assert read_table(saved(data)).numbers("weight").tolist() == [record[3] for record in records]


@pytest.mark.parametrize("seed", range(30))
def test_ragged_rows_are_reported_and_the_rest_kept(opened, seed):
    draw, records = random.Random(seed), survey(seed, 80)
    rows = spelled(records)
    long, short = draw.sample(range(1, len(rows)), 2)
    rows[long].append("9")
    del rows[short][1]
    [table] = opened(forms.as_text([*rows, HEADER]))
    assert values_of(table) == [record for at, record in enumerate(records, 1) if at not in (long, short)]
    lines = sorted(forms.as_text(rows[:at]).count(b"\n") + 1 for at in (long, short))
    assert (table.count.read, table.count.title, table.count.ragged_rows) == (81, 1, lines)
    assert table.count.read == table.count.kept + table.count.reported


def test_deleted_dbf_records_are_reported(opened):
    records = survey(0)
    [table] = opened(forms.as_dbf(spelled(records), deleted={0, 39}))
    assert values_of(table) == records[1:39]
    assert (table.count.read, table.count.describe()) == (40, "2 marked as deleted")


WHOLE = {
    **{name: write for name, write in forms.FORMATS.items() if name != "csv"},
    "zip": lambda rows: forms.as_zip({"table.csv": forms.as_text(rows)}),
    "rar": lambda rows: forms.as_rar({"table.csv": forms.as_text(rows)}),
    "gz": lambda rows: gzip.compress(forms.as_text(rows)),
}


@pytest.mark.parametrize("form", WHOLE)
def test_a_file_cut_anywhere_is_refused_or_loses_nothing(opened, form):
    draw, records = random.Random(1), survey(1)
    data = WHOLE[form](spelled(records))
    for cut in draw.sample(range(100, len(data)), 25):
        try:
            tables = [values_of(table) for table in opened(data[:cut], f"cut.{form}")]
        except DataError as error:
            assert str(error).startswith(f"cut.{form}: ")
        else:
            assert tables == [records], cut


@pytest.mark.parametrize("form", ["zip", "rar", "gz", "xlsx"])
def test_a_changed_byte_in_an_archive_is_refused_or_changes_nothing(opened, form):
    draw, records = random.Random(2), survey(2)
    data = WHOLE[form](spelled(records))
    for at in draw.sample(range(10, len(data)), 40):
        damaged = data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]
        try:
            tables = [values_of(table) for table in opened(damaged, f"bad.{form}")]
        except DataError as error:
            assert str(error).startswith(f"bad.{form}: ")
        else:
            assert tables == [records], at
