"""What to call the values of an analysis, and in which unit."""

import math
from dataclasses import replace

import pandas as pd

from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Tail, tail_sign
from evtwidgets.core.gpd import GPDFit
from evtwidgets.core.sample import default_tail
from evtwidgets.core.series import observed_per_year
from evtwidgets.core.tail_readings import threshold_quantile
from evtwidgets.core.units import STANDARD_DEVIATIONS, unit_of
from evtwidgets.widgets.analysis import TailAnalysis

_NOUNS = {"lower": "loss", "upper": "gain", None: "return"}


def raw_words(analysis: TailAnalysis, tail: Tail | None = None) -> Wording:
    """Name the unfiltered sizes in a tail, or the signed values themselves."""
    data = analysis.data
    signed, unit, step = analysis._memo("words", (data,), lambda: _nature(data))
    return Wording(
        _NOUNS[tail] if signed else "value", unit if analysis.unit is None else analysis.unit, step
    )


def tail_words(analysis: TailAnalysis, tail: Tail) -> Wording:
    """Name the sizes that the tail widgets fit."""
    words = raw_words(analysis, tail)
    if analysis.garch is None:
        return words
    return Wording(f"standardized {_NOUNS[tail]}", STANDARD_DEVIATIONS, words.step)


def words_in_returns(analysis: TailAnalysis, fit: GPDFit) -> Wording:
    """Name filtered sizes in the returns' unit, through the regression at the threshold."""
    garch, quantile = analysis._any_garch(), threshold_quantile(fit)
    line = analysis._memo(
        f"line {fit.tail}", (garch, quantile), lambda: garch.quantile_regression(quantile)
    )
    sign = tail_sign(fit.tail)
    return replace(raw_words(analysis, fit.tail), intercept=sign * line.intercept, slope=line.slope)


def _nature(series: pd.Series) -> tuple[bool, str, str]:
    """Return whether the values are signed, their unit, and what one step of time is called."""
    per_year = observed_per_year(series.index) or math.inf
    step = "day" if 200 < per_year < 370 and series.index.is_unique else "observation"
    return default_tail(series.to_numpy()) == "lower", unit_of(series), step
