"""The names of the codes in the survey tables, in English and Persian."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

_DATA = Path(__file__).parent / "data"
_SAME_CODES = {"activity_reported": "activity", "second_job_status": "job_status", "heating_fuel": "cooking_fuel"}


class Label(NamedTuple):
    en: str
    fa: str


@cache
def labels() -> dict[str, dict[str, Label]]:
    """By column, and by code as SQL casts it to text."""
    found = _read("labels")
    return found | {column: found[other] for column, other in _SAME_CODES.items()}


@cache
def classifications() -> dict[str, dict[str, Label]]:
    """By scheme, and by the digits that a full code begins with."""
    return _read("classifications")


def _read(name: str) -> dict[str, dict[str, Label]]:
    lists = tomllib.loads((_DATA / f"{name}.toml").read_text(encoding="utf-8"))
    return {key: {code: Label(*names) for code, names in codes.items()} for key, codes in lists.items()}
