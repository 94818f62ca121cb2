"""The [cge] section of karnama.toml."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from .projection import Projection, require_name
from .section import Section

PRINTED_MATRIX = "iran_1380"
LATEST_MATRIX = "latest"
ESTIMATED_MATRIX = "<estimate>"  # the estimate of whatever year, else the printed matrix
RECOMMENDED_SUFFIX, BY_EDUCATION = ".recommended", "_by_education"  # of a scenario and of a matrix
ALSO_DRAWN = ("hours", "wage_curve", "capital")  # beside the elasticities, under the recommended calibration
_REPLACED = ("skills", "labour_mobility")
Calibration = Literal["study", "recommended"]
_Elasticity = Annotated[float, Field(ge=0, le=100)]


class Elasticities(Section):
    """Elasticities of substitution or transformation: 0 is fixed proportions, 1 is Cobb-Douglas."""

    value_added: _Elasticity = 0
    """Value added against intermediates. Printed in the studies."""
    labour_capital: _Elasticity = 1
    """Labour against capital. Printed."""
    skills: _Elasticity = 0.1
    """Skilled against unskilled labour. Printed."""
    imports: _Elasticity = 3
    """Imports against home goods (Armington). Printed."""
    exports: _Elasticity = 1
    """Home sales against exports. Printed."""
    intermediates: _Elasticity = 0
    """Among intermediates. Assumed, as are all that follow."""
    margins: _Elasticity = 0
    """A product against its trade and transport margins."""
    labour_mobility: _Elasticity = 1
    """Each kind of labour across sectors, unless the closure makes it mobile."""
    capital_mobility: _Elasticity = 0
    """Each kind of capital across sectors, unless the closure makes it mobile."""
    leisure: _Elasticity = 0.1
    """Leisure against spending."""
    saving: _Elasticity = 1
    """Consumption against saving."""
    consumption: _Elasticity = 1
    """Among consumer goods."""
    capital_kinds: _Elasticity = 1
    """Among kinds of capital: mixed income, operating surplus, land."""
    labour_kinds: _Elasticity = 1
    """Among several accounts of one skill."""
    investment: _Elasticity = 0
    """Among investment goods."""
    joint_products: _Elasticity = 1
    """Among the products of one sector."""


class Closure(Section):
    """What adjusts to clear each balance."""

    capital: Literal["sector", "mobile"] = "sector"
    """sector: capital has a rent in each sector and moves only by capital_mobility. mobile: it has one rent."""
    labour: Literal["sector", "mobile"] = "sector"
    """sector: labour has a wage in each sector and moves by labour_mobility. mobile: each kind has one wage."""
    currency: Literal["exchange_rate", "foreign_saving"] = "exchange_rate"
    """What clears the currency market. With foreign_saving, the exchange rate follows consumer prices."""
    government: Literal["value_shares", "fixed_purchases"] = "value_shares"
    """The government spends in fixed value shares, or buys fixed volumes while its saving adjusts."""
    leisure_ratio: float = Field(default=1, ge=0)
    """Benchmark leisure as a multiple of skilled earnings; 0 fixes the supply of skilled labour."""
    numeraire: Literal["consumer_prices", "exchange_rate", "skilled_wage"] = "consumer_prices"
    """The price held at 1. No volume depends on it; with consumer_prices, wages and rents are real."""


class Recommended(Section):
    """Where the recommended calibration differs from the studies'. It has no leisure, whatever leisure_ratio says."""

    skills: _Elasticity = 1.5
    """Graduates against other workers, in place of cge.elasticities.skills (Ciccone and Peri 2005)."""
    hours: float = Field(default=0.16, ge=0, le=5)
    """The elasticity of work to the real wage: 0.1 for men and 0.5 for women (Evers, de Mooij and van Vuuren 2008),
    who are 15% of the labour force."""
    wage_curve: float = Field(default=0.07, gt=0, le=100)
    """The percent by which a wage is lower where its unemployment is 1% higher (Nijkamp and Poot 2005)."""
    wage_indexation: float = Field(default=1, ge=0, le=1)
    """What the wage curve compares a wage with. 1 is the average wage, as in the long run; 0 is consumer prices."""
    labour_mobility: _Elasticity | None = None
    """Labour across sectors. Not set, it is the mobility model's estimate, or else cge.elasticities.labour_mobility."""
    mobility_horizon_years: int = Field(default=20, ge=1)
    """The horizon of that estimate; the nearest that the mobility model gives is taken."""
    skilled_unemployment_pct: float | None = Field(default=None, ge=0, lt=90)
    """Graduates' unemployment in the benchmark. Not set, it is measured in the HEIS, as are the next two."""
    unskilled_unemployment_pct: float | None = Field(default=None, ge=0, lt=90)
    """Other workers' unemployment in the benchmark."""
    graduates_pct: float | None = Field(default=None, gt=0, lt=100)
    """Graduates' share of the labour force in the benchmark."""
    oil_sector: str = "oil_gas"
    """The sector whose capital is a natural resource, if the matrix has it."""


class Scenario(Section):
    """A shock to the benchmark."""

    skilled_pct: float = Field(default=0, gt=-100)
    """Change in skilled workers or, under the study calibration, in their time, which they divide with leisure."""
    unskilled_pct: float = Field(default=0, gt=-100)
    """Change in the supply of unskilled labour."""
    capital_pct: float = Field(default=0, gt=-100)
    """Change in every kind of capital."""
    wage_floor_pct: float | None = Field(default=None, ge=0)
    """The least real unskilled wage, as a share of the benchmark's: 100 forbids any fall. Not set, there is none."""
    wage_subsidy_pct: dict[str, Annotated[float, Field(lt=100)]] = Field(default_factory=dict)
    """The share of the unskilled wage that the government pays, by sector or for all."""
    product_tax_pct: dict[str, Annotated[float, Field(lt=100)]] = Field(default_factory=dict)
    """A further tax, as a share of the purchasers' price, by product or for all."""
    tariff_change_pct: float = Field(default=0, ge=-100)
    """Change in every tariff rate: -100 removes them."""
    population_pct: float | None = Field(default=None, gt=-100)
    """Change in the population, for figures per head. Not set, workers come and go with their dependants."""
    calibration: Calibration | None = None
    """If set, the scenario is solved under this calibration alone, and keeps its name."""
    matrix: str = LATEST_MATRIX
    """A name in results.matrices. latest is the supplied table, else the estimate, else iran_1380."""
    elasticities: dict[str, float] = Field(default_factory=dict)
    """Elasticities that differ from [cge.elasticities]."""
    closure: dict[str, str | float] = Field(default_factory=dict)
    """Closures that differ from [cge.closure]."""
    recommended: dict[str, float | str | None] = Field(default_factory=dict)
    """Values that differ from [cge.recommended]."""
    enabled: bool = True
    """false leaves the scenario out of the refresh."""

    @model_validator(mode="after")
    def _check_overrides(self) -> Self:
        for name, section in (("elasticities", Elasticities), ("closure", Closure), ("recommended", Recommended)):
            try:
                section.model_validate(getattr(self, name))
            except ValidationError as error:
                problem = error.errors()[0]
                where = ".".join([name, *map(str, problem["loc"])])
                raise ValueError(f"{where}: {problem['msg'].removeprefix('Value error, ')}") from None
        return self


SHIPPED_SCENARIOS = {
    "migration": Scenario(skilled_pct=-10, unskilled_pct=10, matrix=PRINTED_MATRIX),
    "migration_wage_floor": Scenario(skilled_pct=-10, unskilled_pct=10, wage_floor_pct=100, matrix=PRINTED_MATRIX),
    "young": Scenario(skilled_pct=25, unskilled_pct=25, population_pct=0),
    "ageing": Scenario(skilled_pct=-25, unskilled_pct=-25, population_pct=0),
}


def as_recommended(name: str, scenario: Scenario) -> Scenario:
    """Only the study's own figures are tied to its printed matrix."""
    tied = name in SHIPPED_SCENARIOS and scenario.matrix == SHIPPED_SCENARIOS[name].matrix == PRINTED_MATRIX
    matrix = ESTIMATED_MATRIX if tied else scenario.matrix
    return scenario.model_copy(update={"calibration": "recommended", "matrix": matrix})


class Bands(Section):
    """Draws over the elasticities."""

    draws: int = Field(default=200, ge=0)
    """Draws for each scenario; 0 makes no bands."""
    factor: float = Field(default=2, ge=1)
    """Each elasticity is drawn between its value divided and multiplied by this, evenly in logarithms."""
    zero_up_to: float = Field(default=0.5, ge=0)
    """An elasticity of 0 stays 0 in half of the draws, and is drawn evenly up to this in the others."""
    held: tuple[str, ...] = ()
    """Elasticities that are not drawn. Under the recommended calibration, also hours, wage_curve or capital."""
    seed: int = Field(default=1380, ge=0)
    """The same seed gives the same draws."""

    @field_validator("held")
    @classmethod
    def _check_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if unknown := [name for name in names if name not in (*Elasticities.model_fields, *ALSO_DRAWN)]:
            raise ValueError(f"there is no elasticity '{unknown[0]}'")
        return names


class DemographicPath(Section):
    """The year-by-year path from the population projection."""

    years: int = Field(default=50, ge=0)
    """Years to follow after the benchmark's; 0 makes no path."""
    bands_every: int = Field(default=5, ge=0)
    """Years between those that get bands, each of which costs all the draws; 1 is every year, and 0 is none."""
    driver: Literal["share", "persons"] = "share"
    """Labour follows the working-age share, which holds capital per head, or working-age persons, which holds all
    capital."""
    working_ages: tuple[int, int] = (15, 64)
    """The first and the last working age."""
    matrix: str = LATEST_MATRIX
    """The benchmark, as for a scenario."""
    base_year: int | None = None
    """The Solar Hijri year of the benchmark. By default the matrix's own, which a supplied file has in its name."""


class CgeSettings(Section):
    """The general equilibrium model."""

    calibration: Calibration = "study"
    """What `karnama cge` and the what-if form use unless told. A refresh solves the shipped scenarios under both, and
    with recommended it so solves your own too."""

    scenarios: dict[str, Scenario] = SHIPPED_SCENARIOS
    """A table such as [cge.scenarios.brain_drain] adds a scenario, or changes a shipped one. Its keys are skilled_pct,
    unskilled_pct, capital_pct, wage_floor_pct, wage_subsidy_pct, product_tax_pct, tariff_change_pct, population_pct,
    calibration, matrix, elasticities, closure, recommended and enabled."""

    elasticities: Elasticities = Elasticities()
    closure: Closure = Closure()
    recommended: Recommended = Recommended()
    bands: Bands = Bands()
    path: DemographicPath = DemographicPath()
    projection: Projection = Projection()

    @field_validator("scenarios", mode="before")
    @classmethod
    def _add_to_shipped(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        merged: dict[str, Any] = dict(SHIPPED_SCENARIOS)
        for name, scenario in given.items():
            require_name(name)
            if (twin := SHIPPED_SCENARIOS.get(name.removesuffix(RECOMMENDED_SUFFIX))) and name not in SHIPPED_SCENARIOS:
                shipped = as_recommended(name.removesuffix(RECOMMENDED_SUFFIX), twin)
                scenario = shipped.model_dump() | scenario if isinstance(scenario, dict) else scenario
            changes_shipped = name in SHIPPED_SCENARIOS and isinstance(scenario, dict)
            merged[name] = SHIPPED_SCENARIOS[name].model_dump() | scenario if changes_shipped else scenario
        return merged

    def complete(self, scenario: Scenario) -> Scenario:
        """`scenario` with every elasticity and closure written out, so that it can be solved without this section."""
        filled = {
            "elasticities": self.elasticities.model_dump() | scenario.elasticities,
            "closure": self.closure.model_dump() | scenario.closure,
        }
        if scenario.calibration == "recommended":
            own = {name: scenario.elasticities[name] for name in _REPLACED if name in scenario.elasticities}
            values = filled["recommended"] = self.recommended.model_dump() | scenario.recommended | own
            filled["elasticities"] |= {name: values[name] for name in _REPLACED if values[name] is not None}
            filled["closure"] |= {"leisure_ratio": 0}
        return scenario.model_copy(update=filled)

    def in_a_refresh(self) -> dict[str, Scenario]:
        """The enabled scenarios, complete, and each again under the recommended calibration where that is asked for."""
        twins = {
            name + RECOMMENDED_SUFFIX: as_recommended(name, scenario)
            for name, scenario in self.scenarios.items()
            if scenario.calibration is None and (name in SHIPPED_SCENARIOS or self.calibration == "recommended")
        }
        return {
            name: self.complete(scenario) for name, scenario in (twins | self.scenarios).items() if scenario.enabled
        }
