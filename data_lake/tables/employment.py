"""Annual employment by sector. The total has a table of its own, so that a sum over sectors counts nobody twice."""

from ..declare import Column, Table

_YEAR = Column("year", "int16", "Solar Hijri year.")
_EMPLOYED = Column("employed", "float64", "Employed persons.", "persons", required=True, bounds=(0, None))

EMPLOYMENT = Table(
    name="results.employment",
    description="Employment by sector in every year: counted at the benchmarks, estimated between them.",
    key=("year", "sector"),
    columns=(
        _YEAR,
        Column("sector", "string", "The sector. No row is a total of others."),
        _EMPLOYED,
        Column("lower", "float64", "Lower end of the 90% band.", "persons", bounds=(0, None)),
        Column("upper", "float64", "Upper end of the 90% band.", "persons", bounds=(0, None)),
        Column("method", "string", "The method that gave the figure; benchmark if it was counted.", required=True),
        Column("is_benchmark", "bool", "The figure was counted, not estimated.", required=True),
        Column("indicator", "string", "The series that the method followed, if any."),
    ),
)

TOTAL = Table(
    name="results.employment_total",
    description="The sum of results.employment over sectors, in the years that every sector has.",
    key=("year",),
    columns=(_YEAR, _EMPLOYED, Column("is_benchmark", "bool", "Every sector was counted.", required=True)),
)

TABLES = (EMPLOYMENT, TOTAL)
