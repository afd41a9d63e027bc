"""The widget that shows what the shape parameter does."""

import math
from functools import partial
from typing import Any, Literal

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts.description import Chart
from evtwidgets.charts.plots.shapes import shape_charts, standard_law
from evtwidgets.charts.wording import fixed, number
from evtwidgets.core.gev.model import GEVModel
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.view import PanelMakers, View
from evtwidgets.widgets.state.settings import Number, Option, Panels

_FAMILIES = {"gev": "GEV (maxima)", "gpd": "GPD (excesses)"}


class ShapeExplorer(EvtWidget):
    """The GEV and GPD laws as the shape slides through Weibull, Gumbel and Fréchet."""

    panels = Panels("density", "distribution", "tail")
    family: Option[Literal["gev", "gpd"]] = Option(_FAMILIES, "gev", "The law that is drawn.")
    shape: Number = Number(
        0.25,
        "From -1 to 1. The scale is 1, and the location or threshold 0.",
        "Shape ξ",
        min=-1,
        max=1,
    )

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        return [make.buttons("family"), make.slider("shape", -1, 1, step=0.05)]

    def _describe(self) -> View:
        shape, law = round(self.shape, 9), standard_law(self.family, self.shape)
        rare = law.return_level(1000) if isinstance(law, GEVModel) else law.var(0.999)
        if shape < 0:
            kind = f"Weibull type: the tail ends at {number(-1 / shape)}"
        elif shape == 0:
            kind = "Gumbel type: the tail falls exponentially, and every moment exists"
        else:
            kind = (
                f"Fréchet type: the tail is a power law with index {number(1 / shape)}, and "
                f"moments from order {math.ceil(1 / shape - 1e-9)} are infinite"
            )
        sentence = f"Shape {fixed(shape)} is the {kind}. One value in 1,000 exceeds {number(rare)}."
        charts = shape_charts(self.family, self.shape)
        panels: PanelMakers = {
            name: partial(charts.__getitem__, i) for i, name in enumerate(self._all_panels())
        }
        return View(sentence, panels, {"law": partial(_numbers, charts)})

    def _code(self, data: str | None) -> list[str]:
        index = [f"print(1 / {abs(self.shape)!r})"] if self.shape else []
        if self.family == "gev":
            law = f"evt.GEVModel(location=0, scale=1, shape={self.shape!r})"
            return [f"law = {law}", "print(law, law.return_level(1000))", *index]
        law = f"evt.GPDModel(shape={self.shape!r}, scale=1, threshold=0, exceedance_rate=1)"
        return [f"law = {law}", "print(law, law.var(0.999))", *index]


def _numbers(charts: list[Chart]) -> pd.DataFrame:
    curves: dict[str, Any] = {chart.y.label: chart.marks[-1] for chart in charts[:2]}
    return pd.DataFrame(
        {"Size": curves["Density"].x} | {name: line.y for name, line in curves.items()}
    )
