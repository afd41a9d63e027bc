"""Lines that several widgets put in their `code()`."""

from inspect import signature

from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit, call_of
from evtwidgets.data.origin import arguments_text


def garch_code(garch: GarchFit) -> str:
    usual = signature(fit_garch).parameters
    options = {
        key: value for key, value in call_of(garch).options.items() if value != usual[key].default
    }
    return f"garch = evt.fit_garch(data{', ' * bool(options)}{arguments_text(**options)})"
