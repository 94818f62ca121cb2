"""The recursive-dynamic projection, and the variants of the population that it may use."""

from ..declare import Column, Table

_SCENARIO = Column("scenario", "string", "The scenario's name; results.cge_projection_scenarios says what it is.")
_YEAR = Column("year", "int16", "Solar Hijri year.", bounds=(1200, 1600))
_MATRIX = Column("matrix", "string", "The first year's matrix.", required=True)

PROJECTION = Table(
    name="results.cge_projection",
    description="The economy year by year under stated assumptions. It is no forecast, nor a source for past years.",
    key=("scenario", "year", "variable", "sector"),
    columns=(
        _SCENARIO,
        _YEAR,
        Column(
            "variable",
            "string",
            "gdp, gdp_per_head, consumption_per_head, output, capital, population, labour_force, employment, and the "
            "real exchange_rate, skilled_wage and unskilled_wage are 100 in the first year. "
            "A name that ends in _pct is a rate, and pension_bill_pct is of "
            "GDP. support_ratio is the employed for each person of 65 or more. One that ends in _vs_baseline is the "
            "difference from the baseline: in points for a rate, else in percent.",
        ),
        Column("sector", "string", "A sector for output and value_added_share_pct, else all."),
        Column("value", "float64", "The figure under the central assumptions.", required=True),
        Column("lower", "float64", "5th percentile over draws of the elasticities and growth rates; NULL without."),
        Column("upper", "float64", "95th percentile of the same draws. The population is not drawn."),
        _MATRIX,
    ),
)

SCENARIOS = Table(
    name="results.cge_projection_scenarios",
    description="What each scenario of results.cge_projection assumes.",
    key=("scenario",),
    columns=(
        Column("scenario", "string", "The scenario's name."),
        Column("description", "string", "Its assumptions, in words.", required=True),
        _MATRIX,
        Column("first_year", "int16", "The year in which indices are 100.", required=True),
        Column("from_year", "int16", "The first year of the scenario's own assumptions.", required=True),
        Column("productivity_growth_pct", "float64", "Growth of labour's productivity.", "% a year", required=True),
        Column("oil_growth_pct", "float64", "Growth of the oil sector's capacity.", "% a year", required=True),
        Column("oil_price_growth_pct", "float64", "Growth of oil's real export price.", "% a year", required=True),
        Column("capital_growth_pct", "float64", "Growth of capital in the first year.", "%", required=True),
        Column("premium_elasticity", "float64", "Fall in graduates' relative wage for 1% more of them.", required=True),
        Column("food_elasticity", "float64", "Rise in food purchases for 1% more spending per head."),
        Column("data_until", "int16", "The last year in which GDP is the lake's series; NULL if it never is."),
        Column("population_variant", "string", "The variant of core.population_variants that is used, or NULL."),
        Column("fertility_change", "float64", "Children per woman; unused with a variant.", required=True),
        Column("graduate_emigration_pct", "float64", "Graduates of 25-39 who leave.", "% a year", required=True),
        Column("women_gap_closed_pct", "float64", "Of the gap to men's participation.", "%", required=True),
        Column("retirement_delay_years", "float64", "How much later people retire.", "years", required=True),
        Column("draws", "int32", "Draws behind the bands.", required=True, bounds=(0, None)),
        Column("walras_residual", "float64", "The worst year's, in any draw.", required=True, bounds=(0, 1e-8)),
    ),
)

DRAWS = Table(
    name="results.cge_projection_draws",
    description="The baseline's main figures under each draw, from which the other scenarios' differences are taken.",
    key=("variable", "draw", "year"),
    columns=(
        Column("variable", "string", "As in results.cge_projection."),
        Column("draw", "int32", "The draw's number; 0 has the central assumptions.", bounds=(0, None)),
        _YEAR,
        Column("value", "float64", "The figure.", required=True),
    ),
)

VARIANTS = Table(
    name="core.population_variants",
    description="Variants of a population projection, in the years and age groups of their file.",
    key=("variant", "year", "age", "female"),
    columns=(
        Column("variant", "string", "Such as low, medium or high. estimate is the past, which all of them share."),
        _YEAR,
        Column("age", "int16", "The first age of a group that reaches to the next.", "years", bounds=(0, 130)),
        Column("female", "bool", "True for women and girls."),
        Column("persons", "float64", "Population.", "persons", required=True, bounds=(0, None)),
        Column("source_file", "string", "The inbox file that supplied the row.", required=True),
    ),
)

TABLES = (PROJECTION, SCENARIOS, DRAWS, VARIANTS)
