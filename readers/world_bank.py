"""Iran's annual series from version 2 of the World Bank's Indicators API. Nothing else in Karnama reads from a network.

A reply is a page header and its rows: [{"page", "pages", "total"}, [{"date", "value"}]]. Rows is null when there are
none, and a value is null in a year without one. An error is [{"message": [...]}], and may come with status 200.
"""

import json
import math
import time
from collections.abc import Iterator
from typing import Any

import httpx

from ..common.errors import DataError, KarnamaError
from ..common.progress import Progress, silent
from .world_bank_codes import SERIES
from .years import GREGORIAN_LEAD

API = "https://api.worldbank.org/v2"
MOST_PAGES = 100
RETRY_SECONDS = (1, 4)


def fetch_series(api: str = API, progress: Progress = silent) -> dict[str, dict[int, float]]:
    """Values by series and Solar Hijri year. It raises rather than give a part of a series."""
    series = {}
    with httpx.Client(timeout=30, follow_redirects=True) as client:
        for done, (name, (code, divisor)) in enumerate(SERIES.items(), start=1):
            try:
                rows = _rows(client, f"{api.rstrip('/')}/country/IRN/indicator/{code}", code)
                series[name] = {year - GREGORIAN_LEAD: value / divisor for year, value in sorted(_values(rows))}
            except (ValueError, KeyError, TypeError, IndexError) as error:
                raise DataError(f"World Bank, {code}: the reply is not in the documented form: {error}") from None
            progress("Fetching", done, len(SERIES))
    return series


def _values(rows: list[dict[str, Any]]) -> Iterator[tuple[int, float]]:
    if len({row["date"] for row in rows}) < len(rows):
        raise ValueError("a year is repeated")
    for row in rows:
        if row["value"] not in (None, ""):
            if not math.isfinite(value := float(row["value"])):
                raise ValueError(f"the value of {row['date']} is {value}")
            yield int(row["date"]), value


def _rows(client: httpx.Client, url: str, code: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for page in range(1, MOST_PAGES + 1):
        reply = _get(client, url, page, code)
        header = reply[0]
        if "message" in header:
            said = "; ".join(f"{message['key']}: {message['value']}" for message in header["message"])
            raise DataError(f"World Bank, {code}: {' '.join(said.split())}")
        rows += reply[1] or []
        if page >= int(header["pages"]):
            if len(rows) != int(header["total"]):
                raise ValueError(f"{header['total']} rows were announced, and {len(rows)} came")
            return rows
    raise ValueError(f"it has more than {MOST_PAGES} pages")


def _get(client: httpx.Client, url: str, page: int, code: str) -> Any:
    for pause in (*RETRY_SECONDS, None):
        try:
            response = client.get(url, params={"format": "json", "per_page": 1000, "page": page})
            if response.is_success:
                return json.loads(response.content)  # from bytes, since some replies start with a byte-order mark
            fault = f"HTTP {response.status_code} {response.reason_phrase}"
            may_pass = response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            fault, may_pass = f"cannot reach {url}: {error}", isinstance(error, httpx.TransportError)
        if pause is None or not may_pass:
            raise KarnamaError(f"World Bank, {code}: {fault}")
        time.sleep(pause)
