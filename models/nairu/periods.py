"""Years and quarters, counted as whole numbers: a year is itself, a quarter is 4 × year + quarter − 1."""

import re
import unicodedata

_PERIOD = re.compile(r"(?P<year>\d{4})(?:\.0*|[\s:_/-]*Q(?P<quarter>[1-4]))?|Q(?P<q>[1-4])[\s:_/-]*(?P<y>\d{4})")


def parse_period(given: object) -> tuple[int, int] | None:
    """The period's number, and how many such periods make a year. None if `given` is neither year nor quarter."""
    text = "".join(str(unicodedata.decimal(char, char)) for char in str(given).strip().upper())
    if not (match := _PERIOD.fullmatch(text)):
        return None
    year, quarter = int(match["year"] or match["y"]), match["quarter"] or match["q"]
    return (4 * year + int(quarter) - 1, 4) if quarter else (year, 1)


def period_label(number: int, per_year: int) -> int | str:
    return number if per_year == 1 else f"{number // 4}Q{number % 4 + 1}"
