"""The widget that shows what VaR and ES are."""

import math
from functools import partial
from typing import Any, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.plots.value_at_risk import var_chart
from evtwidgets.charts.wording import percent
from evtwidgets.core.gpd.baselines import fit_historical, fit_normal
from evtwidgets.core.inputs.column import Data
from evtwidgets.widgets.parts.controls import LEVELS
from evtwidgets.widgets.parts.linked import TailWidget
from evtwidgets.widgets.parts.settings import TailSettings
from evtwidgets.widgets.parts.view import PanelMakers, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.naming import tail_words
from evtwidgets.widgets.state.traits import Level, Panels

_LARGEST_SHARE = 0.4


class _Settings(TailSettings, total=False):
    level: float
    show_normal: bool
    log_counts: bool


class VaRExplorer(TailWidget):
    """A histogram with the historical VaR to drag, the ES, and the normal curve's answers.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    tail, unit, per_year
        As for `TailAnalysis`. `tail` is a trait of the widget too.
    level : float
        Of VaR and ES. Dragging the VaR sets it.
    show_normal : bool
    log_counts : bool
        Draw the counts on a log scale, where single values show.
    """

    panels = Panels("histogram")
    level = Level(0.95)
    show_normal = tl.Bool(True)
    log_counts = tl.Bool(False)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        super().__init__(data, **settings)

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        return [
            make.tail(),
            make.level((0.9, *LEVELS)),
            make.check("log_counts", "Log counts"),
            make.check("show_normal", "Normal curve"),
        ]

    def _describe(self) -> View:
        sample, words = self._derived.sample(), tail_words(self._derived, self.tail)
        normal = fit_normal(sample)
        models: dict[str, Any] = {"Historical": fit_historical(sample), "Normal": normal}
        rows = {
            name: (var := model.var(self.level), model.es(self.level), sample.count_above(var))
            for name, model in models.items()
        }
        (var, es, count), (normal_var, normal_es, normal_count) = rows.values()
        sentence = (
            f"The {percent(self.level)} VaR is {words.size(var)}: the {words.noun} was larger on "
            f"{count:,} of {sample.n:,} {words.step}s. The mean of the worst "
            f"{percent(1 - self.level)}, the ES, is {words.size(es)}."
        )
        if self.show_normal:
            sentence += (
                f" The normal curve's VaR is {words.size(normal_var)}, passed {normal_count:,} "
                f"time{'s' * (normal_count != 1)}, and its ES is {words.size(normal_es)}."
            )
        beside = (normal, normal_var) if self.show_normal else None
        panels: PanelMakers = {
            "histogram": partial(var_chart, sample.sizes, var, es, beside, words, self.log_counts)
        }
        names = [words.label(f"{percent(self.level)} {name}") for name in ("VaR", "ES")]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=[*names, "Times passed"])
        return View(sentence, panels, {"var-and-es": table.rename_axis("Method").reset_index})

    def _dragged(self, handle: str, value: Any) -> None:
        sample = self._derived.sample()
        share = min(max(sample.count_above(value), 1) / sample.n, _LARGEST_SHARE)
        grain = 10.0 ** (math.floor(math.log10(share)) - 1)
        super()._dragged("level", round(1 - math.ceil(share / grain - 1e-9) * grain, 12))

    def _code(self, data: str | None) -> list[str]:
        return [
            *self._derived.code(data),
            f"history = evt.fit_historical(data, tail={self.tail!r})",
            f"for model in (history, evt.fit_normal(data, tail={self.tail!r})):",
            f"    var, es = model.var({self.level!r}), model.es({self.level!r})",
            "    print(var, es, round(history.n * history.tail_probability(var)))",
        ]
