"""The widget that asks how large and how often."""

import math
from functools import partial
from typing import Any, ClassVar, NamedTuple, SupportsInt

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts import wording
from evtwidgets.charts.plots.return_level import gev_pace, return_level_chart
from evtwidgets.charts.wording import Wording, number, span
from evtwidgets.core.arguments import whole
from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.gev.fit import GEVFit
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.uncertainty.methods import INTERVALS
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import BLOCK_NAMES, Controls
from evtwidgets.widgets.parts.drawing import optional
from evtwidgets.widgets.parts.linked import TranslatingWidget
from evtwidgets.widgets.parts.view import Tab, Table, View
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.naming import tail_words, words_in_returns
from evtwidgets.widgets.state.settings import (
    Checked,
    IntervalOption,
    Number,
    OptionalNumber,
    Panels,
    block_size,
)
from evtwidgets.widgets.state.store import Member, Setting
from evtwidgets.widgets.state.task import when_ready

_TABULATED = (1, 2, 5, 10, 20, 50, 100)


class _Asked(NamedTuple):
    """`size` is in the unit of the fit, and `typed` in that of its box."""

    size: float
    typed: float
    label: str
    gev: GEVFit | None


class ReturnLevelPlot(TranslatingWidget):
    """How large a value comes once in so many years, and how often a given one comes.

    Parameters
    ----------
    data : Series, one-column frame, array, list, GPDFit or TailAnalysis
    """

    _TABS: ClassVar = {"plot": Tab("Plot", ("levels",)), "table": Tab("Table", ("table",))}

    panels = Panels("levels", "table")
    years: Number = Number(
        100.0,
        "The return period whose level is asked for.",
        "How large, once in (years)",
        above=0,
        max=1e9,
    )
    size: OptionalNumber = OptionalNumber(
        "The size whose return period is asked for. None follows the largest observed. With "
        "`in_percent` it is a translated return.",
        above=0,
    )
    interval: IntervalOption = IntervalOption()
    decluster: Checked[int | None, SupportsInt | None] = Checked(
        None, whole, "Count storms, not days, as `fit_gpd` does with this run.", "Count"
    )
    block: Checked[str | int | None, str | int | None] = Checked(
        None, block_size, "Overlay the answer of a GEV fitted to such blocks.", "GEV overlay"
    )
    #: Whether `size` is a translated return, where the page's switch has left it as it was.
    _size_is_translated = Setting[bool | None, bool | None](None)

    @property
    def fit(self) -> GPDFit:
        """The GPD fitted at the current settings, to the storms' peaks if those are counted."""
        return when_ready(lambda: self._choices.fit(run=self.decluster))

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        counted = {None: "Every value", 5: "Storms (5 calm steps end one)"}
        overlay = make.menu("block", {None: "None"} | BLOCK_NAMES, "{} values".format)
        size = make.number("size", lambda: asked.typed if (asked := self._drawn()) else 0.0)
        has_plot = partial(self._has, "levels")

        def label_size() -> None:
            size.description = asked.label if (asked := self._drawn()) else "How often, a size of"

        make.on_sync(label_size)
        return [
            make.buttons("tail"),
            make("threshold"),
            make("years"),
            make.only(size, has_plot),
            make("interval"),
            make.menu("decluster", counted, "Storms ({} calm steps end one)".format),
            make.only(overlay, has_plot),
            make.year(),
            self._translation_switch(make),
        ]

    def _describe(self) -> View:
        fit = self._choices.fit(run=self.decluster)
        plain, words = tail_words(self._choices, self.tail), self._words(fit)
        typed_in = self._words_of_size(fit)
        typed = self.size or typed_in.shown(float(estimate_of(fit).sample.descending[0]))
        size, answers, gev = typed_in.unshown(typed), [], None
        with optional():
            answers.append(self._how_large(fit, plain))
        if self.block is not None and self._has("levels"):
            with optional():
                gev = block_fit(self._choices, self.block, drop_partial=False)
                answers.append(self._by_blocks(gev, plain))
        if self._has("levels"):
            with optional():
                answers.append(self._how_often(fit, size, plain))
        asked = {"years": self.years, "size": words.shown(size), "method": self.interval}
        levels = partial(_levels, fit, words, self.interval)
        return View(
            " ".join([*answers, self._what_is_counted(plain)]),
            {
                "levels": partial(return_level_chart, fit, words, **asked, gev=gev),
                "table": lambda: _table(levels()),
            },
            {"return-levels": levels},
            result=_Asked(size, typed, typed_in.label("How often, a size of"), gev),
        )

    def _words_of_size(self, fit: GPDFit) -> Wording:
        is_translated = (
            self.in_percent if self._size_is_translated is None else self._size_is_translated
        )
        if is_translated and (garch := self._choices.garch):
            return words_in_returns(self._choices, garch, fit)
        return tail_words(self._choices, self.tail)

    def _set_from_page(self, trait: str, value: Any) -> None:
        """The switch leaves a typed size as it is, and in the unit that it was typed in."""
        if trait == "in_percent" and self.size is not None and self._size_is_translated is None:
            self._size_is_translated = self.in_percent
        super()._set_from_page(trait, value)

    def _adjust(self, source: Member, names: set[str]) -> None:
        if source is self and "size" in names and self.size is None:
            self._size_is_translated = None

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

    def _how_often(self, fit: GPDFit, size: float, words: Wording) -> str:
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
            counted = f"A storm ends after {wording.counted(self.decluster, f'calm {words.step}')}"
        return f"{counted}, and {wording.year_of(self._choices.clock)}."

    def _dragged(self, handle: str, value: Any) -> None:
        if handle == "size":  # read off the axis, so in its unit
            self._size_is_translated = None
        super()._dragged(handle, float(f"{value:.{2 if handle == 'years' else 3}g}"))

    def _code(self, data: str | None) -> list[str]:
        method, asked = f"method={self.interval!r}", self._view().result
        return [
            *self._fit_code(data, self.decluster),
            f"level = fit.return_level({self.years!r})",
            f"interval = fit.return_level_interval({self.years!r}, {method})",
            f"size = {asked.size!r}",
            "period = fit.return_period(size)",
            f"periods = fit.return_period_interval(size, {method})",
            "print(level, interval, size, period, periods, fit.per_year)",
            f"years = [x for x in {_TABULATED} if x * fit.per_year * fit.exceedance_rate >= 1]",
            "levels = fit.return_level(years)",
            f"low, high = fit.return_level_interval(years, {method})",
            "print(years, levels, low, high)",
            *self._size_code(self.fit, "(level, *interval, *levels, *low, *high)", "level"),
            *self._block_code(asked.gev),
        ]

    def _block_code(self, gev: GEVFit | None) -> list[str]:
        if gev is None or self.block is None:
            return []
        options = block_options(self._choices, self.block, drop_partial=False)
        period = self.years * gev_pace(gev, self.per_year)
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
