"""Results of the general equilibrium model of migration and demographic change."""

from ..declare import Column, Table

VARIABLES = (
    "welfare",
    "consumption",
    "gdp",
    "investment",
    "activity",
    "skilled_employment",
    "unskilled_employment",
    "unskilled_unemployment",
    "skilled_wage",
    "unskilled_wage",
    "capital_rent",
    "price",
    "consumer_prices",
    "exchange_rate",
    "exports",
    "imports",
)

_SCENARIO = Column("scenario", "string", "The scenario's name; results.cge_scenarios says what it is.")
_MATRIX = Column("matrix", "string", "The benchmark, as named in results.matrices.", required=True)
_VARIABLE = Column(
    "variable",
    "string",
    "What changes. Wages, rents and prices are in units of the numeraire; the rest are volumes.",
    codes=VARIABLES,
)
_SECTOR = Column(
    "sector", "string", "A sector, or all. For price and trade, a product; for welfare and consumption, a household."
)
_CHANGE = Column(
    "change_pct",
    "float64",
    "Change from the benchmark. For unskilled_unemployment it is the rate itself, since the benchmark has none.",
    "%",
    required=True,
)

CGE = Table(
    name="results.cge",
    description="The equilibrium of each scenario against its benchmark. These are model results, not forecasts.",
    key=("scenario", "variable", "sector"),
    columns=(_SCENARIO, _VARIABLE, _SECTOR, _CHANGE, _MATRIX),
)

SCENARIOS = Table(
    name="results.cge_scenarios",
    description="What each scenario of results.cge assumes, and how exactly it was solved.",
    key=("scenario",),
    columns=(
        Column("scenario", "string", "The scenario's name."),
        Column("description", "string", "The shock, in words.", required=True),
        _MATRIX,
        Column("skilled_pct", "float64", "Change in skilled workers' time.", "%", required=True),
        Column("unskilled_pct", "float64", "Change in the supply of unskilled labour.", "%", required=True),
        Column("wage_floor_pct", "float64", "Least real unskilled wage; NULL without a floor.", "% of the benchmark"),
        Column("closure", "string", "How the factor, currency and budget balances close, in words.", required=True),
        Column("numeraire", "string", "The price that is held at 1, in words.", required=True),
        Column("elasticities", "string", "Every elasticity, as JSON.", required=True),
        Column("notes", "string", "What a reader of this scenario's figures must know; NULL if nothing."),
        Column("iterations", "int32", "Newton iterations.", required=True, bounds=(0, None)),
        Column("residual", "float64", "Largest relative error of any equation.", required=True, bounds=(0, 1e-8)),
        Column("walras_residual", "float64", "Error of the equation left out.", required=True, bounds=(0, 1e-8)),
        Column("numeraire_residual", "float64", "Error under another numeraire.", required=True, bounds=(0, 1e-8)),
    ),
)

BANDS = Table(
    name="results.cge_bands",
    description="How far each figure of results.cge moves over draws of the elasticities. No confidence interval.",
    key=("scenario", "variable", "sector"),
    columns=(
        _SCENARIO,
        _VARIABLE,
        _SECTOR,
        _CHANGE,
        Column("lower_pct", "float64", "5th percentile of the draws.", "%", required=True),
        Column("median_pct", "float64", "Median of the draws.", "%", required=True),
        Column("upper_pct", "float64", "95th percentile of the draws.", "%", required=True),
        Column("same_sign_pct", "float64", "Draws with the sign of change_pct.", "%", required=True, bounds=(0, 100)),
        Column("draws", "int32", "Draws solved.", required=True, bounds=(1, None)),
        _MATRIX,
    ),
)

DRAWS = Table(
    name="results.cge_draws",
    description="Every figure of results.cge under each draw of the elasticities, from which the bands are taken.",
    key=("scenario", "draw", "variable", "sector"),
    columns=(
        _SCENARIO,
        Column("draw", "int32", "The draw's number. With the seed, it fixes the elasticities.", bounds=(1, None)),
        _VARIABLE,
        _SECTOR,
        _CHANGE,
        Column("central_pct", "float64", "The figure under the scenario's own elasticities.", "%", required=True),
    ),
)

PATH = Table(
    name="results.cge_path",
    description="One static equilibrium a year, in which labour follows the population projection and all else stays.",
    key=("year", "variable", "sector"),
    columns=(
        Column("year", "int16", "Solar Hijri year. The first is the benchmark's.", bounds=(1200, 1600)),
        _VARIABLE,
        _SECTOR,
        _CHANGE,
        Column("lower_pct", "float64", "5th percentile over draws of the elasticities; NULL in years without.", "%"),
        Column("upper_pct", "float64", "95th percentile over draws of the elasticities; NULL in years without.", "%"),
        Column("working_age_pct", "float64", "Population of working age.", "%", required=True, bounds=(0, 100)),
        Column("labour_change_pct", "float64", "The shock to both kinds of labour.", "%", required=True),
        _MATRIX,
    ),
)

CAVEATS = Table(
    name="results.cge_caveats",
    description="What the studies' results depend on, with figures computed on the printed 1380 matrix.",
    key=("topic",),
    columns=(
        Column("topic", "string", "wage_floor, capital_closure, leisure, welfare or assumed_elasticities."),
        Column("text", "string", "The caveat, as sentences to show beside the results.", required=True),
    ),
)

TABLES = (CGE, SCENARIOS, BANDS, DRAWS, PATH, CAVEATS)
