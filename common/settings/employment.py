"""The [employment] section of karnama.toml."""

from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from .section import Section

Method = Literal[
    "constant_growth",
    "linear",
    "productivity_linear",
    "productivity_exponential",
    "productivity_inverse",
    "natural_spline",
    "monotone_spline",
]
METHODS: tuple[str, ...] = get_args(Method)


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

    method: Method = "constant_growth"
    """How years between benchmarks are estimated, unless a sector or interval says otherwise."""

    guard: bool = True
    """Use constant growth in an interval where a spline in the indicator cannot be trusted."""

    guard_pct: float = Field(default=25, gt=0)
    """How far a guarded spline may stray from constant growth, and its indicator from its benchmark range."""

    sectors: dict[str, SectorSettings] = Field(default_factory=dict)
    """Choices for single sectors, as [employment.sectors.oil] with method, indicator, drop, correct and intervals."""
