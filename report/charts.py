"""What a figure's panels can be. data/charts.html draws them.

Positions are percentages of the plot, so a chart fills any width while its text keeps its size.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Literal

from .language import catalogue
from .scales import Scale, class_limits, tight_scale, value_scale, year_scale

Interval = tuple[float, float]


@dataclass(frozen=True)
class Point:
    year: float  # a quarter is a fraction of it
    value: float
    interval: Interval | None = None
    doubtful: bool = False  # drawn hollow, or dashed in a line without markers
    regime: object = None  # a line joins only successive years of one regime


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]
    colour: int = 0  # each colour has a marker shape of its own
    style: Literal["line", "markers", "both"] = "line"
    band: str | None = None  # the intervals' entry in the legend
    step: float = 1  # years from one point to the next

    @cached_property
    def runs(self) -> list[list[Point]]:
        runs: list[list[Point]] = []
        for point in sorted(self.points, key=lambda point: point.year):
            if runs and (runs[-1][-1].year, runs[-1][-1].regime) == (point.year - self.step, point.regime):
                runs[-1].append(point)
            else:
                runs.append([point])
        return runs


@dataclass(frozen=True)
class Lines:
    kind: ClassVar = "lines"
    title: str
    series: Sequence[Series]
    zero: bool = True  # the axis includes zero
    wide: bool = False
    decimals: int | None = 1
    axis_of: Sequence[Point] = ()  # the points of other panels that share this value axis
    unit: str = ""  # if the figure's panels differ in it

    @cached_property
    def points(self) -> list[Point]:
        return [point for series in self.series for point in series.points]

    @cached_property
    def x(self) -> Scale:
        return year_scale(point.year for point in self.points)

    @cached_property
    def y(self) -> Scale:
        ends = (end for point in (*self.points, *self.axis_of) for end in (point.value, *(point.interval or ())))
        return value_scale(ends, zero=self.zero)

    def line(self, series: Series, *, dashed: bool) -> str:
        """The SVG path of the solid or the dashed part of a series."""
        path = []
        for run in series.runs if series.style != "markers" else ():
            drawing = False
            for start, end in pairwise(run):
                wanted = dashed == (series.style == "line" and (start.doubtful or end.doubtful))
                if wanted:
                    path.append(("" if drawing else "M" + self._xy(start.year, start.value)) + "L")
                    path.append(self._xy(end.year, end.value))
                drawing = wanted
        return "".join(path)

    def band(self, series: Series) -> str:
        """The SVG path around the intervals. Markers have whiskers instead."""
        path = []
        for run in series.runs if series.style == "line" else ():
            known = [(point.year, point.interval) for point in run if point.interval]
            edge = [self._xy(year, low) for year, (low, _) in known]
            edge += [self._xy(year, high) for year, (_, high) in reversed(known)]
            path.append(f"M{'L'.join(edge)}Z" if edge else "")
        return "".join(path)

    def markers(self, series: Series) -> list[Point]:
        """A year without a neighbour has no line to show it, so it gets a marker in any style."""
        marked = series.style in ("markers", "both")
        return [point for run in series.runs if marked or len(run) == 1 for point in run]

    def _xy(self, year: float, value: float) -> str:
        return f"{self.x.at(year):g} {round(100 - self.y.at(value), 2):g}"


@dataclass(frozen=True)
class Dot:
    label: str
    value: float | None  # None is withheld
    interval: Interval | None = None
    doubtful: bool = False
    beside: float | None = None  # a second value to compare with


@dataclass(frozen=True)
class Dots:
    """One row for each category: its label, its marker and interval on a common axis, and its value."""

    kind: ClassVar = "dots"
    title: str
    dots: Sequence[Dot]
    decimals: int = 1
    signed: bool = False
    label: str | None = None  # the legend's entries for the marker, the interval and the second value
    band: str | None = None
    beside: str | None = None
    axis_of: Sequence[Dot] = ()  # the dots of other panels that share this axis
    unit: str = ""

    @cached_property
    def x(self) -> Scale:
        ends = (end for dot in (*self.dots, *self.axis_of) for end in (dot.value, dot.beside, *(dot.interval or ())))
        return tight_scale(ends)


@dataclass(frozen=True)
class Map:
    """The provinces, shaded in up to five classes of about equal size, with round limits."""

    kind: ClassVar = "map"
    title: ClassVar = ""
    dots: Mapping[str, Dot]  # by the province's name in the lake

    @property
    def outlines(self) -> dict[str, str]:
        return catalogue("provinces")

    @cached_property
    def scale(self) -> Scale:
        return class_limits([round(dot.value, 1) for dot in self.dots.values() if dot.value is not None], classes=5)

    @property
    def shades(self) -> list[int]:
        """One of the seven for each class."""
        count = len(self.scale.ticks) - 1
        return [round(1 + 5 * n / max(count - 1, 1)) for n in range(count)]

    def shade(self, value: float) -> int:
        return self.shades[sum(round(value, 1) >= limit for limit in self.scale.ticks[1:-1])]


@dataclass(frozen=True)
class Share:
    pct: float | None  # None is withheld
    margin: float | None
    doubtful: bool


@dataclass(frozen=True)
class Heat:
    kind: ClassVar = "heat"
    title: str
    labels: Sequence[str]  # of the rows and of the columns alike
    cells: Sequence[Sequence[Share | None]]

    @staticmethod
    def shade(pct: float) -> int:
        """One of seven. Most moves are rare, so the steps are finer near zero."""
        return sum(pct >= limit for limit in (2, 5, 10, 25, 50, 75))


@dataclass(frozen=True)
class Grid:
    """A plain table. The first cell of a row is its heading."""

    kind: ClassVar = "grid"
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()  # the columns that are aligned as numbers
    remarks: Sequence[str] = ()  # one for each row, shown under it at the table's full width
    title: str = ""


Panel = Lines | Dots | Map | Heat | Grid
