"""The table of backtest models. An entry here is offered everywhere, in a colour of its own."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import partial
from typing import Any

from evtwidgets.core.arguments import Progress, choice, whole
from evtwidgets.core.backtesting import forecasters
from evtwidgets.core.backtesting.filtered import filtered
from evtwidgets.core.backtesting.forecast import Forecast
from evtwidgets.core.backtesting.windows import Job, ModelSettings
from evtwidgets.core.errors import EvtError
from evtwidgets.core.gpd.baselines import fit_historical, fit_normal
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.gpd.hill import fit_hill
from evtwidgets.core.volatility.garch import orders


@dataclass(frozen=True)
class Method:
    """`tail_share` is the default k as a share of the window, and 0 for a model with no k.

    `options` are the filter's settings that the method takes, with their defaults.
    `window_fit` fits one window, and gives a model with no filter its intervals.
    One that `stops_at_worst` forecasts nothing beyond the worst of its window.
    """

    forecast: Callable[[Job, Progress], Forecast]
    _: KW_ONLY
    tail_share: float = 0.0
    can_reselect: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    window_fit: Callable[..., Any] | None = None
    stops_at_worst: bool = False


_FILTER = {"arma": (0, 0), "asymmetric": False, "dist": "normal"}
_PLAIN_TAILS = _FILTER | {"shape_window": None}
#: docs/default-model.md has the reason for each of these, and the evidence.
_LONG_TAILS = _FILTER | {"arma": (1, 0), "asymmetric": True, "shape_window": 5000}
_with_own_law = partial(filtered, law="fitted")

METHODS = {
    "normal": Method(forecasters.normal, window_fit=fit_normal),
    "historical": Method(forecasters.historical, window_fit=fit_historical, stops_at_worst=True),
    "riskmetrics": Method(forecasters.riskmetrics),
    "garch-normal": Method(_with_own_law, options=_FILTER),
    "garch-t": Method(_with_own_law, options=_FILTER | {"dist": "t"}),
    "hill": Method(forecasters.hill, tail_share=0.02, can_reselect=True, window_fit=fit_hill),
    "gpd": Method(forecasters.gpd, tail_share=0.1, window_fit=fit_gpd),
    "garch-evt": Method(partial(filtered, law="pareto"), tail_share=0.1, options=_PLAIN_TAILS),
    "fhs": Method(partial(filtered, law="residuals"), options=_FILTER, stops_at_worst=True),
    "gjr-evt": Method(partial(filtered, law="predictive"), tail_share=0.05, options=_LONG_TAILS),
}
FEWEST_IN_WINDOW = 100


@dataclass(frozen=True, repr=False)
class BacktestModel(ModelSettings):
    """A model of `backtest` with settings of its own.

    Parameters
    ----------
    method : str or callable
        A built-in model's name, or your own `function(past, levels, tail)`. That gets the window
        as a Series, an array of levels and "lower" or "upper", and returns the VaR at each level,
        or a pair (VaR, ES), as positive sizes. An EvtError from it counts as a failed fit.
    name : str, optional
        For the results. By default the method's own.
    window, expanding, refit_every : optional
        As for `backtest`, whose values they override.
    k : int, optional
        Exceedances for "hill" (default 2% of the window), "gpd" and "garch-evt" (10%), and
        "gjr-evt" (5%).
    reselect_every : int, optional
        For "hill": choose k anew by the double bootstrap every so many days.
    arma, asymmetric, dist : optional
        As for `fit_garch`, in the models with a filter. `dist` is "normal" or "t".
    shape_window : int, optional
        For "garch-evt" and "gjr-evt" (default 5,000): run the filter back over so many returns, or
        all that there are, and take the tail's shape from their residuals, but no less than 0.
        The threshold and the scale still come from `window`.
    """

    def __post_init__(self) -> None:
        if not callable(self.method):
            choice("A model", self.method, METHODS)
        least = {"window": FEWEST_IN_WINDOW, "refit_every": 1, "k": 5, "reselect_every": 1}
        least["shape_window"] = FEWEST_IN_WINDOW
        for setting, value in least.items():
            if getattr(self, setting) is not None:
                object.__setattr__(self, setting, whole(setting, getattr(self, setting), value))
        if self.k and not method_of(self).tail_share:
            takers = _listed(name for name, method in METHODS.items() if method.tail_share)
            raise EvtError(f"k belongs to the models {takers}. Leave it out.")
        if self.reselect_every and (self.k or not method_of(self).can_reselect):
            takers = _listed(name for name, method in METHODS.items() if method.can_reselect)
            raise EvtError(f"reselect_every chooses k for {takers}. Use it there, and without k.")
        self._check_filter()
        if not self.name:
            own = (
                self.method
                if isinstance(self.method, str)
                else getattr(self.method, "__name__", "own")
            )
            object.__setattr__(self, "name", own)

    def __repr__(self) -> str:
        return f"BacktestModel({', '.join([repr(self.method), *own_settings(self)])})"

    def _check_filter(self) -> None:
        for option in _PLAIN_TAILS:
            if getattr(self, option) is not None and option not in method_of(self).options:
                takers = _listed(name for name, one in METHODS.items() if option in one.options)
                raise EvtError(f"{option} belongs to the models {takers}. Leave it out.")
        if self.arma is not None:
            object.__setattr__(self, "arma", orders("arma", self.arma))
        choice("asymmetric", self.asymmetric, (True, False, None))
        choice("dist", self.dist, ("normal", "t", None))
        if self.dist and self.method in {"garch-normal", "garch-t"} - {f"garch-{self.dist}"}:
            raise EvtError(f"{self.method!r} has its own law. Use 'garch-{self.dist}' instead.")


def own_settings(model: ModelSettings) -> list[str]:
    """Return the arguments, as code, by which the model differs from its plain method."""
    plain = BacktestModel(model.method)
    settings = {one.name: getattr(model, one.name) for one in fields(model)}
    return [f"{key}={value!r}" for key, value in settings.items() if value != getattr(plain, key)]


def method_of(model: ModelSettings) -> Method:
    if callable(model.method):
        return Method(partial(forecasters.own, model.method))
    return METHODS[model.method]


def run(job: Job, progress: Progress) -> Forecast:
    return method_of(job.model).forecast(job, progress)


def _listed(names: Iterable[str]) -> str:
    return " and ".join(", ".join(map(repr, names)).rsplit(", ", 1))
