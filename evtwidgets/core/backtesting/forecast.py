"""A model's forecasts, kept as parameters so that any level can be read without a refit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Floats, Progress, Tail, tail_sign
from evtwidgets.core.backtesting.order_statistics import rolling_history
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import EvtError
from evtwidgets.core.gpd.baselines import historical_es, normal_es, normal_var, student_tail
from evtwidgets.core.gpd.model import tail_mean, tail_quantile

Risk = tuple[Floats, Floats]
_TAIL_PARAMETERS = ("threshold", "shape", "scale", "rate")
TAIL_COLUMNS = [f"{tail}_{name}" for tail in TAILS for name in _TAIL_PARAMETERS]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


@dataclass(frozen=True, eq=False)
class Forecast(ABC):
    """`parameters` has a row per forecast, NaN where the fit failed."""

    job: Job
    parameters: pd.DataFrame

    @abstractmethod
    def risk(self, level: float, tail: Tail) -> Risk:
        """Return VaR and ES for each forecast."""

    def prepare(self, level: float, progress: Progress) -> None:  # noqa: B027
        """Do any slow work that `risk` needs for this level."""

    def mean_beyond(self, level: float, tail: Tail, value: Callable[[Floats], Floats]) -> Floats:
        """Return the mean of `value(size)` beyond each VaR, as an integral over the levels."""
        roots = (_NODES + 1) / 2  # cubed, they crowd where the sizes grow without limit
        sizes = np.array([self.risk(1 - (1 - level) * root**3, tail)[0] for root in roots])
        return (1.5 * roots**2 * _WEIGHTS) @ value(sizes)

    def _over_horizon(self, daily: Risk) -> Risk:
        """A model with no filter to run forward has only the square root of time."""
        return math.sqrt(self.job.horizon) * daily[0], math.sqrt(self.job.horizon) * daily[1]

    def _column(self, name: str) -> Floats:
        return self.parameters[name].to_numpy()

    def _tail_parameters(self, tail: Tail) -> list[Floats]:
        return [self._column(f"{tail}_{name}") for name in _TAIL_PARAMETERS]

    def _pareto(self, level: float, tail: Tail) -> Risk:
        fitted = self._tail_parameters(tail)
        var, es = tail_quantile(1 - level, *fitted), tail_mean(1 - level, *fitted)
        return var, np.where(np.isnan(var), np.nan, es)

    def _rescaled(self, standardized: Risk, tail: Tail) -> Risk:
        centre = tail_sign(tail) * self._column("mean" if "mean" in self.parameters else "mu")
        var, es = (centre + self._column("sigma") * size for size in standardized)
        return var, es


class ScaledLaw(Forecast):
    """Normal, or Student-t where there is a column `nu`, about `mu` with volatility `sigma`."""

    def risk(self, level: float, tail: Tail) -> Risk:
        if "nu" in self.parameters:
            standardized = student_tail(1 - level, self._column("nu"))
        else:
            standardized = normal_var(1 - level), normal_es(1 - level)
        return self._over_horizon(self._rescaled(standardized, tail))


class History(Forecast):
    def risk(self, level: float, tail: Tail) -> Risk:
        job = self.job
        var, es = rolling_history(job.sizes(tail), job.starts, job.stops, 1 - level)
        return self._over_horizon((var[job.latest_refit], es[job.latest_refit]))

    def mean_beyond(self, level: float, tail: Tail, value: Callable[[Floats], Floats]) -> Floats:
        job = self.job
        windows = (math.sqrt(job.horizon) * job.window(i) for i in job.latest_refit)
        return np.array(
            [historical_es(value(descending_sizes(x, tail)), len(x), 1 - level) for x in windows]
        )


class ParetoTail(Forecast):
    def risk(self, level: float, tail: Tail) -> Risk:
        if 1 - level > (self.job.ks / (self.job.stops - self.job.starts)).max() + 1e-12:
            raise EvtError(
                f"The level {level:g} lies below the threshold of {self.job.model.name!r}. Raise "
                "the level, or give the model a larger k."
            )
        return self._over_horizon(self._pareto(level, tail))


class HillTail(History):
    """Hill's power law in the tail, and the sample quantile up to it, as in the paper."""

    mean_beyond = Forecast.mean_beyond

    def risk(self, level: float, tail: Tail) -> Risk:
        inside = 1 - level >= self._column(f"{tail}_rate") - 1e-12
        var, es = self._over_horizon(self._pareto(level, tail))
        sample_var, sample_es = super().risk(level, tail)
        return np.where(inside, sample_var, var), np.where(inside, sample_es, es)


class Listed(Forecast):
    """VaR and ES that were given outright, in the columns that `column_name` names."""

    def risk(self, level: float, tail: Tail) -> Risk:
        if column_name("var", level, tail) not in self.parameters:
            tails = [
                t for t in TAILS if column_name("var", self.job.levels[0], t) in self.parameters
            ]
            raise EvtError(
                f"{self.job.model.name!r} has forecasts only for the {' and '.join(tails)} tail "
                f"at {', '.join(map(str, self.job.levels))}. Choose one of those."
            )
        return self._column(column_name("var", level, tail)), self._column(
            column_name("es", level, tail)
        )


def descending_sizes(returns: Floats, tail: Tail) -> Floats:
    return -np.sort(-tail_sign(tail) * returns)


def column_name(measure: str, level: float, tail: Tail) -> str:
    return f"{tail}_{measure}_{level:.10g}"
