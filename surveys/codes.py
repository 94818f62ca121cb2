"""Answer codes as the layouts write them, and the YAML files that hold them."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import yaml

from ..readers.text import unguarded

DATA = Path(__file__).parent / "data"
_WHOLE = re.compile(r"(-?\d{1,40})(?:[.,٫]0+)?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,٬، ]\d{3}|\.(?!000$)\d{3})+", re.ASCII)  # 4.000 is 4, not 4000
_RANGE = re.compile(r"(\d{1,4})-(\d{1,4})", re.ASCII)


class Loader(yaml.SafeLoader):
    """Leaves scalars as text, where YAML would read the code 010 as eight and the answer `no` as false."""

    yaml_implicit_resolvers: ClassVar[dict[str, list[Any]]] = {  # pyright: ignore[reportIncompatibleVariableOverride]
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


def unwrapped(text: str) -> str:
    """A code without what a spreadsheet adds: `01` for `="01"`, `4` for `4.0`, `4521` for `4,521`. In upper case."""
    text = unguarded(text)
    if _GROUPED.fullmatch(text):
        return re.sub(r"\D", "", text)
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text.upper()


def plain(text: str) -> str:
    """The form in which two codes are compared, which also ignores leading zeros."""
    text = unwrapped(text)
    return str(int(text)) if _WHOLE.fullmatch(text) else text


def expand(codes: Iterable[str]) -> list[str]:
    """Each code in its plain form, with 1-3 written out as 1, 2, 3."""
    found = []
    for code in codes:
        ends = _RANGE.fullmatch(code.strip())
        found += map(str, range(int(ends[1]), int(ends[2]) + 1)) if ends else [plain(code.strip())]
    return found


def meanings(codes_by_value: dict[str, list[str]]) -> dict[str, str]:
    return {code: value for value, codes in codes_by_value.items() for code in expand(codes)}


@cache
def code_lists() -> dict[str, dict[str, dict[str, list[str]]]]:
    """By field and name, the codes of each harmonised value."""
    return yaml.load((DATA / "codes.yaml").read_bytes(), Loader)


@cache
def values_of(field: str) -> tuple[str, ...]:
    """What the answers in `field` are harmonised to."""
    values = (value for named in code_lists()[field].values() for value in named if value != "unknown")
    return tuple(dict.fromkeys(values))


@cache
def sections(revision: int) -> dict[int, str]:
    """The group of each ISIC division."""
    groups = yaml.load((DATA / "industries.yaml").read_bytes(), Loader)
    return {int(code): name for name, divisions in groups.items() for code in expand(divisions[str(revision)])}
