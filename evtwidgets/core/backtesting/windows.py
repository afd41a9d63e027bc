"""The windows that one model of a backtest sees."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, Tail, tail_sign
from evtwidgets.core.errors import EvtError
from evtwidgets.core.volatility.parameters import Model

PATHS = 10_000


@dataclass(frozen=True, repr=False)
class ModelSettings:
    """What a job needs of its model. `BacktestModel` documents and checks these."""

    method: str | Callable[..., Any]
    _: KW_ONLY
    name: str = ""
    window: int | None = None
    expanding: bool | None = None
    refit_every: int | None = None
    k: int | None = None
    reselect_every: int | None = None
    arma: tuple[int, int] | None = None
    asymmetric: bool | None = None
    dist: str | None = None
    shape_window: int | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """One model's run. Forecast i is for row `first + i`; the last is for tomorrow.

    `defaults` are the method's own settings, for those that the model leaves open.
    `compounding` is 0 for returns that add up over the horizon, and 1 or 0.01 for simple ones.
    """

    model: ModelSettings
    values: Floats
    labels: pd.Index
    first: int
    levels: tuple[float, ...]
    seed: int
    tail_share: float = 0.0
    defaults: Mapping[str, Any] = field(default_factory=dict)
    horizon: int = 1
    paths: int = PATHS
    compounding: float = 0.0

    def option(self, name: str) -> Any:
        chosen = getattr(self.model, name)
        return self.defaults.get(name) if chosen is None else chosen

    @cached_property
    def filter(self) -> Model:
        p, q = self.option("arma") or (0, 0)
        return Model(p, q, bool(self.option("asymmetric")), self.option("dist") == "t")

    def window(self, i: int) -> Floats:
        stop = self.first + i
        return self.values[0 if self.model.expanding else stop - (self.model.window or 0) : stop]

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
        plan = ("model", "first", "levels", "seed", "horizon", "paths", "compounding")
        same_plan = all(getattr(self, name) == getattr(other, name) for name in plan)
        return same_plan and np.array_equal(self.values, other.values)

    @cached_property
    def outcomes(self) -> Floats:
        """The return of the period that starts on each test day; NaN if the data end within it."""
        days = np.append(self.values[self.first :], np.full(self.horizon - 1, np.nan))
        totals = days[: len(self.values) - self.first].copy()
        for ahead in range(1, self.horizon):
            totals += days[ahead : ahead + len(totals)] * (1 + self.compounding * totals)
        return totals

    def sizes(self, tail: Tail) -> Floats:
        return tail_sign(tail) * self.values

    @property
    def ks(self) -> np.ndarray:
        """The number of exceedances in each window, for a model that fits a tail."""
        counts = self.stops - self.starts
        if self.model.k is None:
            return np.maximum(np.round(self.tail_share * counts).astype(int), 5)
        if self.model.k > counts[0] // 3:
            raise EvtError(f"k = {self.model.k} is over a third of the window. Use a smaller k.")
        return np.full(len(counts), self.model.k)
