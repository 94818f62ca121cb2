"""What the inbox's macro/ folder holds: time series, population by age, and counted employment."""

from ..declare import Column, Table

_SOURCE_FILE = Column("source_file", "string", "The inbox file that supplied the row.", required=True)
_YEAR = Column(
    "year", "int16", "Solar Hijri year. A Gregorian year in the file is stored less 621.", bounds=(1200, 1600)
)

_NAME = Column("series", "string", "The series' name in lower case, such as gdp_real, cpi or va_real.agriculture.")
_VALUE = Column("value", "float64", "The value, in the file's unit; names ending in _pct are 0-100.", required=True)

SERIES = Table(
    name="core.series",
    description="Annual macroeconomic series. A year without a value has no row.",
    key=("series", "year"),
    columns=(
        _NAME,
        _YEAR,
        _VALUE,
        _SOURCE_FILE,
        Column(
            "calendar",
            "string",
            "The twelve months that the value covers. solar_hijri: Farvardin to Esfand. gregorian: January to "
            "December of year + 621. converted: a Solar Hijri year, made from the two Gregorian years it overlaps.",
            codes=("solar_hijri", "gregorian", "converted"),
        ),
        Column(
            "made_from",
            "string",
            "What a year's sum or mean was made from, in core.subannual_series. NULL if the file gave the year.",
            codes=("quarters", "months"),
        ),
    ),
)

SUBANNUAL_SERIES = Table(
    name="core.subannual_series",
    description="Quarterly and monthly series, as supplied. A period without a value has no row.",
    key=("series", "frequency", "year", "subperiod"),
    columns=(
        _NAME,
        Column("frequency", "string", "A series may be held at both frequencies.", codes=("quarterly", "monthly")),
        _YEAR,
        Column("subperiod", "int8", "The quarter or month of its calendar: 1 is spring, or Farvardin.", bounds=(1, 12)),
        Column("period", "string", "The period in its own calendar: 1399Q1, 1399M01, 2020Q3.", required=True),
        _VALUE,
        _SOURCE_FILE,
        Column(
            "calendar",
            "string",
            "Whose quarters or months these are. One series keeps to one calendar.",
            required=True,
            codes=("solar_hijri", "gregorian"),
        ),
    ),
)

POPULATION = Table(
    name="core.population",
    description="Population by single year of age and sex: estimates for the past, projections for the future.",
    key=("year", "age", "female"),
    columns=(
        _YEAR,
        Column("age", "int16", "Age in completed years; the highest may be open-ended.", "years", bounds=(0, 130)),
        Column("female", "bool", "True for women and girls."),
        Column("persons", "float64", "Population.", "persons", required=True, bounds=(0, None)),
        _SOURCE_FILE,
    ),
)

EMPLOYMENT_BENCHMARKS = Table(
    name="core.employment_benchmarks",
    description="Employment by sector in the years in which it was counted, as supplied, before any correction.",
    key=("year", "sector"),
    columns=(
        _YEAR,
        Column("sector", "string", "The sector's name in lower case."),
        Column("employed", "float64", "Employed persons.", "persons", required=True, bounds=(0, None)),
        _SOURCE_FILE,
    ),
)

TABLES = (SERIES, SUBANNUAL_SERIES, POPULATION, EMPLOYMENT_BENCHMARKS)
