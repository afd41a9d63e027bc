"""The table of backtest models. An entry here is offered everywhere, in a colour of its own."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

from evtwidgets.core.arguments import Progress, choice, whole
from evtwidgets.core.backtesting import forecasters
from evtwidgets.core.backtesting.forecast import Forecast
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import EvtError


@dataclass(frozen=True)
class Method:
    """`tail_share` is the default k as a share of the window, and 0 for a model with no k."""

    forecast: Callable[[Job, Progress], Forecast]
    _: KW_ONLY
    tail_share: float = 0.0
    can_reselect: bool = False


METHODS = {
    "normal": Method(forecasters.normal),
    "historical": Method(forecasters.historical),
    "riskmetrics": Method(forecasters.riskmetrics),
    "garch-normal": Method(partial(forecasters.garch, student=False)),
    "garch-t": Method(partial(forecasters.garch, student=True)),
    "hill": Method(forecasters.hill, tail_share=0.02, can_reselect=True),
    "gpd": Method(forecasters.gpd, tail_share=0.1),
    "garch-evt": Method(forecasters.garch_evt, tail_share=0.1),
}
FEWEST_IN_WINDOW = 100


@dataclass(frozen=True)
class BacktestModel:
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
        Exceedances for "hill" (default 2% of the window), "gpd" and "garch-evt" (10%).
    reselect_every : int, optional
        For "hill": choose k anew by the double bootstrap every so many days.
    """

    method: str | Callable[..., Any]
    _: KW_ONLY
    name: str = ""
    window: int | None = None
    expanding: bool | None = None
    refit_every: int | None = None
    k: int | None = None
    reselect_every: int | None = None

    def __post_init__(self) -> None:
        if not callable(self.method):
            choice("A model", self.method, METHODS)
        least = {"window": FEWEST_IN_WINDOW, "refit_every": 1, "k": 5, "reselect_every": 1}
        for setting, value in least.items():
            if getattr(self, setting) is not None:
                object.__setattr__(self, setting, whole(setting, getattr(self, setting), value))
        if self.k and not method_of(self).tail_share:
            takers = _listed(name for name, method in METHODS.items() if method.tail_share)
            raise EvtError(f"k belongs to the models {takers}. Leave it out.")
        if self.reselect_every and (self.k or not method_of(self).can_reselect):
            takers = _listed(name for name, method in METHODS.items() if method.can_reselect)
            raise EvtError(f"reselect_every chooses k for {takers}. Use it there, and without k.")
        if not self.name:
            own = (
                self.method
                if isinstance(self.method, str)
                else getattr(self.method, "__name__", "own")
            )
            object.__setattr__(self, "name", own)


def method_of(model: BacktestModel) -> Method:
    if callable(model.method):
        return Method(partial(forecasters.own, model.method))
    return METHODS[model.method]


def run(job: Job, progress: Progress) -> Forecast:
    return method_of(job.model).forecast(job, progress)


def _listed(names: Iterable[str]) -> str:
    return " and ".join(", ".join(map(repr, names)).rsplit(", ", 1))
