"""What a year's layout may say. docs/surveys.md explains each key to those who write one."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..common.phrases import Phrase
from ..common.settings.section import Section
from .codes import expand, plain

INCOMES = ("pension", "rent", "interest", "aid", "home_made_goods", "transfers", "cash_subsidy")
_PERSON = ("key", "member", "relation", "sex", "age", "literate", "in_school", "education", "marital", "activity")
_WORK = ("industry", "occupation", "job_status", "weight")
_JOB = ("member", "current", "occupation", "industry", "net_income", "hours_a_day", "days_a_week")
DWELLING = ("tenure", "rooms", "floor_area_m2", "structure", "cooking_fuel", "heating_fuel")
ASSETS = tuple(
    f"has_{name}"
    for name in (
        *("car", "motorcycle", "bicycle", "radio", "cassette_player", "monochrome_tv", "colour_tv", "video_player"),
        *("computer", "mobile_phone", "freezer", "refrigerator", "fridge_freezer", "stove", "vacuum_cleaner"),
        *("washing_machine", "sewing_machine", "fan", "portable_cooler", "portable_air_conditioner", "dishwasher"),
        *("microwave", "piped_water", "electricity", "piped_gas", "landline", "internet", "bathroom", "kitchen"),
        *("cooler", "central_cooling", "central_heating", "boiler", "air_conditioner", "sewerage"),
    )
)
_NAMES = {"heis": Phrase("HEIS"), "lfs": Phrase("LFS"), "census": Phrase("census")}
SEARCH_METHODS = tuple(
    f"searched_by_{name}"
    for name in ("public_agency", "private_agency", "employers", "friends", "finance", "licence", "adverts", "other")
)
# A file may lack any of the further fields, whatever its layout says.
LFS_FURTHER = (
    *("nationality", "insured", "firm_size", "hours_main_job", "hours_last_week", "years_in_job", "years_worked"),
    *("has_second_job", "second_industry", "second_occupation", "second_job_status"),
    *("wants_more_hours", "available_more_hours", "seeks_other_job", "searched", *SEARCH_METHODS),
    *("search_years", "search_months", "why_not_searching", "available", "available_without_search"),
    *("worked_before", "unemployment_benefit", "situation"),
)
_VISIT = ("month", "quarter", "weight", "substitute", "completed")
_PAY, _ITEM = ("net_month", "gross_month"), ("acquired", "quantity", "grams")
HEIS_FURTHER = (*_VISIT, *_PAY, *_ITEM, *DWELLING, *ASSETS)
# For each kind of table, the fields that a layout may name, and those that it must.
_FIELDS = {
    "heis": (_PERSON, ("key", "member", "sex", "age")),
    "lfs": (
        (*_PERSON, *_WORK, "visit", "substitute", "birth_month", "birth_year", "hours", *LFS_FURTHER),
        ("key", "visit", "sex", "age", "weight"),
    ),
    "census": (
        (*_PERSON, *_WORK, "person", "province", "area", "under_one", "hundred_or_more"),
        ("key", "sex", "age", "weight"),
    ),
    "visits": (_VISIT, ()),
    "dwelling": ((*DWELLING, *ASSETS), ()),
    "wage_jobs": ((*_JOB, "sector", *_PAY), ("member", "current", "net_income")),
    "own_jobs": ((*_JOB, "own_status"), ("member", "current", "net_income")),
    "incomes": (("member", *INCOMES), ("member",)),
    "spending": (("item", "value", "sales", *_ITEM), ("value",)),
}


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _as_span(given: Any) -> Any:
    return (given.split("-") * 2)[:2] if isinstance(given, str) else given


def _as_number(given: Any) -> Any:
    return int(given) if isinstance(given, str) and given.isdecimal() else given


def _by_plain_code(given: dict[str, str]) -> dict[str, str]:
    return {plain(code): meant for code, meant in given.items()}


def _pattern(text: str) -> str:
    try:
        return re.compile(text).pattern
    except re.error as error:
        raise ValueError(f"{text} is not a regular expression: {error}") from None


def _check_fields(kind: str, columns: dict[str, Any]) -> None:
    allowed, needed = _FIELDS[kind]
    if odd := [field for field in columns if field not in allowed]:
        raise ValueError(f"there is no field '{odd[0]}' under columns; the fields are {', '.join(allowed)}")
    if lacking := [field for field in needed if field not in columns]:
        raise ValueError(f"columns must name the field '{lacking[0]}'")


Names = Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1)]  # the first that the file has is read
Codes = Annotated[list[str], BeforeValidator(_as_list), AfterValidator(expand)]
Widths = Annotated[list[Annotated[int, Field(ge=2, le=9)]], BeforeValidator(_as_list), Field(min_length=1)]
Span = Annotated[tuple[int, int], BeforeValidator(_as_span)]  # of digits, counted from 1, both ends included


class Key(Section):
    length: int = Field(ge=1, le=18)
    area: Span
    province: Span
    stratum: Span
    cluster: Span
    block: int | None = Field(default=None, ge=1)  # a cluster is a run of this many of the numbers after its digits
    year: Span | None = None
    county: Span | None = None  # with its province
    quarter: Span | None = None
    household: Span | None = None

    @model_validator(mode="after")
    def _spans_fit(self) -> Self:
        for name, span in self:
            if isinstance(span, tuple) and not 1 <= span[0] <= span[1] <= self.length:
                raise ValueError(f"the digits of {name} do not lie within a key of length {self.length}")
        return self


class Part(Section):
    """One of the HEIS's tables besides that of the members."""

    holds: Literal["visits", "dwelling", "wage_jobs", "own_jobs", "incomes", "spending"]
    columns: dict[str, Names]
    optional: bool = False
    recall_months: Annotated[Literal[1, 2, 3, 4, 6, 12], BeforeValidator(_as_number)] = 1
    division: int | None = Field(default=None, ge=1, le=13)
    ticks: dict[str, int] = Field(default={})  # for an asset, the code besides 1 that says yes

    @model_validator(mode="after")
    def _fields_are_known(self) -> Self:
        _check_fields(self.holds, self.columns)
        return self


class Layout(Section):
    survey: Literal["heis", "lfs", "census"]
    year: int
    columns: dict[str, Names]
    optional_columns: list[str] = Field(default=[])
    key: Key | None = None
    codes: dict[str, dict[str, str]]  # by field, the meaning of each code
    unknown: Codes = Field(default=[])
    not_asked: Codes = Field(default=[])
    hundred_or_more: Codes = Field(default=[])
    blank_age_is_infant: bool = False
    isic_revision: Annotated[Literal[3, 4], BeforeValidator(_as_number)] = 4
    isco_revision: Annotated[Literal[1988, 2008], BeforeValidator(_as_number)] = 2008
    industry_digits: Widths = Field(default=[5])
    occupation_digits: Widths = Field(default=[4])
    # The first activity with a clause that holds. A clause holds if each of its columns has one of its codes.
    activity_rule: dict[Literal["employed", "unemployed", "inactive"], list[dict[str, Codes]]] = Field(default={})
    activity_rule_inferred: bool = False
    frame: int | None = None
    tables: dict[str, Part] = Field(default={})
    coicop: bool = False
    imputed_rent: Annotated[list[str], BeforeValidator(_as_list)] = Field(default=[])  # what those items begin with
    item_aliases: Annotated[dict[str, str], AfterValidator(_by_plain_code)] = Field(default={})
    table_names: list[Annotated[str, AfterValidator(_pattern)]] = Field(default=[])
    marked_by: list[str] = Field(default=[])
    sample_rows: int | None = None
    met_records: Literal["all", "all_but_spending", "extract", "none"] = "none"
    inferred: dict[str, str] = Field(default={})
    borrowed_from: int | None = None  # the year that a user's entry is `like`
    corrected_by: str | None = None  # the name of the user's file

    @property
    def title(self) -> Phrase:
        return title(self.survey, self.year)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _check_fields(self.survey, self.columns)
        if self.survey == "census" and not (self.table_names or self.marked_by):
            raise ValueError("table_names or marked_by must say how the table of persons is recognised")
        if self.survey != "census" and self.key is None:
            raise ValueError("key must say what the digits of the household key mean")
        return self


def title(survey: str, year: int) -> Phrase:
    return Phrase("{survey} {year}", survey=_NAMES[survey], year=year)
