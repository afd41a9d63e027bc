"""Widgets whose data, tail and threshold live in a TailAnalysis."""

from typing import Any

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import TAILS
from evtwidgets.core.errors import ReliabilityWarning, warn
from evtwidgets.core.gpd import GPDFit
from evtwidgets.core.series import Data
from evtwidgets.core.tail_readings import threshold_quantile
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.analysis import STATE_LOCK, TailAnalysis
from evtwidgets.widgets.base import EvtWidget
from evtwidgets.widgets.naming import tail_words, words_in_returns
from evtwidgets.widgets.traits import Count, Number

_SHARED = ("tail", "threshold", "k", "percentile")


class DataWidget(EvtWidget):
    """A widget over an analysis. Those of its traits that the analysis has too are mirrors."""

    #: The trait of the analysis that this widget sets, if any: "data" or "garch".
    _feeds: str | None = None

    def __init__(self, data: Data | TailAnalysis, **settings: Any) -> None:
        self._mirrored = [name for name in _SHARED if self.has_trait(name)]
        names = [name for name in (*self._mirrored, "unit", "per_year") if name in settings]
        shared = {name: value for name in names if (value := settings.pop(name)) is not None}
        if isinstance(data, TailAnalysis):
            self._analysis = data
            for name, value in shared.items():
                setattr(data, name, value)
        else:
            self._analysis = TailAnalysis(data, **shared)
        mirrors = {name: getattr(self._analysis, name) for name in self._mirrored}
        with STATE_LOCK:  # so that no change slips in between the first drawing and the listening
            super().__init__(**settings, **mirrors)
            self._analysis._listeners.append(self._analysis_changed)

    @property
    def analysis(self) -> TailAnalysis:
        """The shared state. Give it to another widget to link the two."""
        return self._analysis

    @property
    def data(self) -> pd.Series:
        """A copy of the data. Setting them changes every linked widget."""
        self._analysis._wait()
        return self._analysis.data.copy()

    @data.setter
    def data(self, data: Data) -> None:
        self._analysis.data = data

    def close(self) -> None:
        """Close the widget and its parts. The analysis and its other widgets go on."""
        if self.comm is not None and self._analysis_changed in self._analysis._listeners:
            with STATE_LOCK:
                self._analysis._listeners.remove(self._analysis_changed)
                self._analysis._release(self)
        super().close()

    def _wait(self) -> None:
        self._analysis._wait(asking=self)
        super()._wait()

    def _setting_changed(self, change: Any) -> None:
        if change.name not in self._mirrored:
            super()._setting_changed(change)
        elif self._is_ready:
            setattr(self._analysis, change.name, change.new)

    def _analysis_changed(self, change: str) -> None:
        if change == "threshold" and "threshold" not in self._mirrored:
            return
        for name in self._mirrored:
            setattr(self, name, getattr(self._analysis, name))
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

    def _fit_arguments(self, tail: str | None = None) -> str:
        return arguments_text(**self._analysis._where, tail=tail or self.tail)

    def _fit_code(self, data: str | None) -> list[str]:
        return [*self._analysis._code(data), f"fit = evt.fit_gpd(data, {self._fit_arguments()})"]


class TranslatingWidget(ThresholdWidget):
    """A widget that can speak of filtered data in the unit of the returns."""

    in_percent = tl.Bool(False)

    def _translation_switch(self) -> ipw.Widget:
        self._switch = self._controls.check("in_percent", "As returns")
        return self._switch

    def _words(self, fit: GPDFit) -> Wording:
        self._switch.layout.display = None if self._analysis.garch else "none"
        if not (self.in_percent and self._analysis.garch):
            return tail_words(self._analysis, fit.tail)
        warn(
            ReliabilityWarning(
                "These sizes are residuals translated by a quantile regression: typical returns "
                "for such residuals, not quantiles of the returns. In a crisis the same residual "
                "is a much larger move. The intervals leave out the regression's own error."
            )
        )
        return words_in_returns(self._analysis, fit)

    def _fit_code(self, data: str | None) -> list[str]:
        lines = super()._fit_code(data)
        if self.in_percent and self._analysis.garch:
            size = "-line.predict(-size)" if self.tail == "lower" else "line.predict(size)"
            lines.append(f"line = garch.quantile_regression({threshold_quantile(self.fit)!r})")
            lines.append(f"# The sizes below are in standard deviations; as returns: {size}")
        return lines
