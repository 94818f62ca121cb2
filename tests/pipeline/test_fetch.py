"""`karnama fetch` against a mock that follows the World Bank's documentation. It has never met the real API."""

import os
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from mock_server import mock_server

from karnama.cli.main import main
from karnama.common.proxies import settle_proxies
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
    assert found["cpi", 1380] == pytest.approx((286 * 101 + 79 * 102) / 365)
    calendars = dict(office.rows("select distinct series, calendar from core.series"))
    assert [calendars[name] for name in ("gdp_real", "cpi", "cpi_gregorian")] == [
        "solar_hijri",
        "converted",
        "gregorian",
    ]


@pytest.mark.parametrize(
    ("reply", "message", "expected"),
    [
        ((200, [{"message": [{"id": "175", "key": "Invalid format", "value": "Archived"}]}]), "Archived", 0),
        ((404, b""), "HTTP 404", 0),
        ((200, [{"page": 0, "pages": 0, "total": 0}, None]), "the reply is empty", 0),
        ((200, [{"page": 1, "pages": 1, "total": 1}, [{"date": "2000", "value": None}]]), "the reply is empty", 0),
        ((503, b""), "HTTP 503", 1),
        ((200, b"<html>"), "not in the documented form", 1),
        ((200, [{"page": 1, "pages": 1, "total": 2}, [{"date": "2000", "value": 1}]]), "2 rows were announced", 1),
    ],
)
def test_a_series_that_does_not_come_keeps_its_values_and_stops_no_other(office, fetch, reply, message, expected):
    file = office.inbox / "macro" / "world_bank.csv"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("series,year,value\ncpi,1380,7.5\ngdp_real,1380,1\n")
    status, err = fetch(lambda path: reply if "FP.CPI.TOTL" in path else documented(path))
    assert (status, "FP.CPI.TOTL" in err, message in err) == (expected, True, True)
    assert {"cpi,1380,7.5", "gdp_real,1380,101000", "unemployment_pct,1380,10"} <= set(file.read_text().split())


def test_when_nothing_comes_the_inbox_is_left_alone(office, fetch):
    status, err = fetch(lambda path: (503, b""))
    assert (status, "HTTP 503" in err, (office.inbox / "macro" / "world_bank.csv").exists()) == (1, True, False)


@pytest.fixture
def proxied(monkeypatch):
    """Sets one proxy variable, as if the command had started with it."""

    def use(name, url):
        others = {key: text for key, text in os.environ.items() if not key.lower().endswith("_proxy")}
        monkeypatch.setattr(os, "environ", others | {name: url})
        settle_proxies()

    return use


def test_fetch_goes_through_an_http_proxy(office, proxied):
    with mock_server(documented) as (proxy, requests):
        proxied("HTTP_PROXY", proxy)
        assert main(["fetch", "--inbox", str(office.inbox), "--api-url", "http://bank.invalid/v2"]) == 0
    assert requests[0][0].startswith("http://bank.invalid/v2/country/IRN/")


@pytest.mark.parametrize("scheme", ["socks5", "socks5h", "socks"])
def test_fetch_goes_through_a_socks_proxy(office, proxied, scheme):
    with mock_server(documented, socks=True) as (proxy, requests):
        proxied("ALL_PROXY", proxy.replace("http", scheme))
        assert main(["fetch", "--inbox", str(office.inbox), "--api-url", "http://bank.invalid/v2"]) == 0
    assert requests[0] == ("SOCKS", "bank.invalid")


@pytest.mark.parametrize("setting", ["HTTP_PROXY=http", "all_proxy=socks5", "ALL_PROXY=socks", "ALL_PROXY=socks4"])
def test_loopback_goes_round_every_proxy(proxied, setting):
    name, scheme = setting.split("=")
    with mock_server(socks="socks" in scheme) as (proxy, relayed), mock_server() as (own, _):
        proxied(name, proxy.replace("http", scheme))
        assert httpx.get(own).is_success and httpx.get(own.replace("127.0.0.1", "localhost")).is_success
    assert not relayed


def test_fetch_does_not_go_round_a_proxy_that_it_cannot_use(proxied, fetch):
    with mock_server() as (proxy, _):
        proxied("ALL_PROXY", proxy.replace("http", "socks4"))
        status, err = fetch(documented)
    assert (status, "ALL_PROXY names a socks4 proxy" in err) == (1, True)
