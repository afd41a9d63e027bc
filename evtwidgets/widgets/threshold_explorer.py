"""The widget for choosing a threshold."""

from typing import Any

import ipywidgets as ipw
import numpy as np
import traitlets as tl

from evtwidgets.charts import threshold as charts
from evtwidgets.charts.wording import Wording, fixed, percent, span
from evtwidgets.core.gpd import GPDFit
from evtwidgets.core.threshold_scan import scan_thresholds
from evtwidgets.widgets.controls import row
from evtwidgets.widgets.linked import ThresholdWidget
from evtwidgets.widgets.traits import Level
from evtwidgets.widgets.view import View


class ThresholdExplorer(ThresholdWidget):
    """Diagnostic plots with one threshold to drag through all of them.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    tail, threshold, k, percentile, unit, per_year
        As for `TailAnalysis`. The first four are traits of the widget too.
    level : float
        Of the VaR that is plotted against the threshold.
    against : {"threshold", "k"}
        What the horizontal axes show.
    """

    level = Level(0.999)
    against = tl.Enum(("threshold", "k"), default_value="threshold")

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._slider = make.slider("threshold", "Threshold", readout=False)
        against = make.menu("against", "Plot against", {"threshold": "Threshold", "k": "k"})
        return [
            row(make.tail(), make.level(), against),
            row(
                self._slider,
                make.number("threshold", "u"),
                make.count("k", "k"),
                make.number("percentile", "Percentile"),
            ),
        ]

    def _describe(self) -> View:
        sample, words = self._analysis._sample, self._analysis._words(self.tail)
        scan = self._memo(
            "scan", (sample, self.level), lambda: scan_thresholds(sample, level=self.level)
        )
        self._range = scan["threshold"].iloc[0], scan["threshold"].iloc[-1]
        self._controls.set_range(self._slider, *self._range)
        curves = self._memo(
            "curves",
            (scan, words, self.against),
            lambda: charts.diagnostics(scan, words, self.level, self.against),
        )
        fit, sentence = None, ""
        with self._optional():
            fit = self.fit
            sentence = _shape_sentence(fit, words)
            sentence += f" The {percent(self.level)} VaR is {words.size(fit.var(self.level))}."
        marked = charts.mark_threshold(curves, scan, self.against, getattr(self, self.against), fit)
        return View(
            sentence, [*marked, charts.exceedances_over_time(sample, self.threshold, words)]
        )

    def _dragged(self, handle: str, value: Any) -> None:
        if handle == "k":
            super()._dragged("k", round(value))
        else:
            super()._dragged("threshold", float(f"{np.clip(value, *self._range):.3g}"))

    def _code(self, data: str | None) -> list[str]:
        return [
            *self._fit_code(data),
            f"scan = evt.scan_thresholds(data, tail={self.tail!r}, level={self.level!r})",
            "print(fit, fit.shape_interval())",
        ]


def _shape_sentence(fit: GPDFit, words: Wording) -> str:
    low, high = fit.shape_interval()
    verdict = (
        "a heavy tail" if low > 0 else "a tail with an end" if high < 0 else "maybe exponential"
    )
    return (
        f"{fit.n_exceedances:,} {words.plural} above {words.size(fit.threshold)} "
        f"({fit.exceedance_rate:.1%} of {words.step}s, {fit.tail} tail) give shape "
        f"{fixed(fit.shape)}, 95% interval {span(fixed(low), fixed(high))}: {verdict}."
    )
