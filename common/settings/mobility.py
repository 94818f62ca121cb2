"""The [mobility] section of karnama.toml, and the names of the model's parameters."""

from difflib import get_close_matches
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ..choices import CHOICES, SECTORS
from .section import Section

Source = Literal["lfs", "heis", "printed"]
Capital = Literal["mobile", "fixed"]
Scenario = Literal["no_costs", "no_sector_costs", "prohibitive_costs", "women_as_men", "price_shock"]
Check = Literal["starts", "profile", "specifications", "holdout", "frames"]
Share = Annotated[float, Field(gt=0, lt=1)]

# The checks that estimate the model again, each with a table of its name.
REESTIMATIONS = ("specifications", "frames", "holdout")
MONEY = "rials a year"
_SEXES = ("male", "female")
_GROUPS = tuple(f"{sex}_{area}" for sex in _SEXES for area in ("rural", "urban"))
# A job with earnings is taken to be real, so nobody is wrongly recorded as working.
_MISTAKES = ("tradable.non_tradable", "non_tradable.tradable", "tradable.home", "non_tradable.home", "school.home")
_OF_A_TYPE = {
    **{f"skill.{sector}.{sex}": "log points" for sector in SECTORS for sex in _SEXES},
    "school_taste": MONEY,
    **{f"home_taste.{sex}": MONEY for sex in _SEXES},
    **{f"log_odds.{group}": "log odds" for group in _GROUPS},
}

# Every parameter with its unit, in the order of the model's vectors.
UNITS = {
    **{f"log_cost.{k}.{j}": "log rials" for k in CHOICES for j in CHOICES[:3] if j != k},
    **{f"kappa.{group}": "log points" for group in ("female", "college", "over_40", "urban")},
    **{f"skill.{sector}.{group}": "log points" for sector in SECTORS for group in _GROUPS},
    **{f"schooling_return.{sector}": "log points a year" for sector in SECTORS},
    **{f"ageing.{sector}": "log points a year" for sector in SECTORS},
    **{f"work_taste.{sector}.{sex}": MONEY for sector in SECTORS for sex in _SEXES},
    **{f"school_taste.{group}": MONEY for group in _GROUPS},
    **{f"home_taste.{group}": MONEY for group in _GROUPS},
    **{f"tuition.{level}": MONEY for level in ("college", "graduate")},
    **{f"{habit}.{sex}": MONEY for habit in ("school_return", "home_habit") for sex in _SEXES},
    **{f"log_sd.{sector}": "log of log points" for sector in SECTORS},
    **{f"log_sd.{choice}": "log rials" for choice in CHOICES[2:]},
    **{f"youth.{sector}": "log points" for sector in SECTORS},
    **{f"schooling_return.{whose}": "log points a year" for whose in ("female", "by_age")},
    "school_ageing": MONEY,
    **{f"home_ageing.{sex}": MONEY for sex in _SEXES},
    **{f"miscoding.{sex}.{mistake}": "chance" for sex in _SEXES for mistake in _MISTAKES},
    **{f"type_{number}.{name}": unit for number in (2, 3) for name, unit in _OF_A_TYPE.items()},
}
# No data can tell these: they fix the unit of skill and the zero of utility.
NORMALISED = (*(f"skill.{sector}.male_rural" for sector in SECTORS), *(f"work_taste.tradable.{s}" for s in _SEXES))


def _flatten(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads kappa.female = 0 as a table within a table."""
    flat = {}
    for key, value in table.items():
        flat |= _flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat


class MomentSettings(Section):
    """What the mobility model takes from the lake."""

    base_year: int = Field(default=1390, ge=1300, le=1499)
    """Money is in this year's prices. Labour shares and mean earnings come from the HEIS year nearest to it."""

    first_year: int | None = None
    """The first HEIS year to use, which gives the starting population; by default the first in the lake."""

    last_year: int | None = None
    """The last survey year to use; by default the last that has prices and value added."""

    min_cell_size: int = Field(default=30, ge=5)
    """Cells with fewer records are pooled, or else dropped."""

    family_workers: Literal["working", "home"] = "working"
    """Unpaid family workers count in their sector, as in the LFS, or at home, as in the HEIS's `choice` column."""

    cpi_series: str = "cpi"
    """The series of core.series that deflates earnings and value added."""

    tradable_series: tuple[str, ...] = Field(
        default=("va_nominal.agriculture", "va_nominal.mining", "va_nominal.manufacturing"), min_length=1
    )
    """The series that add up to tradable value added, in current prices."""

    non_tradable_series: tuple[str, ...] = Field(
        default=(
            "va_nominal.utilities",
            "va_nominal.construction",
            "va_nominal.trade_hotels",
            "va_nominal.transport_comm",
            "va_nominal.finance_realestate_business",
            "va_nominal.community_social_personal",
        ),
        min_length=1,
    )
    """The series that add up to non-tradable value added, in current prices."""

    series_unit_rial: float = Field(default=1e9, gt=0)
    """Rials in one unit of the value-added series."""

    capital_series: tuple[str, str] = ("capital_stock_real", "capital_stock_real")
    """Real capital in the tradable and the non-tradable sector. Only its growth matters, so a total can serve both."""


class ModelSettings(Section):
    """What the mobility model takes as known."""

    specification: Literal["preferred", "study"] = "preferred"
    """The study's model has no miscoding, types or age profiles, and a constant labour share."""

    types: Literal[1, 2, 3] = 2
    """Lasting unobserved types in the preferred specification."""

    discount_factor: float = Field(default=0.95, ge=0, lt=1)
    """The weight of next year's utility."""

    labour_shares: tuple[Share, Share] | None = None
    """α in the tradable and the non-tradable sector; by default the survey's base-year earnings over value added."""

    grid_points: Literal[3, 5] = 3
    """Points for each skill price in the grid of aggregate states."""

    quadrature_nodes: int = Field(default=32, ge=16, le=512, multiple_of=16)
    """Nodes of the integrals over a person's shocks."""

    every_year_of_schooling: bool = False
    """Solve adults' lives at all 19 years of schooling, and not at 8 with interpolation. It takes twice as long."""


class EstimationSettings(Section):
    """Which parameters are estimated, and for how long. results.mobility_parameters lists their names."""

    hold: dict[str, float] = Field(default_factory=dict)
    """Parameters held at given values, such as {kappa.urban = 0}."""

    start: dict[str, float] = Field(default_factory=dict)
    """Starting values in place of those taken from the data."""

    free_habits: bool = False
    """Estimate school_return (γ6) and home_habit (γ5), which only functional form tells from moving costs."""

    max_iterations: int = Field(default=300, ge=1)
    """An estimation that needs more steps fails."""

    printed_sample_size: int = Field(default=500, ge=30)
    """The sample assumed behind each row of the study's printed transitions, since it prints none."""

    true_values: dict[str, float] = Field(default_factory=dict)
    """For synthetic data, the parameters that made them. They are shown beside the estimates and used for nothing."""

    @field_validator("hold", "start", "true_values", mode="before")
    @classmethod
    def _name_parameters(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        flat = _flatten(given)
        for name in flat:
            if name not in UNITS:
                nearest = get_close_matches(name, UNITS, n=1, cutoff=0)[0]
                raise ValueError(f"there is no parameter '{name}'; did you mean '{nearest}'?")
        return flat


class ExperimentSettings(Section):
    """The counterfactuals."""

    capital: Capital = "mobile"
    """When moving costs change, capital is mobile at a given rental rate, as in the study, or fixed in each sector."""

    shock_pct: float = Field(default=-10.0, ge=-60, le=150)
    """The lasting, unforeseen change in the tradable sector's price."""

    shock_year: int | None = None
    """The year of that shock; by default the second that the model explains."""

    shock_capital: Capital = "fixed"
    """Capital after that shock. If it is mobile, the skill price moves by the shock to the power 1/α."""


class MobilitySettings(Section):
    """The cost of moving between sectors."""

    transitions: tuple[Source, ...] = Field(default=("lfs", "heis", "printed"), min_length=1)
    """One estimation for each source of transitions. The main one is on a national panel, of three waves if any is."""

    checks: tuple[Check, ...] = ("starts", "profile", "specifications", "holdout", "frames")
    """How the main estimation is tested. Without starts and profile, `identified` rests on standard errors alone."""

    scenarios: tuple[Scenario, ...] = (
        "no_costs",
        "no_sector_costs",
        "prohibitive_costs",
        "women_as_men",
        "price_shock",
    )
    """The counterfactuals to run on each estimation."""

    moments: MomentSettings = MomentSettings()
    model: ModelSettings = ModelSettings()
    estimation: EstimationSettings = EstimationSettings()
    experiments: ExperimentSettings = ExperimentSettings()

    @field_validator("transitions", "scenarios", "checks")
    @classmethod
    def _once_each(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(names))
