"""The widget that asks how large and how often."""

import math
from functools import partial
from typing import Any, ClassVar, Unpack

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts import wording
from evtwidgets.charts.plots.return_level import gev_pace, return_level_chart
from evtwidgets.charts.wording import Wording, number, span
from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.gev.fit import GEVFit
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.uncertainty.methods import INTERVALS
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import BLOCK_NAMES
from evtwidgets.widgets.parts.linked import TranslatingWidget
from evtwidgets.widgets.parts.settings import ThresholdSettings
from evtwidgets.widgets.parts.view import Page, Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.naming import tail_words, words_in_returns
from evtwidgets.widgets.state.traits import (
    BlockSize,
    Number,
    Option,
    OptionalCount,
    OptionalNumber,
    Panels,
)

_TABULATED = (1, 2, 5, 10, 20, 50, 100)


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
        On filtered data, translate the residuals into typical returns by Aboura's quantile
        regression, at the threshold's own percentile. `size` is then such a return.
    """

    _PAGES: ClassVar = {"plot": Page("Plot", ("levels",)), "table": Page("Table", ("table",))}

    panels = Panels("levels", "table")
    years = Number(100.0, above=0, max=1e9)
    size = OptionalNumber(above=0)
    interval = Option(INTERVALS, "robust")
    decluster = OptionalCount()
    block = BlockSize[str | int | None](None)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        #: Whether `size` is a translated return, where the page's switch has left it as it was.
        self._size_is_translated: bool | None = None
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
        self._size_box = make.number("size", "", lambda: self._size_shown)
        has_plot = partial(self._has, "levels")
        return [
            make.tail(),
            make.number("threshold", "Threshold"),
            make.number("years", "How large, once in (years)"),
            make.only(self._size_box, has_plot),
            make.interval(),
            storms,
            make.only(overlay, has_plot),
            make.year(),
            self._translation_switch(),
        ]

    def _describe(self) -> View:
        fit = self._derived.fit(run=self.decluster)
        plain, words = tail_words(self._derived, self.tail), self._words(fit)
        typed = self._words_of_size(fit)
        self._size_shown = self.size or typed.shown(float(estimate_of(fit).sample.descending[0]))
        self._size_asked = typed.unshown(self._size_shown)
        self._size_box.description = typed.label("How often, a size of")
        answers, gev = [], None
        with self._optional():
            answers.append(self._how_large(fit, plain))
        if self.block is not None and self._has("levels"):
            with self._optional():
                gev = block_fit(self._derived, self.block, drop_partial=False)
                answers.append(self._by_blocks(gev, plain))
        if self._has("levels"):
            with self._optional():
                answers.append(self._how_often(fit, plain))
        self._gev = gev
        asked = {
            "years": self.years,
            "size": words.shown(self._size_asked),
            "method": self.interval,
        }
        levels = partial(_levels, fit, words, self.interval)
        return View(
            " ".join([*answers, self._what_is_counted(plain)]),
            {
                "levels": partial(return_level_chart, fit, words, **asked, gev=gev),
                "table": lambda: _table(levels()),
            },
            {"return-levels": levels},
        )

    def _words_of_size(self, fit: GPDFit) -> Wording:
        is_translated = (
            self.in_percent if self._size_is_translated is None else self._size_is_translated
        )
        if is_translated and self._analysis.garch:
            return words_in_returns(self._derived, fit)
        return tail_words(self._derived, self.tail)

    def _set_from_page(self, trait: str, value: Any) -> None:
        """The switch leaves a typed size as it is, and in the unit that it was typed in."""
        if trait == "in_percent" and self.size is not None and self._size_is_translated is None:
            self._size_is_translated = self.in_percent
        super()._set_from_page(trait, value)

    def _setting_changed(self, change: Any) -> None:
        if change.name == "size" and change.new is None:
            self._size_is_translated = None
        super()._setting_changed(change)

    def _how_large(self, fit: GPDFit, words: Wording) -> str:
        level = fit.return_level(self.years)
        ends = fit.return_level_interval(self.years, method=self.interval)
        return (
            f"{self._event(words)} above {words.size(level)} is expected once in "
            f"{wording.years(self.years)}; 95% interval {words.interval(ends)}."
            f"{self._translation(fit, level, ends, f'own {self.years:g}-year level')}"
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
        if handle == "size":  # read off the axis, so in its unit
            self._size_is_translated = None
        super()._dragged(handle, float(f"{value:.{2 if handle == 'years' else 3}g}"))

    def _code(self, data: str | None) -> list[str]:
        method = f"method={self.interval!r}"
        return [
            *self._fit_code(data, self.decluster),
            f"level = fit.return_level({self.years!r})",
            f"interval = fit.return_level_interval({self.years!r}, {method})",
            f"size = {self._size_asked!r}",
            "period = fit.return_period(size)",
            f"periods = fit.return_period_interval(size, {method})",
            "print(level, interval, size, period, periods, fit.per_year)",
            f"years = [x for x in {_TABULATED} if x * fit.per_year * fit.exceedance_rate >= 1]",
            "levels = fit.return_level(years)",
            f"low, high = fit.return_level_interval(years, {method})",
            "print(years, levels, low, high)",
            *self._size_code(self.fit, "(level, *interval, *levels, *low, *high)", "level"),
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
        ]


def _levels(fit: GPDFit, words: Wording, method: str) -> pd.DataFrame:
    years = [x for x in _TABULATED if x * fit.per_year * fit.exceedance_rate >= 1]
    if not years:
        raise EvtError("The threshold itself comes under once in 100 years. Lower it.")
    with collect_warnings():  # the doubts that matter are those of the period asked for
        found = fit.return_level(years), *fit.return_level_interval(years, method=method)
    names = words.label(), "95% interval from", "95% interval to"
    return pd.DataFrame(
        {"Once in (years)": years} | dict(zip(names, map(words.shown, found), strict=True))
    )


def _table(levels: pd.DataFrame) -> Table:
    rows = [
        [f"{years:g}", number(level), span(number(low), number(high))]
        for years, level, low, high in levels.to_numpy()
    ]
    return Table([*levels.columns[:2], "95% interval"], rows)
