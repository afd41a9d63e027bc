"""A histogram of sizes, cut at the VaR."""

import numpy as np

from evtwidgets.charts.axis import axis_over
from evtwidgets.charts.description import Bars, Chart, Line, Mark, Rule
from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.baselines import NormalFit
from evtwidgets.core.inputs.summary import normal_density

#: On plain counts, sizes rarer than this would only squeeze the rest.
_RAREST = 0.0005


def var_chart(
    sizes: Floats,
    var: float,
    es: float,
    normal: tuple[NormalFit, float] | None,
    words: Wording,
    log: bool,
) -> Chart:
    """`normal` is the normal curve with its own VaR, if it is to be drawn."""
    low, high = np.quantile(sizes, [0, 1] if log else [_RAREST, 1 - _RAREST])
    high = high if es <= high else min(es + 0.1 * (es - low), sizes.max())
    counts, edges = np.histogram(sizes, int(np.clip(np.sqrt(len(sizes)), 8, 120)), (low, high))
    cut = int(np.clip(np.searchsorted(edges, var), 1, len(counts)))  # this bar is in both parts
    beyond = "Beyond the VaR" + (" (the largest lie off the plot)" if high < sizes.max() else "")
    marks: list[Mark] = [
        Bars(f"Other {words.step}s", np.append(edges[:cut], var), counts[:cut], color="grey"),
        Bars(beyond, np.append(var, edges[cut:]), counts[cut - 1 :], color="red"),
        Rule("VaR (drag ◆)", var, handle="var", color="red"),
        Rule("ES, their mean", es, dashed=False, color="blue"),
    ]
    reach = [counts.max()]
    if normal is not None:
        grid = np.linspace(edges[0], edges[-1], 400)
        density = normal_density(normal[0].mean, normal[0].std, grid)
        expected = density * len(sizes) * (edges[1] - edges[0])
        marks.append(Line("Normal curve", grid, expected, color="green"))
        marks.append(Rule("Its VaR", normal[1], color="green"))
        reach.append(expected.max())
    label = f"Number of {words.step}s"
    y_axis = axis_over(label, 0.3, reach, kind="log") if log else axis_over(label, 0, reach)
    x_axis = axis_over(words.label(), edges, [] if normal is None else normal[1], pad=0.02)
    return Chart(f"Histogram of {words.plural}", x_axis, y_axis, marks, per_row=1, height=250)
