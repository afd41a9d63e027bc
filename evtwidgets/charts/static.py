"""The static renderer: a matplotlib figure, with no browser and no pyplot state."""

import textwrap
from collections.abc import Sequence
from io import BytesIO
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from evtwidgets.charts import palette
from evtwidgets.charts.axis import Axis, numbers
from evtwidgets.charts.description import (
    Band,
    Bars,
    Chart,
    Columns,
    Line,
    Mark,
    Points,
    Rule,
    Spans,
)
from evtwidgets.charts.geometry import as_drawn
from evtwidgets.charts.lettering import lettered
from evtwidgets.core.errors import EvtError

_WIDTH = 10.5
_GRID = 6
_POINTS_PER_PIXEL = 0.75


class Picture(Figure):
    """A matplotlib Figure that shows itself in a notebook."""

    def _repr_png_(self) -> bytes:
        return png(self)


def png(figure: Figure, dpi: int = 100) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()


def small_png(figure: Figure, width: int) -> bytes:
    """Return a picture so many pixels wide and of few colours, which takes a third of the room."""
    buffer = BytesIO()
    whole = Image.open(BytesIO(png(figure, round(width / _WIDTH)))).convert("RGB")
    whole.quantize(128, Image.Quantize.FASTOCTREE).save(buffer, "png", optimize=True)
    return buffer.getvalue()


def draw(charts: Sequence[Chart], caption: str = "") -> Figure:
    """Lay the charts out as the page does, under a caption."""
    rows: list[list[Chart]] = []
    for chart in charts:
        if not rows or rows[-1][0].per_row != chart.per_row or len(rows[-1]) == chart.per_row:
            rows.append([])
        rows[-1].append(chart)
    heights = [row[0].height / 100 + 0.5 for row in rows] or [0.1]
    lines = [line for part in caption.splitlines() for line in textwrap.wrap(part, 135)]
    figure = Picture((_WIDTH, sum(heights) + 0.17 * len(lines)), layout="constrained")
    text, style = lettered("\n".join(lines), 9.5)
    figure.suptitle(text, x=0.01, ha="left", **style)
    grid = figure.add_gridspec(len(heights), _GRID, height_ratios=heights)
    for i, row in enumerate(rows):
        span = _GRID // row[0].per_row
        for j, chart in enumerate(row):
            below = {
                "loc": "upper left",
                "bbox_to_anchor": (0, -0.24 * 260 / chart.height),
                "ncols": {1: 5, 2: 3, 3: 2}[chart.per_row],
                "frameon": False,
                "borderpad": 0,
            }
            _draw_chart(figure.add_subplot(grid[i, j * span : (j + 1) * span]), chart, below)
    return figure


def draw_on(axes: Axes, chart: Chart) -> Figure:
    """Draw on someone else's axes, whose layout may leave no room for a legend below."""
    if not isinstance(axes, Axes):
        raise EvtError(f"ax is one matplotlib Axes, such as axes[0], not {type(axes).__name__}.")
    _draw_chart(axes, chart, {"loc": "best", "edgecolor": "none"})
    return cast(Figure, axes.figure)


def _draw_chart(axes: Axes, chart: Chart, legend_style: dict[str, Any]) -> None:
    artists = {id(mark): _draw_mark(axes, as_drawn(mark, chart), chart) for mark in chart.marks}
    for name, axis, most in (("x", chart.x, 9 if chart.per_row == 1 else 6), ("y", chart.y, 6)):
        ticks = axis.ticks(most)
        axes.set(**{f"{name}scale": {"log": "log", "share": "logit"}.get(axis.kind, "linear")})
        labels = [lettered(text, 9) for _, text in ticks]
        fonts = list(dict.fromkeys(font for _, style in labels for font in style["fontfamily"]))
        getattr(axes, f"set_{name}ticks")(
            [at for at, _ in ticks], [x for x, _ in labels], parse_math=False, fontfamily=fonts
        )
        axes.set(**{f"{name}lim": (axis.low, axis.high)})
        _write(getattr(axes, f"{name}axis").label, axis.label, 9)
    axes.minorticks_off()
    axes.tick_params(labelsize=9)
    _write(axes.set_title("", loc="left", fontweight="bold"), chart.title, 10)
    axes.grid(color="#e6e6e6", linewidth=0.7)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    if keyed := chart.legend_marks():
        keys = [artists[id(mark)] for mark in keyed]
        legend = axes.legend(
            keys, ["name"] * len(keys), fontsize=8, columnspacing=1, **legend_style
        )
        for label, mark in zip(legend.get_texts(), keyed, strict=True):
            _write(label, mark.plain_name, 8)


def _write(place: Text, text: str, size: float) -> None:
    text, style = lettered(text, size)
    place.set(text=text, **style)


def _draw_mark(axes: Axes, mark: Mark, chart: Chart) -> Any:
    color = palette.LIGHT[mark.color]
    dashes: Any = "--" if getattr(mark, "dashed", False) else "-"
    if isinstance(mark, Rule):
        rule = axes.axvline if mark.vertical else axes.axhline
        return rule(float(numbers(mark.value)), color=color, linestyle=dashes, linewidth=1.1)
    if isinstance(mark, Bars):
        floor = min(chart.y.low, chart.y.high)
        heights = np.maximum(mark.heights, floor)
        style: Any = {"color": color, "alpha": palette.BAR_OPACITY, "linewidth": 0}
        return axes.stairs(heights, numbers(mark.edges), baseline=floor, fill=True, **style)
    if isinstance(mark, Columns):
        return axes.bar(mark.x, mark.y, mark.width, color=color, alpha=palette.BAR_OPACITY)
    if isinstance(mark, Band | Spans):
        x, low, high = numbers(mark.x), _near(chart.y, mark.low), _near(chart.y, mark.high)
        if isinstance(mark, Spans):
            return axes.vlines(x, low, high, color=color, linewidth=mark.width * _POINTS_PER_PIXEL)
        return axes.fill_between(x, low, high, color=color, alpha=palette.BAND_OPACITY, linewidth=0)
    assert isinstance(mark, Line | Points)
    x, y = numbers(mark.x), numbers(mark.y)
    if isinstance(mark, Points):
        return axes.plot(x, y, "o", color=color, markersize=mark.size * 0.8, markeredgewidth=0)[0]
    width = mark.width * _POINTS_PER_PIXEL
    return axes.plot(x, y, color=color, linestyle=dashes, linewidth=width)[0]


def _near(axis: Axis, values: Any) -> Any:
    """Bring infinite edges to just off the plot; matplotlib would leave a hole."""
    return np.clip(numbers(values), *sorted((axis.number_at(-5), axis.number_at(6))))
