"""What the inbox's macro/ folder holds: time series, population by age, and counted employment."""

from ..declare import Column, Table

_SOURCE_FILE = Column("source_file", "string", "The inbox file that supplied the row.", required=True)
_YEAR = Column(
    "year", "int16", "Solar Hijri year. A Gregorian year in the file is stored less 621.", bounds=(1200, 1600)
)

SERIES = Table(
    name="core.series",
    description="Annual macroeconomic series. A year without a value has no row.",
    key=("series", "year"),
    columns=(
        Column("series", "string", "The series' name in lower case, such as gdp_real, cpi or va_real.agriculture."),
        _YEAR,
        Column("value", "float64", "The value, in the file's unit; names ending in _pct are 0-100.", required=True),
        _SOURCE_FILE,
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

TABLES = (SERIES, POPULATION, EMPLOYMENT_BENCHMARKS)
