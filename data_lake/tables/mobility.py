"""The model of labour mobility: what it is fitted to, its estimates, its fit and its counterfactuals."""

from ...common.choices import CHOICES
from ..declare import Column, Table

TARGETS = (
    "choice_share",
    "log_earnings_mean",
    "log_earnings_variance",
    "transition",
    "second_transition",
    "earnings_correlation",
)
EXOGENOUS = ("population", "start", "entrants", "value_added", "capital", "wage_bill", "yearly_wage_bill", "workers")
SCENARIOS = ("no_costs", "no_sector_costs", "prohibitive_costs", "women_as_men", "price_shock")

_REAL = "rials, base-year prices"
_TRANSITIONS = Column(
    "transitions",
    "string",
    "Where the transition moments came from: the LFS panel, the HEIS panel, or the study's printed tables.",
    required=True,
    codes=("lfs", "heis", "printed"),
)
_MAIN = Column("main", "bool", "This is the estimation in results.mobility_costs.", required=True)
_COVERAGE = Column("coverage", "string", "The places and years that the transition moments cover.", required=True)
_NATIONAL = Column("national", "bool", "The transition moments cover the whole country.")
_DEFLATOR = Column("deflator", "string", "The price index behind base-year prices, and its calendar.")
_EARLIER = Column("earlier", "string", "For a second_transition, the choice a year before the origin.", codes=CHOICES)
_MOVE = (
    Column("origin", "string", "Last year's choice.", codes=CHOICES),
    Column("destination", "string", "This year's choice.", codes=CHOICES[:3]),
)
_IN_YEARS = Column(
    "cost_in_annual_earnings", "float64", "The cost over workers' mean base-year earnings.", "years", required=True
)
_REESTIMATED = (
    *_MOVE,
    _IN_YEARS,
    Column("std_error", "float64", "Standard error; NULL if the cost was held or is at a bound.", "years"),
    Column("precise", "bool", "The standard error puts the cost within a factor of two, at 95%.", required=True),
)
_ERRORS = (
    Column("misfit", "float64", "Mean squared gap in sampling variances: about 1 if the model is true.", required=True),
    Column(
        "share_error_pct", "float64", "Mean absolute gap in yearly choice shares.", "percentage points", required=True
    ),
    Column("staying_error_pct", "float64", "Mean absolute gap in staying rates by sex.", "percentage points"),
    Column("log_earnings_error", "float64", "Mean absolute gap in each sector's yearly mean log earnings."),
)
_CORRECTED = Column("corrected", "bool", "Miscoding was estimated, which takes three yearly waves.")
_SCENARIO = Column("scenario", "string", "The experiment.", codes=SCENARIOS)
_CAPITAL = Column(
    "capital",
    "string",
    "mobile: capital adjusts at a given rental rate. fixed: each sector keeps its capital.",
    required=True,
    codes=("mobile", "fixed"),
)
_SEX = Column("sex", "string", "Sex; all is both.", codes=("male", "female", "all"))
_ORIGIN = Column("origin", "string", "Last year's choice, where the row has one.", codes=CHOICES)
_CHOICE = Column("choice", "string", "This year's choice, or the sector.", codes=CHOICES)
_CELL = (
    Column("year", "int16", "Solar Hijri year; for a transition, that of the origin. NULL is all years together."),
    _SEX,
    Column("area", "string", "Area; all is both.", codes=("rural", "urban", "all")),
    Column("age_from", "int16", "Lowest age in the cell; for a transition, at the second interview.", "years"),
    Column("age_to", "int16", "Highest age in the cell.", "years"),
    Column(
        "schooling_from",
        "int8",
        "Least schooling in the cell, the year attended included; for a transition, at the first interview.",
        "years",
    ),
    Column("schooling_to", "int8", "Most schooling in the cell; 18 stands for 18 or more.", "years"),
    _ORIGIN,
    _CHOICE,
)

MOMENTS = Table(
    name="core.mobility_moments",
    description="All that the mobility model takes from the lake: the moments that it fits, and the population and "
    "national accounts that it takes as given. Saved as CSV, it is the file that `karnama mobility` reads.",
    key=(),
    columns=(
        Column(
            "kind",
            "string",
            f"Fitted: {', '.join(TARGETS)}. Given: {', '.join(EXOGENOUS)}.",
            required=True,
            codes=(*TARGETS, *EXOGENOUS),
        ),
        Column("source", "string", "Where the row comes from.", required=True, codes=("heis", "lfs", "macro")),
        *_CELL,
        Column(
            "value",
            "float64",
            "A share from 0 to 1, persons, base-year rials, or a moment of their log. Choices are as recorded. "
            "A choice_share is the part of its sex, area and ages that has both this schooling and this choice.",
            required=True,
        ),
        Column("variance", "float64", "Sampling variance of the value; NULL for what is given.", bounds=(0, None)),
        Column("sample_size", "int32", "Records in the cell."),
        Column("effective_size", "float64", "The simple random sample that would be as precise.", bounds=(0, None)),
        Column("persons", "float64", "The cell's sum of weights.", bounds=(0, None)),
        Column("coverage", "string", "For a transition: 'national', or the places that the panel covers."),
        _NATIONAL,
        _EARLIER,
        _DEFLATOR,
    ),
)

COSTS = Table(
    name="results.mobility_costs",
    description="The one-off cost of each move, for a rural man aged 40 or less without college. Staying and moving "
    "home are free. Only the main estimation is here; results.mobility_parameters has the others too.",
    key=("origin", "destination"),
    columns=(
        *_MOVE,
        Column("cost_rial", "float64", "The cost.", _REAL, required=True, bounds=(0, None)),
        _IN_YEARS,
        Column("std_error", "float64", "Standard error of cost_rial; NULL if it was held or is at a bound.", _REAL),
        Column("log_cost", "float64", "Natural log of cost_rial, as the study prints it.", required=True),
        Column("log_std_error", "float64", "Standard error of log_cost."),
        Column("lowest_cost_rial", "float64", "The cost for the group that pays least.", _REAL, required=True),
        Column("highest_cost_rial", "float64", "The cost for the group that pays most.", _REAL, required=True),
        Column(
            "identified",
            "bool",
            "The cost may be quoted: its standard error, the other starts and a profile of the objective all put it "
            "within a factor of two.",
            required=True,
        ),
        Column("true_cost_rial", "float64", "For synthetic data, the cost that made them.", _REAL),
        _TRANSITIONS,
        _COVERAGE,
        _NATIONAL,
        Column("movers_cost_in_annual_earnings", "float64", "The mean cost of those who make the move.", "years"),
        Column(
            "net_cost_in_annual_earnings",
            "float64",
            "That, less the mean advantage that the year's shocks give their new choice over the old. Below zero, "
            "the shocks more than pay for the move.",
            "years",
        ),
        Column("net_cost_rial", "float64", "The net cost.", _REAL),
        _DEFLATOR,
    ),
)

PARAMETERS = Table(
    name="results.mobility_parameters",
    description="Every parameter that each estimation's specification has.",
    key=("transitions", "parameter"),
    columns=(
        _TRANSITIONS,
        Column("parameter", "string", "The name that the settings use, such as log_cost.home.tradable."),
        Column("unit", "string", "The parameter's unit; money is in base-year prices.", required=True),
        Column("estimate", "float64", "The estimate, or the value at which it was held.", required=True),
        Column(
            "std_error", "float64", "Standard error, widened for misfit; NULL if held or at a bound.", bounds=(0, None)
        ),
        Column(
            "status",
            "string",
            "estimated; weak, if its standard error is too large to say much; at_bound; or held.",
            required=True,
            codes=("estimated", "weak", "at_bound", "held"),
        ),
        Column("start", "float64", "The value that the search started from.", required=True),
        Column("true_value", "float64", "For synthetic data, the value that made them."),
    ),
)

ESTIMATIONS = Table(
    name="results.mobility_estimations",
    description="One row for each estimation of the mobility model. One that does not converge has none.",
    key=("transitions",),
    columns=(
        _TRANSITIONS,
        _MAIN,
        _COVERAGE,
        Column(
            "first_year", "int16", "First year that the model explains; the year before is its start.", required=True
        ),
        Column("last_year", "int16", "Last year that the model explains.", required=True),
        Column(
            "mean_earnings_rial", "float64", "Workers' mean annual earnings in the base year.", _REAL, required=True
        ),
        Column("tradable_labour_share", "float64", "α in the tradable sector.", required=True, bounds=(0, 1)),
        Column("non_tradable_labour_share", "float64", "α in the non-tradable sector.", required=True, bounds=(0, 1)),
        Column("moments", "int32", "Moments fitted.", required=True),
        Column("parameters", "int32", "Parameters estimated.", required=True),
        Column("iterations", "int32", "Gauss-Newton steps taken.", required=True),
        *_ERRORS[:3],
        Column("market_gap", "float64", "Largest relative excess demand for skill.", required=True, bounds=(0, 1e-8)),
        Column("economy", "string", "A hash of all that was taken as given; experiments check it.", required=True),
        Column("caveat", "string", "What must be said when the estimates are quoted, if anything."),
        _ERRORS[3],
        _DEFLATOR,
        _NATIONAL,
        Column("specification", "string", "As in the settings.", codes=("preferred", "study")),
        _CORRECTED,
        Column("types", "int8", "Lasting unobserved types; 1 is none."),
        Column("borrowed_shocks", "bool", "The school and home shocks are held at the sizes that three waves gave."),
    ),
)

SKILL_PRICES = Table(
    name="results.mobility_skill_prices",
    description="The prices that clear the two labour markets in each estimation. Its experiments start from them.",
    key=("transitions", "year", "sector"),
    columns=(
        _TRANSITIONS,
        Column("year", "int16", "Solar Hijri year."),
        Column("sector", "string", "The sector.", codes=CHOICES[:2]),
        Column(
            "skill_price_rial",
            "float64",
            "The median yearly offer to a rural man of the first type, aged 40 and without schooling.",
            _REAL,
            required=True,
            bounds=(0, None),
        ),
    ),
)

FIT = Table(
    name="results.mobility_fit",
    description="Data beside model, summed over cells: shares and log earnings by year, a panel's moments by sex. "
    "The model's figures include its miscoding.",
    key=(),
    columns=(
        _TRANSITIONS,
        Column("kind", "string", "What is compared.", required=True, codes=TARGETS),
        Column("year", "int16", "Solar Hijri year; NULL for transitions, whose years are pooled."),
        _SEX,
        _ORIGIN,
        _CHOICE,
        Column("data", "float64", "In the data. Shares run from 0 to 1; variances are within cells.", required=True),
        Column("model", "float64", "In the model, with the cells weighted as in the data.", required=True),
        _EARLIER,
    ),
)

CELL_FIT = Table(
    name="results.mobility_cell_fit",
    description="Data beside model for every moment that was fitted.",
    key=(),
    columns=(
        _TRANSITIONS,
        Column("kind", "string", "What is compared.", required=True, codes=TARGETS),
        *_CELL,
        Column("data", "float64", "In the data. Shares run from 0 to 1.", required=True),
        Column("model", "float64", "In the model.", required=True),
        Column("std_error", "float64", "Sampling error of the data.", required=True, bounds=(0, None)),
        _EARLIER,
    ),
)

WEAK_DIRECTIONS = Table(
    name="results.mobility_weak_directions",
    description="The combinations of parameters that the moments determine least well, with their main parts.",
    key=("transitions", "direction", "parameter"),
    columns=(
        _TRANSITIONS,
        Column("direction", "int16", "1 is the least well determined."),
        Column("parameter", "string", "A parameter with a loading of at least 0.2 in size."),
        Column("loading", "float64", "Its part in the direction, which has length 1.", required=True),
        Column("std_error", "float64", "Along the direction; money counts in years of earnings.", required=True),
        Column("weak", "bool", "The standard error is above 0.5.", required=True),
    ),
)

COUNTERFACTUALS = Table(
    name="results.mobility_counterfactuals",
    description="Each experiment's path beside the estimated economy's, year by year.",
    key=("transitions", "scenario", "year", "variable", "choice"),
    columns=(
        _TRANSITIONS,
        _SCENARIO,
        _CAPITAL,
        Column("year", "int16", "Solar Hijri year."),
        Column(
            "variable",
            "string",
            "share_pct of people aged 16-65, free of miscoding; output_rial, at the estimated economy's prices; "
            "or skill_price_rial.",
            codes=("share_pct", "output_rial", "skill_price_rial"),
        ),
        Column("choice", "string", "The choice, or the sector.", codes=CHOICES),
        Column("baseline", "float64", "In the estimated economy.", required=True, bounds=(0, None)),
        Column("counterfactual", "float64", "In the experiment.", required=True, bounds=(0, None)),
        Column("ratio", "float64", "Counterfactual over baseline.", required=True, bounds=(0, None)),
        Column("ratio_lower", "float64", "Lower end of the ratio's 95% band, from the parameters' errors."),
        Column("ratio_upper", "float64", "Upper end of that band."),
    ),
)

GAINS = Table(
    name="results.mobility_gains",
    description="Who gains and who loses: the change in expected lifetime utility in an experiment's first year.",
    key=("transitions", "scenario", "breakdown", "category"),
    columns=(
        _TRANSITIONS,
        _SCENARIO,
        _CAPITAL,
        Column("year", "int16", "The experiment's first year.", required=True),
        Column(
            "breakdown",
            "string",
            "What people aged 16-65 are split by; origin is last year's choice.",
            codes=("all", "origin", "sex", "area", "age", "schooling"),
        ),
        Column("category", "string", "The group within the breakdown."),
        Column("persons", "float64", "Size of the group.", "persons", required=True, bounds=(0, None)),
        Column("gain_rial", "float64", "Mean gain, as a present value; a loss is negative.", _REAL, required=True),
        Column(
            "gain_in_annual_earnings",
            "float64",
            "The gain over workers' mean base-year earnings.",
            "years",
            required=True,
        ),
    ),
)

ELASTICITIES = Table(
    name="results.mobility_elasticities",
    description="How far workers follow a lasting, unforeseen gap between the two sectors' skill prices.",
    key=("transitions", "horizon_years"),
    columns=(
        _TRANSITIONS,
        _MAIN,
        Column("horizon_years", "int16", "1 is the year in which the gap opens; by 50 every cohort is new.", "years"),
        Column(
            "elasticity",
            "float64",
            "The change in log tradable over non-tradable workers, over that in the log ratio of their skill prices.",
            required=True,
        ),
        Column("std_error", "float64", "Standard error, widened for misfit.", bounds=(0, None)),
        Column("identified", "bool", "Both costs between sectors are identified, and so is this.", required=True),
    ),
)

IDENTIFICATION = Table(
    name="results.mobility_identification",
    description="The main estimation's costs at the end of each start, and its objective with each cost "
    "halved or doubled.",
    key=("transitions", "probe", "origin", "destination"),
    columns=(
        _TRANSITIONS,
        Column(
            "probe",
            "string",
            "A start; or the cost held at half or twice its estimate, with all else estimated again.",
            codes=("start_1", "start_2", "start_3", "halved", "doubled"),
        ),
        *_MOVE,
        _IN_YEARS,
        Column("objective_rise", "float64", "Above the estimate's. More than 3.84 rules the point out.", required=True),
    ),
)

SPECIFICATIONS = Table(
    name="results.mobility_specifications",
    description="The costs from the study's specification to the preferred one, a change at a time.",
    key=("transitions", "stage", "origin", "destination"),
    columns=(
        _TRANSITIONS,
        Column("stage", "int8", "1 is the study's specification. Each stage keeps the changes before it."),
        Column(
            "change",
            "string",
            "What the stage adds.",
            required=True,
            codes=("study", "age_profile", "survey_wage_bill", "one_school_cost", "age_tastes", "miscoding", "types"),
        ),
        *_REESTIMATED,
        Column("parameters", "int32", "Parameters estimated.", required=True),
        Column("at_bound", "int32", "How many of them end on a bound.", required=True),
        *_ERRORS,
    ),
)

FRAMES = Table(
    name="results.mobility_frames",
    description="The costs from each frame of the main panel alone, with the shares and earnings of its own years.",
    key=("transitions", "first_year", "origin", "destination"),
    columns=(
        _TRANSITIONS,
        Column("first_year", "int16", "The frame's first interviews."),
        Column("last_year", "int16", "Its last.", required=True),
        *_REESTIMATED,
        _CORRECTED,
    ),
)

HOLDOUT = Table(
    name="results.mobility_holdout",
    description="Shares and transitions of the panel's last three years, predicted by a model fitted without them.",
    key=(),
    columns=(
        _TRANSITIONS,
        Column("last_fitted_year", "int16", "The last year that the estimation saw.", required=True),
        Column("kind", "string", "What is predicted.", required=True, codes=("choice_share", "transition")),
        Column("year", "int16", "Solar Hijri year; for a transition, that of the second interview.", required=True),
        _SEX,
        _ORIGIN,
        _CHOICE,
        Column("data", "float64", "As recorded, from 0 to 1.", required=True),
        Column("predicted", "float64", "Knowing only the year's population and value added.", required=True),
        Column("predicted_given_wage_bill", "float64", "Knowing the survey's wage bill too.", required=True),
        Column("no_change", "float64", "The last figure that the estimation saw.", required=True),
    ),
)

TABLES = (
    *(MOMENTS, COSTS, PARAMETERS, ESTIMATIONS, SKILL_PRICES, FIT, CELL_FIT, WEAK_DIRECTIONS),
    *(COUNTERFACTUALS, GAINS, ELASTICITIES, IDENTIFICATION, SPECIFICATIONS, FRAMES, HOLDOUT),
)
