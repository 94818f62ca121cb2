"""The [nairu] section of karnama.toml."""

from typing import Literal

from pydantic import Field

from .section import Section

Trend = Literal["random_walk", "damped", "smooth"]


class NairuSettings(Section):
    """The NAIRU, potential output and core inflation."""

    gdp_series: str = "gdp_real"
    """The series of core.series that holds real GDP."""

    cpi_series: str = "cpi"
    """The series that holds the consumer price index: its level, not its change."""

    unemployment_series: str = "unemployment_pct"
    """The series that holds the unemployment rate, 0-100."""

    first_year: int | None = None
    """The first year of the sample, in the calendar of the data; by default the first of the data."""

    last_year: int | None = None
    """The last year of the sample; by default the last of the data."""

    ignore_periods: tuple[int | str, ...] = ()
    """Periods whose values count as missing, such as ["2020Q2", "2020Q3"]. A year covers its four quarters."""

    allow_low_unemployment: bool = False
    """Accept unemployment rates below 1 that look like fractions, for an economy where they really are percentages."""

    potential_trend: Literal["auto", Trend] = "auto"
    """How potential output moves: as nairu_trend, or auto, which is random_walk unless damped fits far better."""

    nairu_trend: Trend = "random_walk"
    """How the NAIRU moves: random_walk (ρ = 0, as in the study), damped (ρ estimated) or smooth (ρ = 1)."""

    core_inflation_trend: Trend = "random_walk"
    """How core inflation moves; the choices are those of nairu_trend."""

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
    """Use weak priors, scaled to the data. False is plain maximum likelihood, whose variances often fall to zero."""

    starts: int = Field(default=8, ge=1, le=1000)
    """Starting points of the search."""

    draws: int = Field(default=256, ge=16, le=8192)
    """Draws of the parameters behind the bands."""

    seed: int = Field(default=0, ge=0)
    """The seed of the starting points and the draws."""

    revision_years: int = Field(default=10, ge=0)
    """How many of the last years are added one at a time, estimating the model anew, to measure revisions."""

    hp_smoothing: float | None = Field(default=None, gt=0, le=1e8)
    """λ of the Hodrick-Prescott filter shown for comparison; by default 100 for years and 1600 for quarters."""

    reliable_margin_pct: float = Field(default=2, gt=0)
    """The NAIRU counts as pinned down where its 90% band reaches at most this many points to either side."""
