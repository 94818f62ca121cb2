"""The [employment] section of karnama.toml."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from .section import Section

Method = Literal[
    "auto",
    "log_model",
    "constant_growth",
    "linear",
    "productivity_linear",
    "productivity_exponential",
    "productivity_inverse",
    "natural_spline",
    "monotone_spline",
    "denton",
    "chow_lin",
    "fernandez",
]
METHODS: tuple[str, ...] = get_args(Method)
Kind = Literal["output", "nominal", "head_count", "other"]
USUAL_TOTAL, USUAL_GROWTH = "employed_total", "employed_ilo"


class BreakSettings(Section):
    """A change in the definition of employment. A bare year stands for a break of unknown size."""

    year: int
    """The first year on the new definition."""

    shift_pct: float | None = Field(default=None, gt=-100)
    """How many more people the new definition counts; estimated if it is not given."""

    @model_validator(mode="before")
    @classmethod
    def _from_year(cls, given: Any) -> Any:
        return {"year": given} if isinstance(given, int) else given


class IntervalSettings(Section):
    """One [[employment.sectors.NAME.intervals]] entry: another method or indicator between two benchmarks."""

    start: int
    """The benchmark year in which the interval starts."""

    end: int
    """The benchmark year in which it ends. It may span several benchmarks."""

    method: Method | None = None
    """The interval's method; by default the sector's."""

    indicator: str | None = None
    """The interval's indicator; by default the sector's."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end <= self.start:
            raise ValueError(f"the interval must end after it starts, not run from {self.start} to {self.end}")
        return self


class SectorSettings(Section):
    """One [employment.sectors.NAME] table."""

    method: Method | None = None
    """The sector's method; by default that of [employment]."""

    indicator: str | None = None
    """A series, or a sum of series such as "va_real.mining + va_real.construction"."""

    drop: tuple[int, ...] = ()
    """Benchmark years to leave out."""

    correct: dict[int, Annotated[float, Field(ge=0)]] = Field(default_factory=dict)
    """Benchmarks to replace or add, as { 1365 = 70000 }."""

    breaks: tuple[BreakSettings, ...] = ()
    """Changes of definition in this sector alone, or its own size for one that all sectors share."""

    intervals: tuple[IntervalSettings, ...] = ()
    """Intervals with a method or indicator of their own."""

    @model_validator(mode="after")
    def _does_not_contradict_itself(self) -> Self:
        if both := sorted(set(self.drop) & set(self.correct)):
            raise ValueError(f"the benchmark of {both[0]} is both dropped and corrected")
        ordered = sorted(self.intervals, key=lambda interval: interval.start)
        for first, second in pairwise(ordered):
            if second.start < first.end:
                raise ValueError(f"the intervals {first.start}-{first.end} and {second.start}-{second.end} overlap")
        return self


class EmploymentSettings(Section):
    """Employment by sector between censuses."""

    method: Method = "auto"
    """How years between benchmarks are estimated, unless a sector or interval says otherwise: auto, log_model,
    constant_growth, linear, productivity_linear, productivity_exponential, productivity_inverse, natural_spline,
    monotone_spline, denton, chow_lin or fernandez."""

    breaks: tuple[BreakSettings, ...] = ()
    """First years of a new definition of employment, as [1365, { year = 1385, shift_pct = 2.5 }]. The step in such a
    year is not counted as job creation. Its size is estimated unless it is given."""

    total: str = USUAL_TOTAL
    """The series, or the column of the file, that holds a known annual total. Sectors are made to add up to it.
    Only the default name may be absent."""

    total_growth: str = USUAL_GROWTH
    """The series, or the column, that holds a total on another basis. Only its growth is followed, and only as far as
    it agrees with the known totals. "" uses none. Only the default name may be absent."""

    group_figures: bool = True
    """Make groups of sectors meet their shares (employed_pct.GROUP, in %) and counts (employed.GROUP, in persons)."""

    groups: dict[str, Annotated[tuple[str, ...], Field(min_length=1)]] = Field(default_factory=dict)
    """The sectors of a group, as { energy = ["oil", "water_electricity_gas"] }. A sector is a group by itself, and
    agriculture, industry and services are made from the sectors' names unless they are listed here."""

    census: bool = True
    """Take benchmarks from national census samples that record industry, in years that have no supplied benchmark."""

    lfs: Literal["indicator", "benchmarks", "ignore"] = "indicator"
    """What national years of the Labour Force Survey serve as: indicator, benchmarks or ignore."""

    heis: bool = True
    """Let auto follow national years of the household survey (HEIS), as a noisy head count by sector."""

    horizon_years: int = Field(default=15, ge=0, le=100)
    """The refresh extrapolates as far as the indicators reach, but at most this many years past the last benchmark."""

    kinds: dict[str, Kind] = Field(default_factory=dict)
    """What an indicator measures, where its name does not say: output (at constant prices), nominal, head_count or
    other, as { social_security = "head_count" }."""

    plausible_sector_pct: float = Field(default=15, gt=0)
    """A larger yearly change in a sector's employment is marked, and gets a warning if it is 0.5% of the total."""

    plausible_total_pct: float = Field(default=6, gt=0)
    """A larger yearly change in total employment gets a warning."""

    guard: bool = True
    """Use constant growth in an interval where a spline in the indicator cannot be trusted."""

    guard_pct: float = Field(default=25, gt=0)
    """How far a guarded spline may stray from constant growth, and its indicator from its benchmark range."""

    sectors: dict[str, SectorSettings] = Field(default_factory=dict)
    """Choices for single sectors, as [employment.sectors.oil] with method, indicator, drop, correct, breaks and
    intervals."""
