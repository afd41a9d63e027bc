"""What a backtest is asked to do: its models, and the windows that each one sees."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, Tail, choice, tail_sign, whole
from evtwidgets.core.errors import EvtError

METHODS = (
    "normal",
    "historical",
    "riskmetrics",
    "garch-normal",
    "garch-t",
    "hill",
    "gpd",
    "garch-evt",
)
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
        if self.k and self.method not in ("hill", "gpd", "garch-evt"):
            raise EvtError("k belongs to the models 'hill', 'gpd' and 'garch-evt'. Leave it out.")
        if self.reselect_every and (self.method != "hill" or self.k):
            raise EvtError("reselect_every chooses k for 'hill'. Use it there, and without k.")
        if not self.name:
            own = (
                self.method
                if isinstance(self.method, str)
                else getattr(self.method, "__name__", "own")
            )
            object.__setattr__(self, "name", own)


@dataclass(frozen=True, eq=False)
class Job:
    """One model's run. Forecast i is for row `first + i`; the last is for tomorrow."""

    model: BacktestModel
    values: Floats
    labels: pd.Index
    first: int
    levels: tuple[float, ...]
    seed: int

    @property
    def stops(self) -> np.ndarray:
        """The row after each window, which is the row that it forecasts."""
        return np.arange(self.first, len(self.values) + 1)

    @property
    def starts(self) -> np.ndarray:
        return np.zeros_like(self.stops) if self.model.expanding else self.stops - self.model.window

    @property
    def latest_refit(self) -> np.ndarray:
        """For each forecast, the number of the forecast whose fit it uses."""
        every = self.model.refit_every or 1
        return np.arange(len(self.stops)) // every * every

    def same_as(self, other: "Job") -> bool:
        same_plan = (self.model, self.first, self.levels) == (
            other.model,
            other.first,
            other.levels,
        )
        return same_plan and np.array_equal(self.values, other.values)

    def sizes(self, tail: Tail) -> Floats:
        return tail_sign(tail) * self.values

    def ks(self, default_share: float) -> np.ndarray:
        counts = self.stops - self.starts
        if self.model.k is None:
            return np.maximum(np.round(default_share * counts).astype(int), 5)
        if self.model.k > counts[0] // 3:
            raise EvtError(f"k = {self.model.k} is over a third of the window. Use a smaller k.")
        return np.full(len(counts), self.model.k)
