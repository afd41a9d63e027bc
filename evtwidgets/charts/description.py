"""What a plot shows, in data coordinates and free of any plotting library."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import Axis
from evtwidgets.charts.palette import Color

#: An array of numbers, or of datetime64 on a date axis.
Values: TypeAlias = Any


@dataclass(frozen=True, eq=False)
class Mark:
    """`name` labels the mark in the legend and in exported numbers."""

    name: str
    _: KW_ONLY
    color: Color = "ink"
    legend: bool = True

    @property
    def plain_name(self) -> str:
        """The name without its hint to drag."""
        return self.name.removesuffix(" (drag ◆)")


@dataclass(frozen=True, eq=False)
class Line(Mark):
    """With `stems`, a line of few points is drawn as strokes up from zero."""

    x: Values
    y: Values
    dashed: bool = False
    width: float = 2.0
    stems: bool = False


@dataclass(frozen=True, eq=False)
class Points(Mark):
    """`notes` name the points for a reader who hovers over one."""

    x: Values
    y: Values
    notes: Sequence[str] = ()
    size: float = 4.5


@dataclass(frozen=True, eq=False)
class Band(Mark):
    """An area between two curves. An infinite edge runs off the plot."""

    x: Values
    low: Values
    high: Values


@dataclass(frozen=True, eq=False)
class Spans(Mark):
    """Vertical strokes from `low` to `high`: stems, whiskers and rugs."""

    x: Values
    low: Values
    high: Values
    width: float = 1.5


@dataclass(frozen=True, eq=False)
class Bars(Mark):
    """A histogram, with one more edge than heights."""

    edges: Values
    heights: Values


@dataclass(frozen=True, eq=False)
class Columns(Mark):
    """A bar from zero, up or down, at each place of a category axis."""

    x: Values
    y: Values
    width: float = 0.6


@dataclass(frozen=True, eq=False)
class Rule(Mark):
    """A line across the plot. With a `handle`, the live renderer lets the user drag it."""

    value: Any
    vertical: bool = True
    handle: str = ""
    dashed: bool = True


@dataclass(frozen=True, eq=False)
class Chart:
    """One panel. `per_row` says how many of its kind fit side by side on a wide page.

    `heading` names a place on the x axis for a reader who hovers there, if its value is not enough.
    """

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    per_row: Literal[1, 2, 3] = 2
    height: int = 240
    heading: Callable[[float], str] | None = None

    def legend_marks(self) -> list[Mark]:
        """Return the first mark of each name that belongs in the legend."""
        first: dict[str, Mark] = {}
        for mark in self.marks:
            if mark.legend:
                first.setdefault(mark.name, mark)
        return list(first.values())


def to_frame(charts: Iterable[Chart]) -> pd.DataFrame:
    """Return every number of the charts, a row per point."""
    parts = [
        pd.DataFrame({"chart": chart.title, "series": mark.name, **_columns(mark)})
        for chart in charts
        for mark in chart.marks
    ]
    columns = ["chart", "series", "x", "y", "low", "high"]
    parts = [part for part in parts if len(part)]
    return pd.concat(parts, ignore_index=True).reindex(columns=columns) if parts else pd.DataFrame()


def _columns(mark: Mark) -> dict[str, Any]:
    if isinstance(mark, Line | Points | Columns):
        return {"x": np.asarray(mark.x), "y": np.asarray(mark.y)}
    if isinstance(mark, Band | Spans):
        return {"x": np.asarray(mark.x), "low": np.asarray(mark.low), "high": np.asarray(mark.high)}
    if isinstance(mark, Bars):
        low, high = mark.edges[:-1], mark.edges[1:]
        return {"x": (low + high) / 2, "y": mark.heights, "low": low, "high": high}
    assert isinstance(mark, Rule)
    return {"x" if mark.vertical else "y": [mark.value]}
