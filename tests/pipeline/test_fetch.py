"""`karnama fetch` against a mock that follows the World Bank's documentation. It has never met the real API."""

from urllib.parse import parse_qs, urlsplit

import pytest
from mock_server import mock_server

from karnama.cli.main import main
from karnama.readers import world_bank

YEARS = range(2020, 1990, -1)  # newest first, as the API sends them
PER_PAGE = 12


def value(code, year):
    if year == 2020 or (code.startswith("SL.") and year == 2000):
        return None
    return 10 + year % 3 if code.startswith("SL.") else (year - 1900) * (1 if code.startswith("FP.") else 1e12)


def documented(path):
    url = urlsplit(path)
    code, page = url.path.rpartition("/")[2], int(parse_qs(url.query)["page"][0])
    if code == "NV.IND.MANF.CN":
        return 200, [{"page": 0, "pages": 0, "per_page": 0, "total": 0}, None]
    rows = [{"date": str(year), "value": value(code, year)} for year in YEARS[(page - 1) * PER_PAGE : page * PER_PAGE]]
    return 200, [{"page": page, "pages": 3, "per_page": str(PER_PAGE), "total": len(YEARS)}, rows]


@pytest.fixture
def fetch(office, capsys, monkeypatch):
    monkeypatch.setattr(world_bank, "RETRY_SECONDS", (0, 0))

    def run(answer):
        with mock_server(answer) as (url, _):
            return main(["fetch", "--inbox", str(office.inbox), "--api-url", url]), capsys.readouterr().err

    return run


def test_every_page_reaches_the_lake_and_a_null_is_no_value(office, fetch):
    outage = [(502, b"Bad gateway")]
    status, err = fetch(lambda path: outage.pop() if outage else documented(path))
    assert (status, "no value for va_nominal.wdi_manufacturing" in err) == (0, True)
    assert not office.refresh(groups=None, models="none").failures
    found = {(series, year): v for series, year, v in office.rows("select series, year, value from core.series")}
    assert [year for series, year in sorted(found) if series == "gdp_real"] == list(range(1370, 1399))
    assert (found["gdp_real", 1380], found["cpi_gregorian", 1380], found["unemployment_pct", 1380]) == (
        101_000,
        101,
        10,
    )
    assert ("unemployment_pct", 1379) not in found


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((200, [{"message": [{"id": "120", "key": "Invalid value", "value": "Not valid"}]}]), "Invalid value"),
        ((503, b""), "HTTP 503"),
        ((200, b"<html>"), "not in the documented form"),
        ((200, [{"page": 1, "pages": 1, "total": 2}, [{"date": "2000", "value": 1}]]), "2 rows were announced"),
    ],
)
def test_a_fault_names_the_series_and_leaves_the_last_file(office, fetch, reply, message):
    fetch(documented)
    file = office.inbox / "macro" / "world_bank.csv"
    before = file.read_bytes()
    status, err = fetch(lambda path: reply if "FP.CPI.TOTL" in path else documented(path))
    assert (status, "FP.CPI.TOTL" in err, message in err, file.read_bytes()) == (1, True, True, before)
