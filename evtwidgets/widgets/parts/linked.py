"""Widgets whose data, tail and threshold live in a TailAnalysis."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import TAILS
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.readings import threshold_quantile
from evtwidgets.core.inputs.column import Data
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.board import Window
from evtwidgets.widgets.parts.period import swept_zoom, zoom_window
from evtwidgets.widgets.parts.settings import shared_names
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.state.analysis import TailAnalysis, hub_of
from evtwidgets.widgets.state.backlog import Backlog
from evtwidgets.widgets.state.code import price_code
from evtwidgets.widgets.state.derived import Derived
from evtwidgets.widgets.state.flags import flags_of, warn_of_flags
from evtwidgets.widgets.state.hub import Feed
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.memo import Pending
from evtwidgets.widgets.state.mirror import Mirror
from evtwidgets.widgets.state.naming import tail_words, words_in_returns
from evtwidgets.widgets.state.traits import Count, Number, Year


class DataWidget(Mirror, EvtWidget):
    """A widget over an analysis. Those of its traits that the analysis has too are mirrors."""

    unit = tl.Unicode(None, allow_none=True)
    per_year = Year()

    def __init__(self, data: Data | TailAnalysis, **settings: Any) -> None:
        names = [name for name in shared_names(type(self)) if name in settings]
        shared = {name: value for name in names if (value := settings.pop(name)) is not None}
        if isinstance(data, TailAnalysis):
            self._analysis = data
            for name, value in shared.items():
                setattr(data, name, value)
        else:
            self._analysis = TailAnalysis(data, **shared)
        self._hub, self._feed = hub_of(self._analysis), self._make_feed()
        self._mirrored = tuple(shared_names(type(self)))
        with STATE_LOCK:  # so that no change slips in between the first drawing and the listening
            self._mirror_analysis()
            super().__init__(**settings)
            self._hub.listen(self._follow)

    @property
    def analysis(self) -> TailAnalysis:
        """The shared state. Give it to another widget to link the two."""
        return self._analysis

    @property
    def data(self) -> pd.Series:
        """A copy of the data. Setting them changes every linked widget."""
        self._hub.wait()
        return self._analysis.data.copy()

    @data.setter
    def data(self, data: Data) -> None:
        self._analysis.data = data

    def close(self) -> None:
        """Close the widget and its parts. The analysis and its other widgets go on."""
        if self.comm is not None:
            with STATE_LOCK:
                self._hub.stop_listening(self._follow)
                self._set_feeding(None)
        super().close()

    @property
    def _derived(self) -> Derived:
        return self._hub.derived

    def _make_feed(self) -> Feed | None:
        """Say what the widget gives the analysis, if anything."""
        return None

    def _set_feeding(self, obstacle: Exception | None) -> None:
        """Tell the linked widgets what keeps this one from delivering, or that nothing does."""
        if self._feed is not None and obstacle is not None:
            self._hub.expect(self._feed, is_at_work=isinstance(obstacle, Pending))
        elif self._feed is not None:
            self._hub.stop_expecting(self._feed)

    def _describe_and_draw(self) -> View:
        try:
            return super()._describe_and_draw()
        finally:  # a misprint may be the very reason why there is no result
            self._warn_of_flags()

    def _make_backlog(self) -> Backlog:
        return self._hub.backlog

    def _warn_of_flags(self) -> None:
        choices = self._hub.choices
        garch = choices.garch if self.has_trait("tail") else None
        self._memo(
            "flags",
            (choices.data, garch),
            lambda: warn_of_flags(
                flags_of(choices.data), choices.data, *([garch.standardized] if garch else [])
            ),
        )

    def _times(self) -> pd.Index:
        """Return the labels along the widget's time axes."""
        return self._hub.choices.data.index

    def _window(self) -> Window:
        return zoom_window(self._times(), getattr(self, "zoom", None))

    def _swept(self, window: Window) -> None:
        if self.has_trait("zoom"):
            self._set_from_page("zoom", swept_zoom(self._times(), window))

    def _wait(self) -> None:
        self._hub.wait(ahead_of=self._feed)
        super()._wait()

    def _choose(self, name: str, value: Any) -> None:
        if self._schedule.is_running:
            self._hub.put_first(self._follow)
            setattr(self._analysis, name, value)
        else:
            self._show({name: value})

    def _setting_changed(self, change: Any) -> None:
        if change.name not in self._mirrored:
            super()._setting_changed(change)

    def _mirror_analysis(self) -> None:
        self._show({name: getattr(self._analysis, name) for name in self._mirrored})

    def _follow(self, change: str) -> None:
        self._mirror_analysis()
        self._analysis_changed(change)

    def _analysis_changed(self, change: str) -> None:
        if change != "threshold" or "threshold" in self._mirrored:
            self._refresh()


class TailWidget(DataWidget):
    """A widget that looks at one tail."""

    tail = tl.Enum(TAILS, default_value="lower")


class ThresholdWidget(TailWidget):
    """A widget that shows the GPD fit of its analysis."""

    threshold = Number(0.0)
    k = Count(0)
    percentile = Number(95.0, min=0, max=100)

    @property
    def fit(self) -> GPDFit:
        """The GPD fitted at the current settings."""
        return self._analysis.fit

    def _fit_code(self, data: str | None, run: int | None = None) -> list[str]:
        options = arguments_text(**self._derived.fit_arguments(run=run))
        return [*self._derived.code(data), f"fit = evt.fit_gpd(data, {options})"]


class TranslatingWidget(ThresholdWidget):
    """A widget that can speak of filtered data in the unit of the returns."""

    in_percent = tl.Bool(False)

    def _translation_switch(self) -> ipw.Widget:
        switch = self._controls.check("in_percent", "As returns")
        return self._controls.only(switch, lambda: self._analysis.garch)

    def _is_translating(self) -> bool:
        return bool(self.in_percent and self._analysis.garch)

    def _words(self, fit: GPDFit) -> Wording:
        """Name the sizes as the plots and tables show them."""
        if self._is_translating():
            return words_in_returns(self._derived, fit)
        return tail_words(self._derived, fit.tail)

    def _translation(self, fit: GPDFit, size: float, ends: Iterable[float], denied: str) -> str:
        """Return a sentence on what a size is as a return, with a space before it, or ""."""
        words = self._words(fit)
        if not self._is_translating():
            return words.in_price(size)
        return (
            f" Aboura's regression translates that residual into {words.size(size)} "
            f"({words.interval(ends)}), a typical move for such a shock. It is not the returns' "
            f"{denied}: in a crisis the same residual is a far larger move."
        )

    def _size_code(self, fit: GPDFit, sizes: str, headline: str) -> list[str]:
        """Return the lines that print some sizes translated, or one as a move in price."""
        if not self._is_translating():
            return price_code(self._words(fit), headline)
        sign = "-" * (fit.tail == "lower")
        translated = f"line.intercept {sign or '+'} line.slope * size"
        return [
            f"line = garch.quantile_regression({threshold_quantile(fit)!r})",
            f"print('Translated:', [{sign}({translated}) for size in {sizes}])",
        ]
