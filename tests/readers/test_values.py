import pytest

from karnama.common.errors import DataError
from karnama.readers import parse_numbers, parse_periods, parse_years, repair_keys


@pytest.mark.parametrize(
    ("cells", "options", "numbers"),
    [
        (["1,234", "1,234,567"], {}, [1234, 1234567]),
        (["1,234", "0,5"], {}, [1.234, 0.5]),
        (["1.234", "1.234.567"], {}, [1234, 1234567]),
        (["1.234", "7"], {}, [1.234, 7]),
        (["1.234", "7"], {"decimal": "comma"}, [1234, 7]),
        (["624,000", "1,234"], {"whole": True}, [624000, 1234]),
        (["500-", "(20)", "\u22123", "۱۲/۵", "12.5%", "1.5E+3"], {}, [-500, -20, -3, 12.5, 12.5, 1500]),
        (["&&", "inf", "nan", "1-2", "12,34,5", "1390/1391", None, "3"], {}, [None] * 7 + [3]),
        (["0024190000+", "5-", "+5-"], {}, [24190000, -5, None]),
        (["1.5", "2.5", "3,5"], {}, [1.5, 2.5, None]),
    ],
)
def test_numbers(cells, options, numbers):
    assert parse_numbers(cells, **options).to_pylist() == numbers


@pytest.mark.parametrize(("cells", "decimal"), [(["1,234"], "usual"), (["1.234"], "unknown")])
def test_a_separator_without_evidence_is_refused(cells, decimal):
    with pytest.raises(DataError, match=r"^f: weight: '1.234' is ambiguous"):
        parse_numbers(cells, where="f: weight", decimal=decimal)


def test_keys_are_repaired_and_codes_left_alone():
    cells = ["12", "12.0", "12,00", "'0012", "1,012", "1.012E+03", "X000", "31C", None]
    assert repair_keys(cells, 4).to_pylist() == ["0012"] * 4 + ["1012"] * 2 + ["X000", "31C", None]


@pytest.mark.parametrize("key", ["1.00E+10", "1,00E+10", "1E+10", "2.00104e+10", "1.23456789012345678E+17"])
def test_a_rounded_key_is_refused(key):
    with pytest.raises(DataError, match=r"^f: Address: .* a spreadsheet turned into a rounded number"):
        repair_keys(["20010393414", key], 11, where="f: Address")


@pytest.mark.parametrize(
    ("cells", "years"),
    [
        (["98", "99", "00", "1", "02"], [1398, 1399, 1400, 1401, 1402]),
        (["1380", "۱۳۸۰", "2001", "1380.0", "1,380", "2001/02", "2001 [YR2001]", "1.380E+03"], [1380] * 8),
        (["2001-12-31", "2002-12-31"], [1380, 1381]),
        (["138", "1700", "1380.5", "2001Q1", "1.38E+03", None], [None] * 6),
        ([str(year) for year in range(100)], [None] * 100),
    ],
)
def test_years(cells, years):
    assert parse_years(cells) == years


def test_quarters():
    cells = ["2001Q3", "2001-q3", "Q3 2001", "2001-07-01", "2001-10-01", "پاييز 1380"]
    assert [str(period) for period in parse_periods(cells)] == ["2001Q3"] * 4 + ["2001Q4", "1380Q3"]
