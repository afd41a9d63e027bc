"""A portfolio's forecast."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import Numbers, one_share, tail_share, unwrap
from evtwidgets.core.errors import FitError, collect_warnings
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.portfolio.blend import Blend
from evtwidgets.core.risk.forecast import forecast_risk
from evtwidgets.core.risk.result import RiskForecast
from evtwidgets.core.tables import number, table_html
from evtwidgets.core.uncertainty.intervals import Interval

_MEASURES = ("var", "es")


@dataclass(frozen=True, eq=False, repr=False)
class PortfolioForecast:
    """The result of `Portfolio.forecast`. Every figure is a positive loss, in money."""

    _blend: Blend
    _as_one: RiskForecast
    _holdings: dict[Any, float]
    #: The log returns of each holding that has a risk.
    _returns: dict[Any, pd.Series]

    @property
    def as_of(self) -> Any:
        """The last day that the forecast knows. It is for the days after that."""
        return self._as_one.as_of

    @property
    def horizon(self) -> int:
        return self._as_one.horizon

    def var(self, level: ArrayLike = 0.99) -> Numbers:
        """Return the loss over the horizon that is passed with probability 1 - `level`."""
        return self._at(level, "var")

    def es(self, level: ArrayLike = 0.975) -> Numbers:
        """Return the mean loss beyond that VaR."""
        return self._at(level, "es")

    def var_interval(self, level: float = 0.99, *, confidence: float = 0.95) -> Interval:
        """Return the range that the error in the estimated parameters leaves for the VaR.

        It has the relative width of `RiskForecast.var_interval` for the portfolio as one series.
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
            The `level`, the `estimate`, its 95% interval from `low` to `high`, and the two
            forecasts that it is the mean of: `by_holding` and `as_one_series`.
        """
        rows = {}
        for at, (measure, level) in enumerate(zip(_MEASURES, (var, es), strict=True)):
            low, high = self._interval(level, 0.95, measure)
            views = {name: risk[at][0] for name, risk in self._blend.views(level, "lower").items()}
            estimate = self._at(level, measure)
            rows[measure] = {"level": level, "estimate": estimate, "low": low, "high": high}
            rows[measure] |= {"by_holding": estimate} | views
        return pd.DataFrame.from_dict(rows, orient="index")

    def contributions(self, level: float = 0.975) -> pd.DataFrame:
        """Split the ES among the holdings.

        Returns
        -------
        DataFrame
            A row for each holding. `share` is its part of the loss on the portfolio's worst days
            or paths, and is negative for a hedge. `es` is that share of the ES, so the column adds
            up to `es(level)`. `alone` is the holding's own ES, as `forecast_risk` gives it.

        References
        ----------
        Tasche, Capital Allocation to Business Units and Sub-Portfolios: the Euler Principle.
        """
        one_share(level)
        apart, total = self._blend.by_holding, self.es(level)
        split = apart.shares(level) if apart else [1.0]
        shares = dict(zip(self._returns, split, strict=True))
        rows = [
            [shares[name] * total, shares[name], self._alone(name, level)]
            if name in shares
            else [0.0, 0.0, 0.0]
            for name in self._holdings
        ]
        names = pd.Index(list(self._holdings), name="holding", tupleize_cols=False)
        return pd.DataFrame(rows, names, ["es", "share", "alone"])

    def __repr__(self) -> str:
        days = f"{self.horizon} {'step' if self.horizon == 1 else 'steps'}"
        return (
            f"PortfolioForecast({days} after {label_text(self.as_of)}: 99% VaR "
            f"{number(self.var(), 4)}, 97.5% ES {number(self.es(), 4)})"
        )

    def _repr_html_(self) -> str:
        rows = {"As of": label_text(self.as_of), "Horizon": self.horizon}
        with collect_warnings():  # the text form gives them
            rows |= {"99% VaR": self.var(), "97.5% ES": self.es()}
        return table_html("PortfolioForecast, in the holdings' currency", rows)

    def _at(self, level: ArrayLike, measure: str) -> Numbers:
        tail_share(level)
        self._as_one.var(level)  # for its warning of a level beyond the paths
        levels, at = np.asarray(level, dtype=float), _MEASURES.index(measure)
        values = [self._blend.risk(x, "lower")[at][0] for x in levels.ravel().tolist()]
        return unwrap(np.reshape(values, levels.shape))

    def _interval(self, level: float, confidence: float, measure: str) -> Interval:
        ends = getattr(self._as_one, f"{measure}_interval")(level, confidence=confidence)
        factor = self._at(level, measure) / getattr(self._as_one, measure)(level)
        return Interval(*sorted(factor * end for end in ends))

    def _alone(self, name: Any, level: float) -> float:
        job, returns = self._blend.job, self._returns[name]
        options: dict[str, Any] = {"horizon": job.horizon, "paths": job.paths, "seed": job.seed}
        options |= {"position": self._holdings[name], "unit": "percent"}
        with collect_warnings():  # the portfolio's forecast gave those that matter
            try:
                return forecast_risk(returns, **options).es(level)
            except FitError:  # its price stands still for long, so it went unfiltered too
                return forecast_risk(returns, model="historical", **options).es(level)
