"""A forecast of what can be lost."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import (
    Floats,
    Numbers,
    Tail,
    no_progress,
    one_share,
    tail_share,
    unwrap,
)
from evtwidgets.core.backtesting.filtered import Filtered
from evtwidgets.core.backtesting.forecast import Forecast, descending_sizes
from evtwidgets.core.backtesting.models import BacktestModel, method_of, run
from evtwidgets.core.errors import ReliabilityWarning, collect_warnings, warn
from evtwidgets.core.gpd.baselines import fit_historical, historical_es, historical_var
from evtwidgets.core.inputs.call import Call
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.units import PERCENT
from evtwidgets.core.risk.money import Position
from evtwidgets.core.risk.replicas import Replicas, replicas_of
from evtwidgets.core.tables import table_html, with_unit
from evtwidgets.core.uncertainty.intervals import Interval, interval

_NAMES = {"var": "VaR", "es": "ES"}
_BATCHES, _FEWEST_BEYOND = 20, 10


@dataclass(frozen=True, eq=False, repr=False)
class RiskForecast:
    """The result of `forecast_risk`.

    Every figure is a positive loss: in money if there is a position, else in the data's unit.
    """

    _forecast: Forecast
    _position: Position | None
    tail: Tail
    _call: Call

    @property
    def model(self) -> BacktestModel:
        """The model with all its settings. `backtest(data, [risk.model])` tests it."""
        return cast(BacktestModel, self._forecast.job.model)

    @property
    def as_of(self) -> Any:
        """The last day that the forecast knows. It is for the days after that."""
        return self._forecast.job.labels[-1]

    @property
    def horizon(self) -> int:
        return self._forecast.job.horizon

    @property
    def position(self) -> float | None:
        return None if self._position is None else self._position.amount

    @property
    def parameters(self) -> pd.Series:
        """What was fitted. `sigma` is the next day's volatility, in the data's unit."""
        return self._forecast.parameters.iloc[0].rename("parameters")

    def var(self, level: ArrayLike = 0.99) -> Numbers:
        """Return the loss over the horizon that is passed with probability 1 - `level`."""
        return self._at(level, "var")

    def es(self, level: ArrayLike = 0.975) -> Numbers:
        """Return the mean loss beyond that VaR. In money, each loss is converted before the mean.

        For a short position, a price above ten times that at the VaR counts as ten times.
        """
        return self._at(level, "es")

    def var_interval(self, level: float = 0.99, *, confidence: float = 0.95) -> Interval:
        """Return the range that the error in the estimated parameters leaves for the VaR.

        It takes the model to be right. With a filter it is the bootstrap of Christoffersen and
        Gonçalves, Estimation Risk in Financial Risk Management.
        """
        return self._interval(level, confidence, "var")

    def es_interval(self, level: float = 0.975, *, confidence: float = 0.95) -> Interval:
        """Return the same for the ES."""
        return self._interval(level, confidence, "es")

    def summary(self, var: float = 0.99, es: float = 0.975) -> pd.DataFrame:
        """Return a row for the VaR and one for the ES, at these levels.

        Returns
        -------
        DataFrame
            The `level`, the `estimate` and its 95% interval from `low` to `high`; the standard
            error of the simulation, `simulation_error`, which is 0 where there was none; and
            `square_root_of_time`, the one-day figure times the square root of the horizon.
        """
        rows = {}
        for measure, level in zip(_NAMES, (var, es), strict=True):
            one_share(level)
            rows[measure] = [
                level,
                self._at(level, measure),
                *self._interval(level, 0.95, measure),
                self._simulation_error(level, measure),
                self._by_square_root(level, measure),
            ]
        columns = ["level", "estimate", "low", "high", "simulation_error", "square_root_of_time"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns)

    def __repr__(self) -> str:
        form = ".4g" if self._position is None or abs(self._position.amount) < 1e5 else ",.0f"
        days = f"{self.horizon} {'step' if self.horizon == 1 else 'steps'}"
        return (
            f"RiskForecast({self.model.name}, {self.tail} tail, {days} after "
            f"{label_text(self.as_of)}: 99% VaR {self.var():{form}}, 97.5% ES {self.es():{form}})"
        )

    def _repr_html_(self) -> str:
        series, options = self._call.series, self._call.options
        unit = PERCENT if "percent" in (options["unit"] or "") else series.measure.unit
        rows = {"Model": self.model.name, "As of": label_text(self.as_of)}
        rows["Horizon"] = f"{self.horizon} {series.clock.step}{'' if self.horizon == 1 else 's'}"
        if self.position is not None:
            rows["Position"], unit = f"{self.position:,.12g}", ""
        with collect_warnings():  # the text form gives them
            rows["99% VaR"] = with_unit(float(self.var()), unit)
            rows["97.5% ES"] = with_unit(float(self.es()), unit)
        what = f"{self.tail} tail" if self.position is None else "in the position's currency"
        return table_html(f"RiskForecast, {what}", rows)

    @cached_property
    def _sample(self) -> Floats | None:
        """The simulated returns, if there are any."""
        if isinstance(self._forecast, Filtered) and self.horizon > 1:
            return self._forecast.sample(0)
        return None

    @cached_property
    def _daily(self) -> Forecast:
        return run(replace(self._forecast.job, horizon=1), no_progress)

    @cached_property
    def _replicas(self) -> Replicas:
        assert isinstance(self._forecast, Filtered)
        return replicas_of(self._forecast)

    def _at(self, level: ArrayLike, measure: str) -> Numbers:
        shares = tail_share(level)
        self._warn_if_beyond_the_sample(shares.min())
        levels = np.asarray(level, dtype=float)
        values = [self._values(self._forecast, at, measure)[0] for at in levels.ravel().tolist()]
        return unwrap(np.reshape(values, levels.shape))

    def _values(self, forecast: Forecast, level: float, measure: str) -> Floats:
        """Return the measure for each row of a forecast."""
        var, es = forecast.risk(level, self.tail)
        if (position := self._position) is None or measure == "var":
            return self._in_money(var if measure == "var" else es)
        return forecast.mean_beyond(level, self.tail, partial(position.capped_loss, var=var[0]))

    def _in_money(self, sizes: Numbers) -> Floats:
        return sizes if self._position is None else self._position.loss(sizes)

    def _by_square_root(self, level: float, measure: str) -> float:
        return math.sqrt(self.horizon) * float(self._values(self._daily, level, measure)[0])

    def _simulation_error(self, level: float, measure: str) -> float:
        """From the spread between batches of paths. Their even spacing makes it err high."""
        if self._sample is None:
            return 0.0
        var, found = self._forecast.risk(level, self.tail)[0][0], []
        convert = self._position and partial(self._position.capped_loss, var=var)
        for batch in np.array_split(self._sample, _BATCHES):
            sizes = descending_sizes(batch, self.tail)
            read = historical_var if measure == "var" else historical_es
            found.append(read(convert(sizes) if convert else sizes, len(sizes), 1 - level))
        if not np.isfinite(found).all():
            return math.inf
        return float(np.std(found, ddof=1) / math.sqrt(_BATCHES))

    def _interval(self, level: float, confidence: float, measure: str) -> Interval:
        one_share(level)
        outside, estimate = (
            float(tail_share(confidence, "confidence")) / 2,
            self._at(level, measure),
        )
        if not isinstance(self._forecast, Filtered):
            return self._plain_interval(level, confidence, measure, estimate)
        real, *others = self._values(self._replicas, level, measure)
        low, high = np.quantile(others, [outside, 1 - outside], method="closest_observation")
        if 0 < low < real:  # estimates err low more often than high, so mirror the lower end too
            high = max(high, real**2 / low)
        shift = estimate - real if math.isfinite(real) else 0.0
        return interval(min(low + shift, estimate), max(high + shift, estimate), _NAMES[measure])

    def _plain_interval(
        self, level: float, confidence: float, measure: str, estimate: float
    ) -> Interval:
        job = self._forecast.job
        method, k, window = method_of(job.model), int(job.ks[0]), job.window(0)
        if method.window_fit is None:
            text = f"{job.model.name!r} estimates no parameter, so it has no interval (NaN)."
            warn(ReliabilityWarning(text))
            return Interval(math.nan, math.nan)
        if not method.tail_share:
            fit = method.window_fit(window, tail=self.tail)
        elif (1 - level) * len(window) < k - 1e-9:
            fit = method.window_fit(window, k=k, tail=self.tail)
        else:  # up to its threshold, a tail model is the sample itself
            fit = fit_historical(window, tail=self.tail)
        ends = getattr(fit, f"{measure}_interval")(level, confidence=confidence)
        sizes = math.sqrt(self.horizon) * np.array([getattr(fit, measure)(level), *ends])
        centre, low, high = self._in_money(sizes).tolist()
        factor = estimate / centre if math.isfinite(centre) and centre else 1.0
        return Interval(low * factor, high * factor)

    def _warn_if_beyond_the_sample(self, share: float) -> None:
        job = self._forecast.job
        if self._sample is not None and share * job.paths < _FEWEST_BEYOND:
            warn(
                ReliabilityWarning(
                    f"Fewer than {_FEWEST_BEYOND} of the {job.paths:,} paths lie beyond this "
                    "level. Use more paths, or a lower level."
                )
            )
        elif method_of(job.model).stops_at_worst and share * len(job.window(0)) < 1:
            warn(
                ReliabilityWarning(
                    f"This level lies beyond the {len(job.window(0)):,} days that "
                    f"{job.model.name!r} draws on, so it gives their worst. Use a GPD tail."
                )
            )


def call_of_forecast(risk: RiskForecast) -> Call:
    """Return all the returns, those after `as_of` too, and the options of `forecast_risk`."""
    return risk._call  # noqa: SLF001


def past_returns(risk: RiskForecast) -> Floats:
    """Return the return over the horizon from each known day on, and NaN for the last ones."""
    return replace(risk._forecast.job, first=0).outcomes  # noqa: SLF001


def position_of(risk: RiskForecast) -> Position | None:
    """Return what turns the forecast's sizes into money."""
    return risk._position  # noqa: SLF001
