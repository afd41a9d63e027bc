"""The standard GEV and GPD laws at any shape."""

import numpy as np

from evtwidgets.charts.axis import Axis
from evtwidgets.charts.description import Chart, Line
from evtwidgets.charts.palette import Color
from evtwidgets.charts.wording import fixed
from evtwidgets.core.arguments import Floats
from evtwidgets.core.gev.model import GEVModel, gev_density
from evtwidgets.core.gpd.model import GPDModel, excess_density

_LANDMARKS: dict[float, Color] = {-0.5: "green", 0.0: "grey", 0.5: "orange"}


def standard_law(family: str, shape: float) -> GEVModel | GPDModel:
    if family == "gev":
        return GEVModel(location=0, scale=1, shape=shape, tail="upper")
    return GPDModel(shape=shape, scale=1, threshold=0, exceedance_rate=1, tail="upper")


def shape_charts(family: str, shape: float) -> list[Chart]:
    x_axis = Axis("Size, in scales", -3 if family == "gev" else 0, 6)
    far_axis = Axis("Size, in scales", 0.3, 100, "log")
    near, far = np.linspace(x_axis.low, x_axis.high, 361), np.geomspace(0.3, 100, 400)

    def curves(at: float) -> tuple[Floats, Floats, Floats]:
        law = standard_law(family, at)
        density = gev_density(law, near) if isinstance(law, GEVModel) else excess_density(law, near)
        return density, 1 - law.tail_probability(near), law.tail_probability(far)

    panels = [
        ("Density", x_axis, Axis("Density", 0, 0.8 if family == "gev" else 1.05), near),
        ("Distribution function", x_axis, Axis("Chance of a smaller one", 0, 1.02), near),
        ("The tail on log axes", far_axis, Axis("Chance of a larger one", 1e-5, 1, "log"), far),
    ]
    landmarks, chosen = {at: curves(at) for at in _LANDMARKS}, curves(shape)
    charts = []
    for i, (title, across, up, x) in enumerate(panels):
        marks = [
            Line(f"ξ = {fixed(at, 1)}", x, landmarks[at][i], True, 1.3, color=color)
            for at, color in _LANDMARKS.items()
        ]
        marks.append(Line("Your ξ", x, chosen[i], width=2.6, color="blue"))
        charts.append(Chart(title, across, up, marks, per_row=3, height=240))
    return charts
