"""Iran's annual series from version 2 of the World Bank's Indicators API. Nothing else in Karnama reads from a network.

A reply is a page header and its rows: [{"page", "pages", "total"}, [{"date", "value"}]]. Rows is null when there are
none, and a value is null in a year without one. An error is [{"message": [...]}], and may come with status 200.
"""

import json
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import httpx
from socksio import SOCKSError

from ..common.errors import DataError, KarnamaError, SetupError
from ..common.progress import Progress, silent
from ..common.proxies import unusable_proxy
from .world_bank_codes import SERIES
from .years import GREGORIAN_LEAD

API = "https://api.worldbank.org/v2"
MOST_PAGES = 100
RETRY_SECONDS = (1, 4)
TIMEOUT = httpx.Timeout(120, connect=20)  # the service can take 45 s over one reply
_MOST_UNANSWERED = 2


class Withdrawn(DataError):
    """The service answers that it has no such indicator."""


class _Unreachable(KarnamaError):
    """No answer came, so none is likely for the next indicator."""


@dataclass
class Fetched:
    series: dict[str, dict[int, float]] = field(default_factory=dict)  # whole and not empty, by Solar Hijri year
    faults: dict[str, KarnamaError] = field(default_factory=dict)  # why each of the others is missing


def fetch_series(api: str = API, progress: Progress = silent) -> Fetched:
    if why := unusable_proxy():
        raise SetupError(why)
    fetched, unanswered = Fetched(), 0
    try:
        client = httpx.Client(timeout=TIMEOUT, follow_redirects=True)
    except (httpx.InvalidURL, ValueError) as error:
        raise SetupError(f"a proxy setting (HTTPS_PROXY, ALL_PROXY or NO_PROXY) is malformed: {error}") from None
    with client:
        for done, (name, (code, divisor)) in enumerate(SERIES.items(), start=1):
            try:
                if unanswered == _MOST_UNANSWERED:
                    raise KarnamaError(f"World Bank, {code}: not asked for, since the service does not answer")
                fetched.series[name], unanswered = _series(client, api, code, divisor), 0
            except KarnamaError as error:
                fetched.faults[name] = error
                unanswered += isinstance(error, _Unreachable)
            progress("Fetching", done, len(SERIES))
    return fetched


def _series(client: httpx.Client, api: str, code: str, divisor: float) -> dict[int, float]:
    try:
        rows = _rows(client, f"{api.rstrip('/')}/country/IRN/indicator/{code}", code)
        values = {year - GREGORIAN_LEAD: value / divisor for year, value in sorted(_values(rows))}
    except (ValueError, KeyError, TypeError, IndexError) as error:
        raise DataError(f"World Bank, {code}: the reply is not in the documented form: {error}") from None
    if not values:
        raise Withdrawn(f"World Bank, {code}: the reply is empty")
    return values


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
            raise Withdrawn(f"World Bank, {code}: {' '.join(said.split())}")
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
            kind = Withdrawn if response.status_code in (400, 404, 410) else KarnamaError
            may_pass = response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS
        except (httpx.HTTPError, httpx.InvalidURL, SOCKSError) as error:
            kind = _Unreachable
            fault, may_pass = f"cannot reach {url}: {error}", isinstance(error, httpx.TransportError)
        if pause is None or not may_pass:
            raise kind(f"World Bank, {code}: {fault}")
        time.sleep(pause)
