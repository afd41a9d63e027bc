"""All that a RiskViewer computes for one set of choices."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import time_values
from evtwidgets.core.arguments import Progress, tail_sign
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.backtesting.result import BacktestResult, run_of
from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.inputs.dates import is_dated, is_intraday, label_text
from evtwidgets.core.risk.forecast import forecast_risk
from evtwidgets.core.risk.result import RiskForecast, position_of

_RECENT = 500


@dataclass(frozen=True, eq=False)
class RiskEstimates:
    """`count` is how many of the `returns` the forecast knows. `options` are those it was given."""

    returns: pd.Series
    count: int
    options: dict[str, Any]
    risk: RiskForecast
    figures: pd.DataFrame
    long_run: RiskForecast | None

    @classmethod
    def of(
        cls,
        returns: pd.Series,
        count: int,
        options: dict[str, Any],
        levels: tuple[float, float],
        share: float,
        progress: Progress,
    ) -> "RiskEstimates":
        """`share` is that of all the returns which the long-run tail is fitted to."""
        risk = forecast_risk(returns, **options)
        progress(0.2)
        figures = risk.summary(*levels)
        progress(0.9)
        k = max(round(share * count), math.ceil((1 - min(levels)) * count), 10)
        long_run: RiskForecast | None
        with collect_warnings():  # the table says how these figures are made
            try:
                model = BacktestModel("gpd", window=count, k=min(k, count // 3))
                long_run = _varied(returns, options, model=model, horizon=1)
                daily = long_run.var(levels[0]), long_run.es(levels[1])
                figures["long_run"] = math.sqrt(risk.horizon) * np.array(daily)
            except EvtError:
                long_run, figures["long_run"] = None, math.nan
        return cls(returns, count, options, risk, figures, long_run)

    @property
    def level(self) -> float:
        return float(self.figures["level"].iloc[0])

    def known_end(self, result: BacktestResult) -> Any:
        """Return the `end` that keeps a backtest's summary to what was known on the date."""
        first = run_of(result).job.first
        if self.count - first < 2 * result.horizon:
            raise EvtError(
                f"There is no backtest yet: its first {first:,} returns go to the first fit. Use "
                "more data or a later date."
            )
        if is_dated(days := self.returns.index):
            return str(self.risk.as_of) if is_intraday(days) else label_text(self.risk.as_of)
        return self.count - first - 1

    def record(self, result: BacktestResult) -> pd.DataFrame:
        """Return the latest forecasts up to the date, and the losses of their tested periods."""
        run, tail, stop = run_of(result), self.risk.tail, self.count - run_of(result).job.first
        days = run.days(None, self.known_end(result))
        losses = np.full(stop, np.nan)
        losses[days] = tail_sign(tail) * run.job.outcomes[days]
        var = result.var(result.models[0], self.level, tail=tail).to_numpy()[:stop]
        times = time_values(self.returns.index)[run.job.first : self.count]
        table = {
            "time": times,
            "loss": _in_money(self.risk, losses),
            "var": _in_money(self.risk, var),
        }
        return pd.DataFrame(table).tail(_RECENT * min(result.horizon, 2))


def var_by_horizon(
    returns: pd.Series, options: dict[str, Any], level: float, progress: Progress
) -> pd.DataFrame:
    horizon, risks = options["horizon"], {}
    steps = sorted({horizon, *np.geomspace(1, max(horizon, 20), 8).round().astype(int).tolist()})
    with collect_warnings():  # the forecast itself gives them
        for done, days in enumerate(steps):
            progress(done / len(steps))
            risks[days] = _varied(returns, options, horizon=days).var(level)
    rule = risks[1] * np.sqrt(steps)
    return pd.DataFrame({"var": risks, "square_root_of_time": pd.Series(rule, steps)})


def _in_money(risk: RiskForecast, sizes: Any) -> Any:
    position = position_of(risk)
    return sizes if position is None else position.loss(sizes)


def _varied(returns: pd.Series, options: dict[str, Any], **changes: Any) -> RiskForecast:
    return forecast_risk(returns, **(options | changes))
