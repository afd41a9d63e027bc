"""The widget for whether two series crash together."""

import math
from dataclasses import field
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts.plots.portfolio import chi_chart, ranks_chart
from evtwidgets.charts.wording import fixed, number, percent
from evtwidgets.core.arguments import Progress, Tail
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.column import Data, one_column
from evtwidgets.core.inputs.foreign import as_pandas
from evtwidgets.core.portfolio.copulas import MOST_DEGREES
from evtwidgets.core.portfolio.dependence import (
    FEWEST_BEYOND,
    Pair,
    TailDependence,
    at_level,
    paired,
)
from evtwidgets.data.origin import arguments_text, origin_of
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.view import PanelMakers, Tab, Table, View
from evtwidgets.widgets.state.analysis import TAIL_TITLES
from evtwidgets.widgets.state.settings import Flag, Level, Option, Panels
from evtwidgets.widgets.state.store import Choices, Setting, Store

_LEVELS = (0.8, 0.9, 0.95, 0.975, 0.99, 0.995)


class JointTailViewer(EvtWidget):
    """How often two series are extreme together, beside what a normal copula expects.

    Parameters
    ----------
    x, y : Series, array or list
        Returns. `x` alone may be a frame of two columns, or a result of `tail_dependence`.

    Attributes
    ----------
    dependence
        The result of `tail_dependence` at the current settings.
    """

    if TYPE_CHECKING:
        x: Data = field(kw_only=False)
        y: Data = field(default=Any, kw_only=False)
    panels = Panels("ranks", "chi", "chi_bar", "table")
    _TABS = {  # noqa: RUF012
        "corner": Tab("The corner", ("ranks", "chi")),
        "limit": Tab("Further out", ("chi_bar", "table")),
    }
    tail: Option[Tail] = Option(TAIL_TITLES, "lower", "Joint losses, or joint gains.")
    level: Level = Level(0.95, "Where the corner begins. Dragging it sets this.", offered=_LEVELS)
    filtered: Flag = Flag(
        False, "Use GJR-GARCH residuals, which takes out shared storms.", "Filter the volatility"
    )
    _data = Setting[Any, Any](None)

    @property
    def data(self) -> tuple[pd.Series, pd.Series]:
        """A copy of the two series. Assign two others to change them."""
        return self._data[0].copy(), self._data[1].copy()

    @data.setter
    def data(self, data: Any) -> None:
        self._data = _two_series(data)

    @property
    def dependence(self) -> TailDependence:
        return self._view().result

    def _initialize(self, x: Data, y: Data = None, **settings: Any) -> None:
        if isinstance(x, TailDependence):
            settings = {"level": x.level, "tail": x.tail, "filtered": x.filtered} | settings
            x = x.data
        data = _two_series(x if y is None else (x, y))
        self._open(Store(Choices()), settings, _data=data)

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        return [make.buttons("tail"), *super()._make_controls(make)]

    def _describe(self) -> View:
        asked = self._data, self.tail, self.filtered
        pair, curve = self._slow("Ranking the days", _pair_and_curve, *asked, patience=1)
        found = at_level(pair, self.level)
        panels: PanelMakers = {
            "ranks": partial(ranks_chart, pair, self.level),
            "chi": partial(chi_chart, curve, "chi", self.level),
            "chi_bar": partial(chi_chart, curve, "chi_bar", self.level),
            "table": partial(_table, found),
        }
        return View(_sentence(found, pair), panels, {"by-level": curve.reset_index}, result=found)

    def _dragged(self, handle: str, value: Any) -> None:
        found = self._drawn()
        share = min(max(1 - value, (FEWEST_BEYOND / found.n) if found else 0.001), 0.5)
        grain = 10.0 ** (math.floor(math.log10(share)) - 1)
        super()._dragged("level", round(1 - math.ceil(share / grain - 1e-9) * grain, 12))

    def _code(self, data: str | None) -> list[str]:
        origins = [origin_of(series) for series in self._data]
        if data is None and all(origin and "\n" not in origin for origin in origins):
            lines = [f"x = {origins[0]}", f"y = {origins[1]}"]
        else:
            lines = [f"x, y = {data}" if data else "# x and y are the series you gave the widget"]
        options = arguments_text(level=self.level, tail=self.tail, filtered=self.filtered)
        return [
            *lines,
            f"pair = evt.tail_dependence(x, y, {options})",
            "print(pair, pair.chi_interval(), pair.normal_chi, pair.student_chi)",
        ]


def _two_series(data: Any) -> tuple[pd.Series, pd.Series]:
    if isinstance(frame := as_pandas(data), pd.DataFrame):
        data = [column for _, column in frame.items()]
    if not (isinstance(data, tuple | list) and len(data) == 2):
        raise EvtError("Give two series of returns, as in evt.JointTailViewer(x, y).")
    return one_column(data[0]).copy(), one_column(data[1]).copy()


def _pair_and_curve(
    data: tuple[pd.Series, pd.Series], tail: Tail, filtered: bool, progress: Progress
) -> tuple[Pair, pd.DataFrame]:
    pair = paired(*data, tail, filtered)
    return pair, at_level(pair, 0.5).by_level()


def _sentence(found: TailDependence, pair: Pair) -> str:
    count, (low, high) = found.n_exceedances, found.chi_interval()
    what = "worst" if found.tail == "lower" else "best"
    step = pair.days.clock.step
    return (
        f"{'After filtering, ' if found.filtered else ''}{' and '.join(pair.names)} share "
        f"{found.n_joint:,} of their {count:,.0f} {what} {step}s, so χ is "
        f"{fixed(found.chi)} (95% interval {fixed(low)} to {fixed(high)}). At their correlation of "
        f"{fixed(found.correlation)}, the normal curve expects {found.normal_chi * count:,.0f} "
        f"such {step}s, and a Student-t copula {found.student_chi * count:,.0f}."
    )


def _table(found: TailDependence) -> Table:
    def with_ends(value: float, low: float, high: float) -> list[str]:
        return [fixed(value), f"{fixed(low)} to {fixed(high)}"]

    limit, degrees = found.chi_bar_limit(), found.degrees_of_freedom
    rows = [
        ["χ", *with_ends(found.chi, *found.chi_interval())],
        ["χ of the normal copula", fixed(found.normal_chi), ""],
        ["χ of the t copula", fixed(found.student_chi), ""],
        [
            "Its degrees of freedom",
            "100 or more" if degrees > 0.99 * MOST_DEGREES else number(degrees, 2),
            "",
        ],
        ["χ̄", *with_ends(found.chi_bar, *found.chi_bar_interval())],
        ["χ̄ in the limit\nbelow 1, the very worst days come alone", *with_ends(*limit)],
    ]
    return Table([f"At {percent(found.level)}", "Estimate", "95% interval"], rows)
