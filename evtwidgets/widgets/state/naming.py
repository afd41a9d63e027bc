"""What to call the values of an analysis, and in which unit."""

import math
from dataclasses import replace

import pandas as pd

from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Tail, tail_sign
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.readings import threshold_quantile
from evtwidgets.core.inputs.sample import default_tail
from evtwidgets.core.inputs.series import observed_per_year
from evtwidgets.core.inputs.units import STANDARD_DEVIATIONS, unit_of
from evtwidgets.widgets.state.derived import Derived

_NOUNS = {"lower": "loss", "upper": "gain", None: "return"}


def raw_words(derived: Derived, tail: Tail | None = None) -> Wording:
    """Name the unfiltered sizes in a tail, or the signed values themselves."""
    data = derived.choices.data
    signed, unit, step = derived.memo("words", (data,), lambda: _nature(data))
    return Wording(
        _NOUNS[tail] if signed else "value",
        unit if derived.choices.unit is None else derived.choices.unit,
        step,
    )


def tail_words(derived: Derived, tail: Tail) -> Wording:
    """Name the sizes that the tail widgets fit."""
    words = raw_words(derived, tail)
    if derived.choices.garch is None:
        return words
    return Wording(f"standardized {_NOUNS[tail]}", STANDARD_DEVIATIONS, words.step)


def words_in_returns(derived: Derived, fit: GPDFit) -> Wording:
    """Name filtered sizes in the returns' unit, through the regression at the threshold."""
    garch, quantile = derived.any_garch, threshold_quantile(fit)
    line = derived.memo(
        f"line {fit.tail}", (garch, quantile), lambda: garch.quantile_regression(quantile)
    )
    sign = tail_sign(fit.tail)
    return replace(raw_words(derived, fit.tail), intercept=sign * line.intercept, slope=line.slope)


def _nature(series: pd.Series) -> tuple[bool, str, str]:
    """Return whether the values are signed, their unit, and what one step of time is called."""
    per_year = observed_per_year(series.index) or math.inf
    step = "day" if 200 < per_year < 370 and series.index.is_unique else "observation"
    return default_tail(series.to_numpy()) == "lower", unit_of(series), step
