"""Return levels against the return period."""

from collections.abc import Sequence

import numpy as np

from evtwidgets.charts.axis import axis_over, holding
from evtwidgets.charts.description import Band, Chart, Line, Mark, Points, Rule
from evtwidgets.charts.plots.tail import count_shown, largest
from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gev.fit import GEVFit, blocks_of
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.summary import plotting_positions
from evtwidgets.core.uncertainty.methods import INTERVALS


def return_level_chart(
    fit: GPDFit,
    words: Wording,
    *,
    years: float,
    size: float,
    method: str,
    gev: GEVFit | None,
) -> Chart:
    """Describe the curve, its band, the observed extremes and the two questions' handles."""
    (sizes, notes), per_year = _observed(fit, words), fit.per_year
    observed = (fit.n + 1) / (np.arange(1, len(sizes) + 1) * per_year)
    shortest = 1 / (fit.exceedance_rate * per_year)
    longest = max(1000, 10 ** np.ceil(np.log10(max(years, observed[0]))))
    periods = np.union1d(np.geomspace(shortest, longest, 30), max(years, shortest))
    with collect_warnings():  # the doubts that matter are those of the period asked for
        levels = words.shown(fit.return_level(periods))
        band = fit.return_level_interval(periods, method=method)
        blocks = _block_marks(gev, longest, words, method, per_year) if gev else []
    marks: list[Mark] = [
        Band(f"95% {method} band", periods, *map(words.shown, band), color="blue"),
        Points(words.observed, observed, words.shown(sizes), notes, color="grey"),
        Line("GPD", periods, levels, color="blue"),
        *blocks,
        Rule("How large? (drag ◆)", years, handle="years", color="red"),
        Rule("How often? (drag ◆)", size, vertical=False, handle="size", color="purple"),
    ]
    x_axis = axis_over(
        "Return period (years)",
        min(8 / per_year, 2 ** np.floor(np.log2(shortest))),
        longest,
        kind="log",
        pad=0.01,
    )
    # Tied to the data where that leaves room, so that the curve moves and the axis does not.
    reach = [1.4 * words.shown(sizes[0]), size]
    if years >= shortest:  # the whole band, where the answer is read
        reach += [np.interp(years, m.x, m.high) for m in marks if isinstance(m, Band)]
    typical = max(reach[0], size, np.interp(years, periods, levels))
    y_axis = holding(words.label(), reach, typical, least=levels[levels > 0].min(initial=typical))
    return Chart("Return levels", x_axis, y_axis, marks, per_row=1, height=280)


def _observed(fit: GPDFit, words: Wording) -> tuple[Floats, Sequence[str]]:
    """Return the storms' peaks, or else the same largest days whatever the threshold."""
    if estimate_of(fit).run is not None:
        return largest(fit, words)
    sample, count = estimate_of(fit).sample, count_shown(fit)
    sizes = sample.descending[:count]
    return sizes, words.notes(sample.labels[sample.ranking[:count]], sizes)


def _block_marks(
    gev: GEVFit, longest: float, words: Wording, method: str, per_year: float
) -> list[Mark]:
    pace = gev_pace(gev, per_year)
    periods = np.geomspace(1.2 / (gev.blocks_per_year * pace), longest, 40)
    band = gev.return_level_interval(periods * pace, method=INTERVALS[method].for_maxima)
    observed = 1 / (plotting_positions(gev.n_blocks) * gev.blocks_per_year * pace)
    maxima = np.sort(gev.maxima.to_numpy())[::-1]
    return [
        Band("GEV band", periods, *map(words.shown, band), color="orange", legend=False),
        Points("Block maxima", observed, words.shown(maxima), color="orange"),
        Line("GEV", periods, words.shown(gev.return_level(periods * pace)), color="orange"),
    ]


def gev_pace(gev: GEVFit, per_year: float) -> float:
    """Return how many of the fit's time units make a year: without dates they are blocks."""
    return 1.0 if blocks_of(gev).per_year else per_year / float(blocks_of(gev).table["n"].iloc[0])
