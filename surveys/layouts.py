"""Each survey year's layout: the entries that ship with Karnama, and over them the user's own."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from ..common.errors import UsageError
from ..common.findings import Finding, note, warning
from ..common.phrases import Phrase
from ..common.settings import describe_invalid
from .codes import DATA, Loader, code_lists, meanings, values_of
from .inferred import INFERRED
from .schema import Layout, title

SURVEYS = ("heis", "lfs", "census")
_YEARS = re.compile(r"(1[34]\d\d)(?:-(1[34]\d\d))?")
_MET = {
    "all": Phrase("has been run on a real national file"),
    "all_but_spending": Phrase("has been run on a real national file that lacked the spending tables"),
    "extract": Phrase("has been run on an extract of real records, but not on a whole year"),
    "none": Phrase("has met no real record; compare the results with SCI's published figures"),
}


@dataclass(frozen=True)
class _Entry:
    years: range
    says: dict[str, Any]


class Layouts:
    """A fault in the user's file raises a UsageError at once, whichever year it concerns."""

    def __init__(self, own_file: Path | None = None) -> None:
        self._own_file = own_file
        self._own = _read_own(own_file) if own_file else {}
        for survey, entries in self._own.items():
            for year in sorted({year for entry in entries for year in entry.years}):
                self.get(survey, year)

    def years(self, survey: str) -> list[int]:
        return sorted({year for entry in (*_shipped(survey), *self._own.get(survey, ())) for year in entry.years})

    def get(self, survey: str, year: int) -> Layout | None:
        if year not in self.years(survey):
            return None
        try:
            return Layout.model_validate({**self._merged(survey, year), "survey": survey, "year": year})
        except ValueError as error:
            problem = describe_invalid(error) if isinstance(error, ValidationError) else error
            if not any(year in entry.years for entry in _shipped(survey)):
                problem = f"{problem} (a new year can start from another, as in `like: {self.years(survey)[0]}`)"
            raise UsageError(f"{self._own_file}: {title(survey, year)}: {problem}") from None

    def _merged(self, survey: str, year: int, waiting: tuple[int, ...] = ()) -> dict[str, Any]:
        layout: dict[str, Any] = {}
        for entry in _shipped(survey):
            if year in entry.years:
                layout = _apply(layout, entry.says)
        for entry in self._own.get(survey, ()):
            if self._own_file and year in entry.years:
                says = dict(entry.says)
                if like := says.pop("like", None):
                    if like not in map(str, self.years(survey)) or int(like) in (year, *waiting):
                        raise ValueError(f"like: {like} must name another year that has a layout of its own")
                    layout = self._merged(survey, int(like), (year, *waiting))
                    unproven = {"met_records": None, "sample_rows": None, "inferred": {"layout": None}}
                    layout = _merge(layout, unproven | {"borrowed_from": like})
                layout = _apply(layout, says | {"corrected_by": self._own_file.name})
        return layout


def standing(layout: Layout) -> list[Finding]:
    """How far the layout can be trusted, for meta.checks."""
    report = warning if layout.met_records == "none" else note
    message = Phrase("The layout of {survey} {standing}.", survey=layout.title, standing=_MET[layout.met_records])
    findings = [report("layout_met_records", message)]
    for fact in layout.inferred.values():
        findings.append(
            note("layout_inferred", Phrase("{survey}: {fact}.", survey=layout.title, fact=INFERRED.get(fact, fact)))
        )
    if layout.borrowed_from:
        fact = Phrase("the layout is borrowed from {year}", year=layout.borrowed_from)
        findings.append(note("layout_inferred", Phrase("{survey}: {fact}.", survey=layout.title, fact=fact)))
    if layout.corrected_by:
        message = Phrase("The layout of {survey} follows {file}.", survey=layout.title, file=layout.corrected_by)
        findings.append(note("layout_corrected", message))
    return findings


def _apply(layout: dict[str, Any], says: dict[str, Any]) -> dict[str, Any]:
    """The name of a list of codes replaces a field's codes; a list written out adds to them."""
    given, codes = says.get("codes") or {}, dict(layout.get("codes", {}))
    if not isinstance(given, dict):
        raise ValueError("codes must list fields, as in `codes: {education: one_digit}`")
    for field, listed in given.items():
        if field not in code_lists():
            raise ValueError(f"there is no field '{field}' under codes; the fields are {', '.join(code_lists())}")
        named, values = code_lists()[field], (*values_of(field), "unknown")
        if isinstance(listed, str) and listed in named:
            codes[field] = meanings(named[listed])
        elif isinstance(listed, dict) and all(value in values and _is_texts(each) for value, each in listed.items()):
            codes[field] = codes.get(field, {}) | meanings(listed)
        else:
            raise ValueError(
                f"codes.{field} must be one of the lists {', '.join(named)}, or give codes as in "
                f"`{{{values[0]}: [1, 2]}}` for any of {', '.join(values)}"
            )
    return _merge(layout, {**says, "codes": None}) | {"codes": codes}


def _is_texts(given: Any) -> bool:
    return isinstance(given, list) and all(isinstance(item, str) for item in given)


def _merge(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Mappings are merged key by key, and null removes a key."""
    merged = dict(old)
    for key, value in new.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = _merge(old[key] if isinstance(old.get(key), dict) else {}, value)
        else:
            merged[key] = value
    return merged


@cache
def _shipped(survey: str) -> list[_Entry]:
    loader = Loader((DATA / f"{survey}.yaml").read_bytes())
    return _entries(loader, loader.get_single_node())


def _read_own(path: Path) -> dict[str, list[_Entry]]:
    own: dict[str, list[_Entry]] = {}
    try:
        loader = Loader(path.read_bytes())
        for survey, node in _pairs(loader.get_single_node(), "the surveys heis, lfs and census"):
            if survey not in SURVEYS:
                raise ValueError(f"there is no survey '{survey}'; the surveys are {', '.join(SURVEYS)}")
            own.setdefault(survey, []).extend(_entries(loader, node))
    except OSError as error:
        raise UsageError(f"{path}: cannot read the layouts that surveys.layouts names: {error.strerror}") from None
    except yaml.YAMLError as error:
        raise UsageError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    except ValueError as error:
        raise UsageError(f"{path}: {error}") from None
    return own


def _entries(loader: Loader, node: yaml.Node | None) -> list[_Entry]:
    entries = []
    for years, value in _pairs(node, "years, such as 1404 or 1376-1382"):
        span, says = _YEARS.fullmatch(years), loader.construct_object(value, deep=True)
        covered = range(int(span[1]), int(span[2] or span[1]) + 1) if span else None
        if not covered or not isinstance(says, dict):
            line = value.start_mark.line + 1
            raise ValueError(f"line {line}: expected a Solar Hijri year or span of years, and under it a layout's keys")
        entries.append(_Entry(covered, says))
    return entries


def _pairs(node: yaml.Node | None, expected: str) -> list[tuple[str, yaml.Node]]:
    """A mapping's items with its repeated keys, of which a dictionary would keep only the last."""
    if node is None:
        return []
    if not isinstance(node, yaml.MappingNode):
        raise ValueError(f"line {node.start_mark.line + 1}: expected {expected}, each followed by a colon")
    return [(str(key.value), value) for key, value in node.value]
