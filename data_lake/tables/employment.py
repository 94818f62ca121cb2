"""Annual employment by sector. The total has a table of its own, so that a sum over sectors counts nobody twice."""

from ..declare import Column, Table

_YEAR = Column("year", "int16", "Solar Hijri year.")
_SECTOR = Column("sector", "string", "The sector. No row is a total of others.")


def _persons(name: str, description: str) -> Column:
    return Column(name, "float64", description, "persons", required=True, bounds=(0, None))


_ESTIMATE = (
    _persons("employed", "Employed persons."),
    _persons("lower", "Lower end of the 90% band. A benchmark is taken as exact, so its band has no width."),
    _persons("upper", "Upper end of the 90% band."),
)
_JOB_CREATION = (
    Column(
        "net_jobs",
        "float64",
        "Net job creation: the change from the year before, less the effect of any break. NULL in the first year.",
        "persons",
    ),
    Column("is_plausible", "bool", "False if net_jobs is beyond the plausible yearly change.", required=True),
    Column(
        "is_break",
        "bool",
        "The definition of employment changes in this year, or its basis does, between a census and a supplied total.",
        required=True,
    ),
)
_BANDS_AND_ANCHORS = (
    Column("net_jobs_lower", "float64", "Lower end of the 90% band of net_jobs.", "persons"),
    Column("net_jobs_upper", "float64", "Upper end of the 90% band of net_jobs.", "persons"),
    Column(
        "anchored_to",
        "string",
        "The supplied totals, counts and shares of this year that the estimate was made to agree with. An extrapolated "
        "year without any rests on the model and its indicators alone.",
    ),
)

EMPLOYMENT = Table(
    name="results.employment",
    description="Employment by sector in every year: counted at the benchmarks, estimated between and beyond them.",
    key=("year", "sector"),
    columns=(
        _YEAR,
        _SECTOR,
        *_ESTIMATE,
        Column("method", "string", "The method that gave the figure; benchmark if it was counted.", required=True),
        Column("is_benchmark", "bool", "The figure was counted, not estimated.", required=True),
        Column("is_extrapolated", "bool", "The year is after the last benchmark or before the first.", required=True),
        Column("indicator", "string", "The series that the method followed, if any."),
        Column(
            "benchmark_source",
            "string",
            "Where a benchmark comes from: the user's file, a correction in the settings, a census sample or the LFS.",
            codes=("supplied", "corrected", "census", "lfs"),
        ),
        *_JOB_CREATION,
        *_BANDS_AND_ANCHORS,
    ),
)

TOTAL = Table(
    name="results.employment_total",
    description="The sum of results.employment over sectors, in the years that every sector has.",
    key=("year",),
    columns=(
        _YEAR,
        *_ESTIMATE,
        Column("is_benchmark", "bool", "Every sector was counted.", required=True),
        Column("is_extrapolated", "bool", "Some sector is extrapolated.", required=True),
        Column("is_given", "bool", "The total was supplied, and the sectors were made to add up to it.", required=True),
        *_JOB_CREATION,
        *_BANDS_AND_ANCHORS,
    ),
)

CHOICES = Table(
    name="results.employment_choices",
    description="What the method auto chose and why: the candidates that it averages for each sector, and how well "
    "each predicted benchmarks that were left out.",
    key=("sector", "candidate"),
    columns=(
        _SECTOR,
        Column("candidate", "string", "The candidate model."),
        Column("indicator", "string", "The series that it follows, if any."),
        Column("weight_pct", "float64", "Its weight. A sector's add up to 100.", "%", required=True, bounds=(0, 100)),
        Column("elasticity", "float64", "Its % change in employment for a lasting 1% rise in all of its indicators."),
        Column(
            "holdout_error_pct",
            "float64",
            "Its mean absolute error on the sector's inner benchmarks, each left out in turn. NULL if there are none.",
            "%",
            bounds=(0, None),
        ),
        Column("reason", "string", "Why it has this weight, in words.", required=True),
    ),
)

TABLES = (EMPLOYMENT, TOTAL, CHOICES)
