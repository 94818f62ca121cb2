"""The [statistics] section of karnama.toml."""

from typing import Annotated

from pydantic import Field, PositiveFloat, field_validator

from .section import Section

_LineName = Annotated[str, Field(pattern=r"^[a-z0-9_]+$")]
_Year = Annotated[int, Field(ge=1300, le=1499)]


class PrecisionSettings(Section):
    """When a cell is marked reliable, and when an indicator is left out."""

    min_sample_size: int = Field(default=50, ge=1)
    """A cell with fewer records is unreliable."""

    min_clusters: int = Field(default=10, ge=2)
    """A cell drawn from fewer sampling clusters is unreliable, since its standard error is itself a guess."""

    max_relative_error_pct: float = Field(default=30.0, gt=0)
    """A cell whose standard error exceeds this share of its estimate is unreliable."""

    max_unknown_pct: float = Field(default=20.0, ge=0, lt=100)
    """An indicator is left out, with a warning, if the answer it needs is unknown for more of its population."""


class PlausibilitySettings(Section):
    """When a headline indicator raises a warning. No warning stops a table from being published."""

    unemployment_pct: tuple[float, float] = (2.0, 30.0)
    """The lowest and highest plausible unemployment rate."""

    participation_pct: tuple[float, float] = (30.0, 60.0)
    """The lowest and highest plausible participation rate."""

    max_jump_points: float = Field(default=3.0, gt=0)
    """The largest plausible change in a headline rate, in percentage points a year."""

    max_jump_pct: float = Field(default=10.0, gt=0)
    """The largest plausible change in the population or the number employed, in per cent a year."""

    max_population_gap_pct: float = Field(default=10.0, gt=0)
    """The largest plausible gap between a national sample's weights and the macro folder's population, in per cent."""

    @field_validator("unemployment_pct", "participation_pct")
    @classmethod
    def _in_order(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if not 0 <= ends[0] < ends[1] <= 100:
            raise ValueError("give the lowest rate and then the highest, both from 0 to 100")
        return ends


class PovertySettings(Section):
    """The lines that HEIS households' spending is held against."""

    relative_lines_pct: tuple[Annotated[int, Field(gt=0, le=100)], ...] = (50, 60)
    """Shares of the year's median spending per equivalent adult. 50 gives the indicator relative_poverty_50_pct."""

    lines: dict[_LineName, dict[_Year, PositiveFloat]] = Field(default_factory=dict)
    """Rials a month per person, by name and year: {food = {1399 = 4e6}} gives the indicator poverty_food_pct."""


class StatisticsSettings(Section):
    """Indicators, shares and panels from the surveys."""

    rake: bool = False
    """Rake the weights of national samples to the population by age and sex in the inbox's macro folder."""

    reweight_attrition: bool = False
    """Give the weight of people whom a panel loses to linked people like them."""

    price_year: int = Field(default=1390, ge=1300, le=1499)
    """Real earnings, pay and income are in this year's prices, by the series cpi."""

    poverty: PovertySettings = PovertySettings()
    precision: PrecisionSettings = PrecisionSettings()
    plausibility: PlausibilitySettings = PlausibilitySettings()
