"""The backtests of an analysis, which its widgets share so that none is run twice."""

from collections.abc import Iterable, Sequence

import pandas as pd

from evtwidgets.core.arguments import Progress
from evtwidgets.core.backtesting.backtest import plan, run_jobs
from evtwidgets.core.backtesting.forecast import Forecast
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.backtesting.result import BacktestResult, run_of


class Backtests:
    """Keeps each model's latest forecasts at one day, and at a longer horizon."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, bool], Forecast] = {}

    def keep(self, forecasts: Iterable[Forecast]) -> None:
        self._kept = self._kept | {(f.job.model.name, f.job.horizon > 1): f for f in forecasts}

    def run(
        self,
        returns: pd.Series,
        models: list[BacktestModel],
        levels: Sequence[float],
        horizon: int,
        progress: Progress,
    ) -> BacktestResult:
        jobs = plan(returns, models, levels, None, 0, horizon)
        result = run_jobs(returns, jobs, progress, list(self._kept.values()))
        self.keep(run_of(result).forecasts.values())
        return result
