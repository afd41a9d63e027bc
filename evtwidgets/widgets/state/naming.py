"""What to call the values of an analysis, and in which unit."""

from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Tail, tail_sign
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.readings import threshold_quantile
from evtwidgets.core.inputs.units import STANDARD_DEVIATIONS
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.widgets.state.choices import TailChoices

_NOUNS = {"lower": "loss", "upper": "gain", None: "return"}


def raw_words(choices: TailChoices, tail: Tail | None = None) -> Wording:
    """Name the unfiltered sizes in a tail, or the signed values themselves."""
    series, chosen = choices.series, choices.unit
    unit, is_log, _ = series.measure
    noun = _NOUNS[tail] if series.natural_tail == "lower" else "value"
    if chosen is not None and chosen != unit:
        unit, is_log = chosen, False
    return Wording(noun, unit, series.clock.step, is_log=is_log and noun != "value")


def tail_words(choices: TailChoices, tail: Tail) -> Wording:
    """Name the sizes that the tail widgets fit."""
    words = raw_words(choices, tail)
    if choices.garch is None:
        return words
    return Wording(f"standardized {_NOUNS[tail]}", STANDARD_DEVIATIONS, words.step)


def words_in_returns(choices: TailChoices, garch: GarchFit, fit: GPDFit) -> Wording:
    """Name filtered sizes in the returns' unit, through the regression at the threshold."""
    line = choices.memo(GarchFit.quantile_regression, garch, threshold_quantile(fit))
    sign = tail_sign(fit.tail)
    raw = raw_words(choices, fit.tail)
    noun, observed = "translated residual", "Translated residuals"
    return Wording(noun, raw.unit, raw.step, sign * line.intercept, line.slope, observed=observed)
