"""The widget that asks how large and how often."""

import math
from typing import Any, Unpack

import ipywidgets as ipw

from evtwidgets.charts import wording
from evtwidgets.charts.plots.return_level import gev_pace, return_level_chart
from evtwidgets.charts.wording import Wording, number, span
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gev.fit import GEVFit
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.uncertainty.methods import INTERVALS
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import BLOCK_NAMES, row
from evtwidgets.widgets.parts.linked import TranslatingWidget
from evtwidgets.widgets.parts.settings import ThresholdSettings
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.traits import BlockSize, Number, Option, OptionalCount, OptionalNumber


class _Settings(ThresholdSettings, total=False):
    years: float
    size: float | None
    interval: str
    decluster: int | None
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
    interval : str
        A method of `GPDFit.var_interval`.
    decluster : int, optional
        Count storms, not days, as `fit_gpd` does with this run.
    block : {"year", "half", "quarter", "month"} or int, optional
        Overlay the answer of a GEV fitted to such blocks.
    in_percent : bool
        On filtered data, show sizes in the unit of the returns, through the quantile regression
        at the threshold's own percentile.
    """

    years = Number(100.0, above=0, max=1e9)
    size = OptionalNumber(above=0)
    interval = Option(INTERVALS, "robust")
    decluster = OptionalCount()
    block = BlockSize[str | int | None](None)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        super().__init__(data, **settings)

    @property
    def fit(self) -> GPDFit:
        """The GPD fitted at the current settings, to the storms' peaks if those are counted."""
        self._hub.wait()
        with STATE_LOCK:
            return self._derived.fit(run=self.decluster)

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._size_shown = 0.0
        blocks = {None: "None"} | BLOCK_NAMES
        overlay = make.menu("block", "GEV overlay", blocks, "{} values".format)
        counted = {None: "Every value", 5: "Storms (5 calm steps end one)"}
        storms = make.menu("decluster", "Count", counted, "Storms ({} calm steps end one)".format)
        return [
            row(make.tail(), make.number("threshold", "Threshold"), make.interval(), overlay),
            row(
                make.number("years", "How large, once in (years)"),
                make.number("size", "How often, a size of", lambda: self._size_shown),
                self._translation_switch(),
            ),
            row(storms, make.year()),
        ]

    def _describe(self) -> View:
        fit = self._derived.fit(run=self.decluster)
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
        self._gev = gev
        answers.append(self._what_is_counted(words))
        with self._optional():
            answers.append(words.in_price(fit.return_level(self.years)).strip())
        chart = return_level_chart(
            fit,
            words,
            years=self.years,
            size=self._size_shown,
            method=self.interval,
            gev=gev,
        )
        return View(" ".join(filter(None, answers)), [chart])

    def _set_from_page(self, trait: str, value: Any) -> None:
        if trait == "in_percent":
            self.size = None  # it was in the other unit
        super()._set_from_page(trait, value)

    def _how_large(self, fit: GPDFit, words: Wording) -> str:
        level = fit.return_level(self.years)
        ends = fit.return_level_interval(self.years, method=self.interval)
        return (
            f"{self._event(words)} above {words.size(level)} is expected once in "
            f"{wording.years(self.years)}; 95% interval {words.interval(ends)}."
        )

    def _by_blocks(self, gev: GEVFit, words: Wording) -> str:
        period = self.years * gev_pace(gev, self.per_year)
        ends = gev.return_level_interval(period, method=INTERVALS[self.interval].for_maxima)
        return f"Block maxima say {words.size(gev.return_level(period))} ({words.interval(ends)})."

    def _how_often(self, fit: GPDFit, words: Wording) -> str:
        size = self._size_asked
        period = fit.return_period(size)
        if math.isinf(period):
            return f"The fitted tail ends below {words.size(size)}."
        with collect_warnings():  # the sentence says so if the interval is open
            ends = fit.return_period_interval(size, method=self.interval)
        return (
            f"{self._event(words)} above {words.size(size)} comes once in {wording.years(period)}; "
            f"95% interval {span(*(number(end, 2) for end in ends))}."
        )

    def _event(self, words: Wording) -> str:
        return f"A {words.noun}" if self.decluster is None else f"A storm with a {words.noun}"

    def _what_is_counted(self, words: Wording) -> str:
        counted = f"Every such {words.step} counts"
        if self.decluster is not None:
            counted = (
                f"A storm ends after {self.decluster} calm {words.step}{'s' * (self.decluster > 1)}"
            )
        return f"{counted}, and {wording.year_of(self._derived.clock)}."

    def _dragged(self, handle: str, value: Any) -> None:
        super()._dragged(handle, float(f"{value:.{2 if handle == 'years' else 3}g}"))

    def _code(self, data: str | None) -> list[str]:
        method = f"method={self.interval!r}"
        return [
            *self._fit_code(data, self.decluster),
            f"level = fit.return_level({self.years!r})",
            f"interval = fit.return_level_interval({self.years!r}, {method})",
            f"period = fit.return_period({self._size_asked!r})",
            f"periods = fit.return_period_interval({self._size_asked!r}, {method})",
            "print(level, interval, period, periods)",
            *self._translation_code(self.fit, "(level, *interval)"),
            *self._block_code(),
        ]

    def _block_code(self) -> list[str]:
        if self._gev is None or self.block is None:
            return []
        options = block_options(self._derived, self.block, drop_partial=False)
        period = self.years * gev_pace(self._gev, self.per_year)
        method = INTERVALS[self.interval].for_maxima
        return [
            f"gev = evt.fit_gev(data, {arguments_text(**options)})",
            f"ends = gev.return_level_interval({period!r}, method={method!r})",
            f"by_blocks = gev.return_level({period!r}), *ends",
            "print(by_blocks)",
            *self._translation_code(self.fit, "by_blocks"),
        ]
