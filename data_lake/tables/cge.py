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
    # Only under the recommended calibration:
    "population",
    "gdp_per_head",
    "gdp_per_worker",
    "consumption_per_head",
    "welfare_per_head",
    "stayers_income",
    "hours",
    "unemployment",
    "skilled_unemployment",
    "unemployment_change",
    "skilled_unemployment_change",
    "unskilled_unemployment_change",
)

_SCENARIO = Column("scenario", "string", "The scenario's name; results.cge_scenarios says what it is.")
_MATRIX = Column("matrix", "string", "The benchmark, as named in results.matrices.", required=True)
_VARIABLE = Column(
    "variable",
    "string",
    "What changes. Wages, rents and prices are in units of the numeraire; the rest are volumes. "
    "stayers_income is the real income of a household whose own members neither come nor go.",
    codes=VARIABLES,
)
_SECTOR = Column(
    "sector",
    "string",
    "A sector, or all. For price and trade, a product; for welfare, consumption and income, a household.",
)
_CHANGE = Column(
    "change_pct",
    "float64",
    "Change from the benchmark. A variable that ends in unemployment is the rate itself, and one that ends in "
    "unemployment_change is in percentage points.",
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
        Column(
            "calibration", "string", "Quote recommended; study, or NULL, replicates.", codes=("study", "recommended")
        ),
        Column(
            "warning_code",
            "string",
            "Why the figures may not be quoted; NULL if nothing is absurd on its face.",
            codes=("wage_collapse", "beyond_wage_curve", "thin_saving", "no_government", "outsized"),
        ),
        Column("warning", "string", "The same, in words, with the likely cause."),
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

RANKINGS = Table(
    name="results.cge_rankings",
    description="Whether the order in which groups of households gain or lose survives the draws.",
    key=("scenario", "variable", "households"),
    columns=(
        _SCENARIO,
        _VARIABLE,
        Column("households", "string", "Those that are ranked: urban, rural, or all where they are not numbered."),
        Column("best", "string", "The group that fares best in results.cge.", required=True),
        Column("worst", "string", "The group that fares worst.", required=True),
        Column("gap_pct", "float64", "The difference between those two.", "points", required=True, bounds=(0, None)),
        Column("ends_kept_pct", "float64", "Draws in which best fares better than worst.", "%", required=True),
        Column("ranking_kept_pct", "float64", "Draws whose ranking correlates by 0.8 or more.", "%", required=True),
        Column("survives", "bool", "Both hold in at least 90% of draws. Quote an order only then.", required=True),
    ),
)

CALIBRATION = Table(
    name="results.cge_calibration",
    description="The recommended calibration's values for the latest matrix, each with its source.",
    key=("parameter",),
    columns=(
        Column("parameter", "string", "As in [cge.elasticities] or [cge.recommended]."),
        Column("value", "float64", "An elasticity or, if the name ends in _pct, a percentage.", required=True),
        Column(
            "origin",
            "string",
            "shipped is measured in the HEIS that Karnama was built with, where the lake cannot measure it.",
            required=True,
            codes=("literature", "lake", "shipped", "assumed", "settings"),
        ),
        Column("source", "string", "The publication, survey or table.", required=True),
    ),
)

WORKFORCE = Table(
    name="results.cge_workforce",
    description="Work, education, pensions and food in the HEIS, as inputs of the model. No official statistics.",
    key=("measure", "sex", "skill", "point"),
    columns=(
        Column(
            "measure",
            "string",
            "By year: unemployment_pct (scaled to the official rate), labour_force_pct and pension_bill_pct (of GDP). "
            "By year of birth: graduates_pct. By age, in the latest three surveys: participation_pct, employment_pct, "
            "and earnings and pension as multiples of mean earnings. premium_elasticity is the fall in graduates' "
            "relative wage for each 1% more of them, over all years. food_elasticity, by year, is that of food "
            "purchases to spending per head.",
        ),
        Column("sex", "string", "Whom it is for.", codes=("male", "female", "all")),
        Column("skill", "string", "Skilled is with higher education.", codes=("skilled", "unskilled", "all")),
        Column("point", "int16", "The Solar Hijri year, year of birth, or middle of a five-year age group."),
        Column("value", "float64", "The estimate.", required=True),
    ),
)

TABLES = (CGE, SCENARIOS, BANDS, DRAWS, PATH, CAVEATS, RANKINGS, CALIBRATION, WORKFORCE)
