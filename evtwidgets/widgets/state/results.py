"""Opening an analysis or a widget at a result of the core."""

from collections.abc import Collection
from typing import Any

from evtwidgets.core.errors import EvtError
from evtwidgets.core.gev.fit import GEVFit, blocks_of
from evtwidgets.core.gpd.tail_fit import TailFit, call_of_fit
from evtwidgets.core.risk.forecast import DEFAULT_MODEL
from evtwidgets.core.risk.result import RiskForecast, call_of_forecast
from evtwidgets.widgets.state.placement import WAYS


def unpacked(
    given: Any, settings: dict[str, Any], names: Collection[str]
) -> tuple[Any, dict[str, Any]]:
    """Return a result's data, and `settings` joined by its own, where they are among `names`."""
    if isinstance(given, TailFit):
        call = call_of_fit(given)
        if "threshold" in names:
            _require(given, method="mle")
            if call.options["decluster"] and "decluster" not in names:
                raise EvtError(
                    "This fit counts storms, and only ReturnLevelPlot does that. Open it there, or "
                    "fit without decluster."
                )
    elif isinstance(given, GEVFit):
        call = blocks_of(given).call
        if "block" in names:
            _require(given, method="mle", family="gev")
    elif isinstance(given, RiskForecast):
        call = call_of_forecast(given)
    else:
        return given, settings
    own = dict(call.options)
    if own.get("model") == DEFAULT_MODEL or "horizon" not in names:
        own.pop("model", None)  # ClusterTest's is another kind of setting
    if any(settings.get(way) is not None for way in WAYS):
        own.pop("threshold", None)
    own["returns_in"] = own.pop("unit", None)
    own = {name: value for name, value in own.items() if name in names and value is not None}
    return call.returns, own | settings


def _require(fit: object, **options: str) -> None:
    for name, value in options.items():
        if getattr(fit, name, value) != value:
            raise EvtError(
                f"The widgets fit with {name}={value!r}, so they would not show this result, which "
                f"has {name}={getattr(fit, name)!r}. Fit again with the default, or give the data."
            )
