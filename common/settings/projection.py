"""The [cge.projection] section of karnama.toml."""

import re
from typing import Annotated, Any

from pydantic import Field, field_validator

from .section import Section

BASELINE = "baseline"
_Growth = Annotated[float, Field(ge=-20, le=20)]


def require_name(name: str) -> None:
    if not re.fullmatch(r"\w[\w.-]{0,59}", name):
        raise ValueError(f"'{name}' cannot name a scenario: use up to 60 letters, digits, _ . and -")


class Future(Section):
    """How a scenario of the projection departs from the common assumptions, from the year from_year on."""

    fertility_change: float = Field(default=0, ge=-3, le=3)
    """Children per woman, more or fewer than in the population projection."""
    population_variant: str | None = None
    """A variant of a population file, such as low. Where a file has it, it takes the place of fertility_change."""
    graduate_emigration_pct: float = Field(default=0, ge=0, le=50)
    """The share of graduates aged 25-39 who leave each year, beyond those in the population projection."""
    women_gap_closed_pct: float = Field(default=0, ge=0, le=100)
    """The share of the gap to men's participation, at the same age and education, that women close."""
    retirement_delay_years: float = Field(default=0, ge=0, le=20)
    """People over 50 work and draw pensions as those this much younger do."""
    phase_in_years: int = Field(default=10, ge=1)
    """The years over which fertility, participation and retirement change."""
    productivity_growth_pct: _Growth | None = None
    """In place of the common assumption, as are the next two."""
    oil_growth_pct: _Growth | None = None
    oil_price_growth_pct: _Growth | None = None
    enabled: bool = True
    """false leaves the scenario out."""


SHIPPED_FUTURES = {
    BASELINE: Future(),
    "low_fertility": Future(fertility_change=-0.5, population_variant="low"),
    "high_fertility": Future(fertility_change=0.5, population_variant="high"),
    "graduate_emigration": Future(graduate_emigration_pct=1),
    "women_participation": Future(women_gap_closed_pct=25, phase_in_years=20),
    "later_retirement": Future(retirement_delay_years=5, phase_in_years=15),
}


class Projection(Section):
    """The recursive-dynamic projection, which always has the recommended calibration."""

    until: int = Field(default=1440, ge=1300, le=1600)
    """The last Solar Hijri year, if the population reaches it."""
    from_year: int = Field(default=1405, ge=1300, le=1600)
    """The first year in which the scenarios depart from the common assumptions."""
    productivity_growth_pct: _Growth = 1
    """The yearly growth of labour's productivity, beyond what education, age and capital give. An assumption."""
    oil_growth_pct: _Growth = 0
    """The yearly growth of the oil sector's capacity. An assumption."""
    oil_price_growth_pct: _Growth = 0
    """The yearly growth of oil's export price against other world prices. An assumption."""
    depreciation_pct: float = Field(default=4, gt=0, le=100)
    """The yearly loss of capital. The Penn World Table 10.01 has 3.7 to 4.6 for Iran in 1380-98."""
    capital_growth_pct: _Growth | None = None
    """The growth of capital that the matrix's investment gave. Not set, it is that of the series capital_stock_real in
    the five years to the matrix's, or else the Penn World Table's for 1375-80."""
    premium_elasticity: float | None = Field(default=None, ge=0)
    """The percent by which graduates' relative wage falls for each 1% more of them as cohorts are replaced. Technology
    leans to them as far as that takes. Not set, it is measured in the HEIS; 1 / skills or more means no such lean."""
    food_elasticity: float | None = Field(default=None, ge=0, le=1)
    """The percent by which food purchases rise with 1% more spending per head. Not set, it is measured in the HEIS; 1
    keeps food's share, and only then can growth be balanced."""
    food_products: tuple[str, ...] = ("agriculture", "food")
    """The matrix's products that are food."""
    follow_data: bool = True
    """Before from_year, GDP and unemployment equal the lake's series gdp_real and unemployment_pct, and the pension
    bill that of each HEIS."""
    draws: int = Field(default=40, ge=0)
    """Draws for each scenario's bands, and at most cge.bands.draws; 0 makes no bands."""
    growth_spread_pct: float = Field(default=1, ge=0, le=5)
    """A draw moves each of the four growth rates by up to this many points a year, and the elasticities as in
    [cge.bands]."""
    matrix: str | None = None
    """A name in results.matrices. Not set, it is the estimate, or else iran_1380."""
    scenarios: dict[str, Future] = SHIPPED_FUTURES
    """A table such as [cge.projection.scenarios.no_sanctions] adds a scenario, or changes a shipped one. Its keys are
    fertility_change, population_variant, graduate_emigration_pct, women_gap_closed_pct, retirement_delay_years,
    phase_in_years, productivity_growth_pct, oil_growth_pct, oil_price_growth_pct and enabled. Without the baseline
    there is no projection."""

    @field_validator("scenarios", mode="before")
    @classmethod
    def _add_to_shipped(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        merged: dict[str, Any] = dict(SHIPPED_FUTURES)
        for name, future in given.items():
            require_name(name)
            if name in SHIPPED_FUTURES and isinstance(future, dict):
                shipped = SHIPPED_FUTURES[name].model_dump()
                # A file's variant must not silently overrule a change in fertility that the user chose.
                own_fertility = (
                    future.get("fertility_change", shipped["fertility_change"]) != shipped["fertility_change"]
                )
                future = shipped | ({"population_variant": None} if own_fertility else {}) | future
            merged[name] = future
        return merged

    @property
    def enabled(self) -> dict[str, Future]:
        return {
            name: future
            for name, future in self.scenarios.items()
            if future.enabled and self.scenarios[BASELINE].enabled
        }
