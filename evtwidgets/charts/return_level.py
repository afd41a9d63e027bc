"""Return levels against the return period."""

import numpy as np

from evtwidgets.charts.axis import axis_over
from evtwidgets.charts.description import Band, Chart, Line, Mark, Points, Rule
from evtwidgets.charts.tail import largest
from evtwidgets.charts.wording import Wording
from evtwidgets.core.gpd import GPDFit
from evtwidgets.core.tail_fit import empirical_shares


def return_level_chart(
    fit: GPDFit, words: Wording, *, years: float, size: float, method: str, per_year: float
) -> Chart:
    """Describe the curve, its band, the observed extremes and the two questions' handles."""
    sizes, notes = largest(fit, words)
    observed = 1 / (empirical_shares(fit) * per_year)
    shortest = 1 / (fit.exceedance_rate * per_year)
    longest = max(1000, 10 ** np.ceil(np.log10(max(years, observed[0]))))
    periods = np.geomspace(shortest, longest, 50)
    levels = words.shown(fit.return_level(periods, per_year=per_year))
    band = fit.return_level_interval(periods, method=method, per_year=per_year)
    marks: list[Mark] = [
        Band(f"95% {method} band", periods, *map(words.shown, band), color="blue"),
        Points("Observed", observed, words.shown(sizes), notes, color="grey"),
        Line("GPD", periods, levels, color="blue"),
        Rule("How large? (drag ◆)", years, handle="years", color="red"),
        Rule("How often? (drag ◆)", size, vertical=False, handle="size", color="purple"),
    ]
    x_axis = axis_over("Return period (years)", min(0.05, shortest), longest, kind="log", pad=0.01)
    # Tied to the data, not the fit, so that the curve moves and the axis does not.
    top = max(1.4 * words.shown(sizes[0]), size)
    if years >= shortest:
        top = max(top, min(words.shown(fit.return_level(years, per_year=per_year)), 10 * top))
    y_axis = axis_over(words.label(), 0, top, steady=True)
    return Chart("Return levels", x_axis, y_axis, marks, per_row=1, height=330)
