"""Lines that several widgets put in their `code()`."""

from inspect import signature

from evtwidgets.charts.wording import Wording
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit, call_of
from evtwidgets.data.origin import arguments_text


def garch_code(garch: GarchFit) -> str:
    usual = signature(fit_garch).parameters
    options = {
        key: value for key, value in call_of(garch).options.items() if value != usual[key].default
    }
    return f"garch = evt.fit_garch(data{', ' if options else ''}{arguments_text(**options)})"


def price_code(words: Wording, size: str) -> list[str]:
    """Return the lines that print a log return as the move in price that the sentence gives."""
    if not words.is_log:
        return []
    log_return = ("-" if words.noun == "loss" else "") + size + (" / 100" if words.unit else "")
    return ["import math", f"print('In price, %:', 100 * math.expm1({log_return}))"]
