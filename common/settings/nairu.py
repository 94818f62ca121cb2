"""The [nairu] section of karnama.toml."""

from typing import Literal

from pydantic import Field

from .section import Section

Trend = Literal["random_walk", "damped", "smooth"]

NON_OIL, DOLLAR = "gdp_real_non_oil", "usd_free"


class NairuSettings(Section):
    """The NAIRU, potential output and core inflation."""

    gdp_series: str | None = None
    """The series that holds real GDP. By default gdp_real_non_oil where it exists, carried on by gdp_real."""

    cpi_series: str = "cpi"
    """The series that holds the consumer price index: its level, not its change."""

    unemployment_series: str = "unemployment_pct"
    """The series that holds the unemployment rate, 0-100."""

    supply_series: tuple[str, ...] | None = None
    """Prices, as levels, whose changes enter the Phillips curve. By default usd_free, where it exists."""

    unemployment_breaks: tuple[int | str, ...] | None = None
    """The first period of each new definition of unemployment. By default 1384, where the data span it."""

    first_year: int | None = None
    """The first year of the sample, in the calendar of the data; by default the first of the data."""

    last_year: int | None = None
    """The last year of the sample; by default the last of the data."""

    ignore_periods: tuple[int | str, ...] = ()
    """Periods whose values count as missing, such as ["2020Q2", "2020Q3"]. A year covers its four quarters."""

    allow_low_unemployment: bool = False
    """Accept unemployment rates below 1 that look like fractions, for an economy where they really are percentages."""

    potential_trend: Literal["auto", Trend] = "auto"
    """auto averages three specifications. Naming a trend selects the study's equations; random_walk is its own."""

    nairu_trend: Literal["auto", Trend] = "auto"
    """How the NAIRU moves: random_walk (ρ = 0), damped (ρ estimated), smooth (ρ = 1), or auto: each form's own."""

    core_inflation_trend: Trend = "random_walk"
    """How core inflation moves; random_walk, damped or smooth."""

    unemployment_lags: int = Field(default=1, ge=0, le=8)
    """Lags of unemployment in Okun's law, in periods of the data."""

    okun_gap_lags: int = Field(default=2, ge=0, le=8)
    """Lags of the output gap in Okun's law, besides the current gap."""

    inflation_lags: int = Field(default=4, ge=0, le=8)
    """Lags of inflation in the Phillips curve."""

    phillips_gap_lags: int = Field(default=0, ge=0, le=8)
    """Lags of the output gap in the Phillips curve, besides the current gap."""

    sign_restrictions: bool = True
    """A higher gap may neither raise unemployment nor lower inflation, at once or in total."""

    priors: bool = True
    """Use priors. False is plain maximum likelihood on the study's equations, whose variances often fall to zero."""

    starts: int = Field(default=8, ge=1, le=1000)
    """Starting points of the search, shared among the specifications."""

    draws: int = Field(default=512, ge=16, le=8192)
    """Draws of the parameters behind the bands."""

    seed: int = Field(default=0, ge=0)
    """The seed of the starting points and the draws."""

    revision_years: int = Field(default=10, ge=0)
    """How many of the last years are added one at a time, estimating the model anew, to measure revisions."""

    hp_smoothing: float | None = Field(default=None, gt=0, le=1e8)
    """λ of the Hodrick-Prescott filter shown for comparison; by default 100 for years and 1600 for quarters."""

    reliable_margin_pct: float = Field(default=2, gt=0)
    """The NAIRU is not reliable where its 90% band reaches more than this many points to either side."""

    @property
    def optional_series(self) -> list[str]:
        """The series that are used where they exist. The study's equations take none unless asked."""
        if self.potential_trend != "auto":
            return []
        return [NON_OIL] * (self.gdp_series is None) + [DOLLAR] * (self.supply_series is None)
