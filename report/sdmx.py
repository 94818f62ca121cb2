"""The survey tables as SDMX-CSV 2.0, with their structure as SDMX-ML 2.1. Both follow from the declarations."""

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from ..data_lake.declare import Table
from ..data_lake.disclosure import survey_tables
from ..data_lake.tables import declared_tables
from .edition import Edition, Row, is_national, is_synthetic
from .language import Language, labels, language, plain
from .marks import csv_cell
from .measures import measure_of, outcome_columns, outcome_name, value_of
from .page import TEMPLATES

AGENCY, VERSION = "KARNAMA", "1.0"
_TOTAL = "_T"
_YEARS_BEHIND, _YEAR_START = 621, "--03-21"  # SDMX dates a reporting year by the Gregorian year in which it starts
# The attributes, with the type of those that have no list of codes.
_ATTRIBUTES = {
    "OBS_STATUS": None,
    "CONF_STATUS": None,
    "UNIT_MEASURE": None,
    "DECIMALS": "Integer",
    "STD_ERROR": "Double",
    "SAMPLE_SIZE": "Integer",
    "SOLAR_HIJRI_PERIOD": "String",
    "REPYEARSTART": "MonthDay",
    "COVERAGE": "String",
    "WEIGHTING": "String",
    "SYNTHETIC": "Boolean",
    "STALE": "Boolean",
    "LAKE_VERSION": "Integer",
    "COMMENT_OBS": "String",
}
Names = dict[str, str]  # by language


@dataclass(frozen=True)
class Flow:
    id: str
    names: Names
    description: str
    dimensions: list[str]


def sdmx_files(edition: Edition) -> dict[str, bytes | None]:
    """By file name. None stands for a table without rows."""
    codes, files, flows = _Codes(), {}, []
    for table in survey_tables():
        name, rows = table.name.partition(".")[2], edition.rows(table.name)
        files[f"{name}.csv"] = None
        if rows:
            dimensions = list(_key(table, rows[0], codes))
            flows.append(Flow(name.upper(), _names("table", table.name), table.description, dimensions))
            files[f"{name}.csv"] = _data(edition, table, flows[-1], codes)
    concepts = dict.fromkeys(name for flow in flows for name in (*flow.dimensions, "TIME_PERIOD", "OBS_VALUE"))
    structure = TEMPLATES.get_template("structure.xml").render(
        agency=AGENCY,
        version=VERSION,
        manifest=edition.manifest,
        flows=flows,
        attributes=_ATTRIBUTES,
        concepts={name: _names("sdmx_concept", name) for name in (*concepts, *_ATTRIBUTES)},
        codelists=codes.lists,
    )
    return files | {"structure.xml": structure.encode() if flows else None}


class _Codes:
    """The codes in use, with their names, for each coded dimension and attribute."""

    def __init__(self) -> None:
        self.lists: dict[str, dict[str, Names]] = defaultdict(dict)
        for concept in ("FREQ", "REF_AREA", "OBS_STATUS", "CONF_STATUS", "UNIT_MEASURE"):
            self.lists[concept] = {code: _names(f"sdmx_{concept}", code) for code in labels(f"sdmx_{concept}")}

    def add(self, concept: str, kind: str, code: str, prefix: str = "") -> str:
        identifier = _TOTAL if code == "all" else prefix + _identifier(code)
        if identifier not in self.lists[concept]:
            self.lists[concept][identifier] = _names("breakdown" if code == "all" else kind, code)
        return identifier


def _data(edition: Edition, table: Table, flow: Flow, codes: _Codes) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["STRUCTURE", "STRUCTURE_ID", "ACTION", *flow.dimensions, "TIME_PERIOD", "OBS_VALUE", *_ATTRIBUTES])
    for row in edition.rows(table.name):
        quarter = f"-{row.category}" if row.breakdown == "quarter" else ""
        unit = labels("unit")[measure_of(table, row).unit]
        attributes = {
            "OBS_STATUS": "Q" if row.confidential else "A" if row.reliable else "U",
            "CONF_STATUS": "C" if row.confidential else "F",
            "UNIT_MEASURE": unit["sdmx"],
            "DECIMALS": 0 if "per" in unit else unit.get("decimals", 1),
            "STD_ERROR": row.std_error,
            "SAMPLE_SIZE": row.sample_size,
            "SOLAR_HIJRI_PERIOD": f"{row.year}{quarter}",
            "COVERAGE": row.coverage,
            "WEIGHTING": row.weighting,
            "SYNTHETIC": is_synthetic(row),
            "STALE": bool(edition.stale(row)),
            "LAKE_VERSION": edition.manifest.version,
            "COMMENT_OBS": getattr(row, "caveat", None),
        }
        cells = [_YEAR_START if name == "REPYEARSTART" else csv_cell(attributes[name]) for name in _ATTRIBUTES]
        period, value = f"{row.year + _YEARS_BEHIND}{quarter}", csv_cell(value_of(row))
        key = _key(table, row, codes).values()
        writer.writerow(["dataflow", f"{AGENCY}:{flow.id}({VERSION})", "I", *key, period, value, *cells])
    return text.getvalue().encode()


def _key(table: Table, row: Row, codes: _Codes) -> dict[str, str]:
    """Each breakdown but the quarter is a dimension. A sample of some places only is never filed under Iran."""
    area = "IR" if is_national(row) else "IR_PART"
    if row.breakdown == "province":
        area = codes.add("REF_AREA", "province", row.category, "IR_")
    key = {
        "FREQ": "Q" if row.breakdown == "quarter" else "A",
        "SOURCE": codes.add("SOURCE", "source", row.source),
        "REF_AREA": area,
    }
    for name in _breakdowns(table.name):
        key[name.upper()] = codes.add(name.upper(), name, row.category if row.breakdown == name else "all")
    for name in outcome_columns(table):
        key[name.upper()] = codes.add(name.upper(), name, getattr(row, name))
    return key


@cache
def _breakdowns(table: str) -> list[str]:
    [column] = (column for column in declared_tables()[table].columns if column.name == "breakdown")
    return [str(code) for code in column.codes or () if code not in ("all", "province", "quarter")]


@cache
def _identifier(code: str) -> str:
    """Ages follow SDMX's own list: Y15T24, Y_GE65."""
    if ages := re.fullmatch(r"(\d+)(?:-(\d+)|\+)", code):
        return f"Y{ages[1]}T{ages[2]}" if ages[2] else f"Y_GE{ages[1]}"
    return re.sub(r"[^A-Z0-9_]", lambda odd: "_" if odd[0] in " -" else f"X{ord(odd[0]):X}", code.upper())


@cache
def _languages() -> list[Language]:
    return [language("en"), language("fa")]


def _names(kind: str, code: str) -> Names:
    return {lang.code: plain(outcome_name(lang, kind, code)) for lang in _languages()}
