"""The windows that one model of a backtest sees."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, Tail, tail_sign
from evtwidgets.core.errors import EvtError

if TYPE_CHECKING:
    from evtwidgets.core.backtesting.models import BacktestModel


@dataclass(frozen=True, eq=False)
class Job:
    """One model's run. Forecast i is for row `first + i`; the last is for tomorrow."""

    model: "BacktestModel"
    values: Floats
    labels: pd.Index
    first: int
    levels: tuple[float, ...]
    seed: int
    tail_share: float = 0.0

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

    @property
    def ks(self) -> np.ndarray:
        """The number of exceedances in each window, for a model that fits a tail."""
        counts = self.stops - self.starts
        if self.model.k is None:
            return np.maximum(np.round(self.tail_share * counts).astype(int), 5)
        if self.model.k > counts[0] // 3:
            raise EvtError(f"k = {self.model.k} is over a third of the window. Use a smaller k.")
        return np.full(len(counts), self.model.k)
