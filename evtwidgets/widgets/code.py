"""Lines that several widgets put in their `code()`."""

from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.data.origin import arguments_text

_GARCH_DEFAULTS = {
    "arma": (0, 0),
    "asymmetric": False,
    "dist": "normal",
    "model": "garch",
    "start": "backcast",
}


def garch_code(garch: GarchFit) -> str:
    options = {key: value for key, value in garch._options.items() if value != _GARCH_DEFAULTS[key]}
    return f"garch = evt.fit_garch(data{', ' * bool(options)}{arguments_text(**options)})"
