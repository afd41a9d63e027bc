"""The widget that asks how large and how often."""

import math
from typing import Any, Unpack

import ipywidgets as ipw

from evtwidgets.charts import wording
from evtwidgets.charts.plots.return_level import gev_pace, return_level_chart
from evtwidgets.charts.wording import Wording, number, span
from evtwidgets.core.arguments import PER_YEAR
from evtwidgets.core.errors import ReliabilityWarning, collect_warnings, warn
from evtwidgets.core.gev.fit import GEVFit
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.readings import return_period_interval
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.series import Data
from evtwidgets.core.uncertainty.doubts import warn_if_too_short
from evtwidgets.core.uncertainty.methods import INTERVALS
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import BLOCK_NAMES, row
from evtwidgets.widgets.parts.linked import TranslatingWidget
from evtwidgets.widgets.parts.settings import ThresholdSettings
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.traits import BlockSize, Number, Option, OptionalNumber

_FAR_BEYOND_THE_DATA = 4


class _Settings(ThresholdSettings, total=False):
    years: float
    size: float | None
    interval: str
    block: str | int | None
    in_percent: bool


class ReturnLevelPlot(TranslatingWidget):
    """How large a value comes once in so many years, and how often a given one comes.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    tail, threshold, k, percentile, unit, per_year
        As for `TailAnalysis`. The first four are traits of the widget too.
    years : float
        The return period whose level is asked for.
    size : float, optional
        The size whose return period is asked for. None follows the largest observed.
    interval : {"profile", "profile-rate", "delta", "block-bootstrap"}
    block : {"year", "half", "quarter", "month"} or int, optional
        Overlay the answer of a GEV fitted to such blocks.
    in_percent : bool
        On filtered data, show sizes in the unit of the returns, through the quantile regression
        at the threshold's own percentile.
    """

    years = Number(100.0, above=0, max=1e9)
    size = OptionalNumber(above=0)
    interval = Option(INTERVALS, "profile")
    block = BlockSize[str | int | None](None)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        super().__init__(data, **settings)

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._size_shown = 0.0
        blocks = {None: "None"} | BLOCK_NAMES
        overlay = make.menu("block", "GEV overlay", blocks, "{} values".format)
        return [
            row(make.tail(), make.number("threshold", "Threshold"), make.interval(), overlay),
            row(
                make.number("years", "How large, once in (years)"),
                make.number("size", "How often, a size of", lambda: self._size_shown),
                self._translation_switch(),
            ),
        ]

    def _describe(self) -> View:
        fit = self._derived.fit()
        words = self._words(fit)
        self._size_shown = self.size or words.shown(float(estimate_of(fit).sample.descending[0]))
        self._size_asked = words.unshown(self._size_shown)
        answers = []
        for answer in (self._how_large, self._how_often):
            with self._optional():
                answers.append(answer(fit, words))
        gev = None
        if self.block is not None:
            with self._optional():
                gev = block_fit(self._derived, self.block, drop_partial=False)
                answers.insert(1, self._by_blocks(gev, words))
        self._warn_about_time(fit)
        chart = return_level_chart(
            fit,
            words,
            years=self.years,
            size=self._size_shown,
            method=self.interval,
            per_year=self._analysis.per_year,
            gev=gev,
        )
        return View(" ".join(answers), [chart])

    def _set_from_page(self, trait: str, value: Any) -> None:
        if trait == "in_percent":
            self.size = None  # it was in the other unit
        super()._set_from_page(trait, value)

    def _how_large(self, fit: GPDFit, words: Wording) -> str:
        per_year = self._analysis.per_year
        level = fit.return_level(self.years, per_year=per_year)
        warn_if_too_short(fit, max(1 / (self.years * per_year), 1e-15), self.interval)
        ends = fit.return_level_interval(self.years, method=self.interval, per_year=per_year)
        return (
            f"A {words.noun} above {words.size(level)} is expected once in "
            f"{wording.years(self.years)}; 95% interval {words.interval(ends)}."
        )

    def _by_blocks(self, gev: GEVFit, words: Wording) -> str:
        period = self.years * gev_pace(gev, self._analysis.per_year)
        ends = gev.return_level_interval(period, method=INTERVALS[self.interval].for_maxima)
        return f"Block maxima say {words.size(gev.return_level(period))} ({words.interval(ends)})."

    def _how_often(self, fit: GPDFit, words: Wording) -> str:
        size, per_year = self._size_asked, self._analysis.per_year
        period = fit.return_period(size, per_year=per_year)
        if math.isinf(period):
            return f"The fitted tail ends below {words.size(size)}."
        with collect_warnings():  # the sentence says so if the interval is open
            ends = return_period_interval(fit, size, method=self.interval, per_year=per_year)
        return (
            f"A {words.noun} above {words.size(size)} comes once in {wording.years(period)}; "
            f"95% interval {span(*(number(end, 2) for end in ends))}."
        )

    def _warn_about_time(self, fit: GPDFit) -> None:
        per_year = self._analysis.per_year
        if self.years > _FAR_BEYOND_THE_DATA * fit.n / per_year:
            warn(
                ReliabilityWarning(
                    f"{wording.years(self.years)} is far beyond the "
                    f"{wording.years(fit.n / per_year)} of data. The interval assumes that the "
                    "model holds all the way out."
                )
            )

    def _dragged(self, handle: str, value: Any) -> None:
        super()._dragged(handle, float(f"{value:.{2 if handle == 'years' else 3}g}"))

    def _code(self, data: str | None) -> list[str]:
        year = (
            "" if self._analysis.per_year == PER_YEAR else f", per_year={self._analysis.per_year!r}"
        )
        return [
            *self._fit_code(data),
            f"level = fit.return_level({self.years!r}{year})",
            f"interval = fit.return_level_interval({self.years!r}, method={self.interval!r}{year})",
            f"period = fit.return_period({self._size_asked!r}{year})",
            *self._block_code(),
            "print(level, interval, period)",
        ]

    def _block_code(self) -> list[str]:
        if self.block is None:
            return []
        options = block_options(self._derived, self.block, drop_partial=False)
        return [f"gev = evt.fit_gev(data, {arguments_text(**options)})"]
