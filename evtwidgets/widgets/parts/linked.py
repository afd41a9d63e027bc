"""Widgets whose data, tail and threshold live in a TailAnalysis."""

from typing import Any

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import TAILS
from evtwidgets.core.errors import ReliabilityWarning, warn
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.readings import threshold_quantile
from evtwidgets.core.inputs.column import Data
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.settings import shared_names
from evtwidgets.widgets.state.analysis import TailAnalysis, hub_of
from evtwidgets.widgets.state.derived import Derived
from evtwidgets.widgets.state.hub import Feed
from evtwidgets.widgets.state.lock import STATE_LOCK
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
                self._set_feeding(is_late=False)
        super().close()

    @property
    def _derived(self) -> Derived:
        return self._hub.derived

    def _make_feed(self) -> Feed | None:
        """Say what the widget gives the analysis, if anything."""
        return None

    def _set_feeding(self, is_late: bool) -> None:
        if self._feed is not None:
            (self._hub.expect if is_late else self._hub.stop_expecting)(self._feed)

    def _wait(self) -> None:
        self._hub.wait(ahead_of=self._feed)
        super()._wait()

    def _choose(self, name: str, value: Any) -> None:
        if self._schedule.is_running:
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
        self._switch = self._controls.check("in_percent", "As returns")
        return self._switch

    def _words(self, fit: GPDFit) -> Wording:
        self._switch.layout.display = None if self._analysis.garch else "none"
        if not (self.in_percent and self._analysis.garch):
            return tail_words(self._derived, fit.tail)
        warn(
            ReliabilityWarning(
                "These sizes are residuals translated by a quantile regression: typical returns "
                "for such residuals, not quantiles of the returns. In a crisis the same residual "
                "is a much larger move. The intervals leave out the regression's own error."
            )
        )
        return words_in_returns(self._derived, fit)

    def _translation_code(self, fit: GPDFit, sizes: str) -> list[str]:
        """Return the lines that print some sizes as returns, if that is how they are shown."""
        if not (self.in_percent and self._analysis.garch):
            return []
        sign = "-" * (fit.tail == "lower")
        return [
            f"line = garch.quantile_regression({threshold_quantile(fit)!r})",
            f"print('As returns:', [{sign}line.predict({sign}size) for size in {sizes}])",
        ]
