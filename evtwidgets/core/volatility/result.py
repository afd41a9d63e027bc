"""A fitted volatility model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import (
    TAILS,
    Floats,
    Numbers,
    Tail,
    choice,
    positive,
    tail_share,
    tail_sign,
    unwrap,
)
from evtwidgets.core.errors import EvtError, ReliabilityWarning, warn
from evtwidgets.core.gpd.baselines import normal_es, normal_var, student_tail
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.gpd.model import GPDModel
from evtwidgets.core.inputs.call import Call
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import returns_like
from evtwidgets.core.inputs.units import STANDARD_DEVIATIONS, note_unit
from evtwidgets.core.tables import number, table_html, with_unit
from evtwidgets.core.volatility.dependence import dependence_tests
from evtwidgets.core.volatility.estimate import Estimate, check_returns
from evtwidgets.core.volatility.native import Problem
from evtwidgets.core.volatility.parameters import Model
from evtwidgets.core.volatility.quantile_line import QuantileLine, fit_quantile_line
from evtwidgets.core.volatility.via_arch import skewed_tail


@dataclass(frozen=True, eq=False, repr=False)
class GarchFit:
    """The result of `fit_garch`, in the unit of the data.

    Series start after any days lost to AR lags. A day's volatility uses only earlier returns,
    though the parameters come from the whole sample.
    """

    _call: Call
    _estimate: Estimate

    @property
    def name(self) -> str:
        """Such as "ARMA(1,1)-GJR-GARCH, normal"."""
        options = self._call.options
        names = {
            "garch": "GJR-GARCH" if options["asymmetric"] else "GARCH",
            "riskmetrics": "RiskMetrics",
        }
        mean = "ARMA({},{})-".format(*options["arma"]) if any(options["arma"]) else ""
        return f"{mean}{names.get(options['model'], options['model'].upper())}, {options['dist']}"

    @property
    def params(self) -> pd.Series:
        """Such as `mu`, `ar1`, `ma1`, `omega`, `alpha`, `beta`, `gamma`, `nu`."""
        return pd.Series(self._estimate.values, self._estimate.names, name="params", dtype=float)

    @property
    def std_errors(self) -> pd.Series:
        """From the observed information, so they assume that `dist` is the true law."""
        return self._errors(self._estimate.covariance, "std_errors")

    @property
    def robust_std_errors(self) -> pd.Series:
        """Bollerslev and Wooldridge's sandwich errors, which hold when `dist` is the wrong law."""
        return self._errors(self._estimate.robust_covariance, "robust_std_errors")

    @property
    def loglik(self) -> float:
        return float(self._estimate.loglik)

    @property
    def converged(self) -> bool:
        return bool(self._estimate.converged)

    @property
    def aic(self) -> float:
        """Akaike's criterion, -2 loglik + 2 p for p parameters."""
        return -2 * self.loglik + 2 * len(self._estimate.names)

    @property
    def bic(self) -> float:
        """Schwarz's criterion, -2 loglik + p log(n)."""
        return -2 * self.loglik + len(self._estimate.names) * math.log(
            len(self._estimate.residuals)
        )

    @property
    def volatility(self) -> pd.Series:
        """The standard deviation of each day's return, given the days before."""
        return self._dated(self._estimate.volatility[:-1], "volatility")

    @property
    def standardized(self) -> pd.Series:
        """The residuals divided by their volatility."""
        values = self._estimate.residuals / self._estimate.volatility[:-1]
        return note_unit(self._dated(values, "standardized"), STANDARD_DEVIATIONS)

    @property
    def next_mean(self) -> float:
        """The expected return of the day after the data."""
        return self._estimate.next_mean

    @property
    def next_volatility(self) -> float:
        """The volatility of the day after the data."""
        return float(self._estimate.volatility[-1])

    def next_var(self, level: ArrayLike, *, tail: Tail = "lower") -> Numbers:
        """Return tomorrow's VaR under the model's own law of innovations."""
        return unwrap(self._next_size(self._innovation_tail(level, tail)[0], tail))

    def next_es(self, level: ArrayLike, *, tail: Tail = "lower") -> Numbers:
        """Return tomorrow's ES under the model's own law of innovations."""
        return unwrap(self._next_size(self._innovation_tail(level, tail)[1], tail))

    def next_tail(
        self, threshold: float | None = None, *, k: int | None = None, tail: Tail = "lower"
    ) -> GPDModel:
        """Return tomorrow's tail: a GPD fitted to the residuals, times tomorrow's volatility.

        Parameters
        ----------
        threshold, k, tail
            As for `fit_gpd` on the standardized residuals.

        Returns
        -------
        GPDModel
            Its `var`, `es` and `tail_probability` are tomorrow's, in the unit of the returns.

        References
        ----------
        McNeil and Frey, Estimation of Tail-Related Risk Measures for Heteroscedastic Financial
        Time Series: an Extreme Value Approach.
        """
        fit = fit_gpd(self.standardized, threshold, k=k, tail=tail)
        return GPDModel(
            shape=fit.shape,
            scale=self.next_volatility * fit.scale,
            threshold=float(self._next_size(fit.threshold, fit.tail)),
            exceedance_rate=fit.exceedance_rate,
            tail=fit.tail,
            per_year=fit.per_year,
        )

    def apply(self, data: Data) -> pd.DataFrame:
        """Run the fitted filter, unchanged, over other returns, such as a longer sample.

        Returns each day's `volatility` and `standardized` residual. It needs model="garch".
        """
        if self._call.options["model"] != "garch":
            raise EvtError("Only model='garch' can be applied to other data. Fit them instead.")
        series = returns_like(data)
        values, labels = series.values, series.labels
        check_returns(values)
        p, q = self._call.options["arma"]
        problem = Problem(
            values,
            Model(p, q, self._call.options["asymmetric"], False),
            self._call.options["start"],
        )
        residuals, volatility = problem.filter(
            dict(zip(self._estimate.names, self._estimate.values, strict=True))
        )
        columns = {"volatility": volatility, "standardized": residuals / volatility}
        return pd.DataFrame(columns, labels[-len(residuals) :])

    def diagnostics(self) -> pd.DataFrame:
        """Return `dependence_tests` of the standardized residuals, allowing for the ARMA terms."""
        return dependence_tests(self.standardized, fitted_terms=sum(self._call.options["arma"]))

    def quantile_regression(self, quantile: float) -> QuantileLine:
        """Regress the returns on the standardized residuals at a quantile from 0 to 1.

        At k / n for the lower tail, and 1 - k / n for the upper, the line turns a residual into
        a typical return (Aboura, When the U.S. Stock Market Becomes Extreme?, section 3.4).
        """
        return fit_quantile_line(self.standardized.to_numpy(), fitted_returns(self), quantile)

    def regimes(self, size: float, *, per_year: float | None = None) -> pd.DataFrame:
        """Return the `days` and mean annual `volatility` below -size, between, and above +size.

        A regime with no day is left out, and the dates give the year unless `per_year` does.
        (Aboura, section 4.2.)
        """
        returns, size = fitted_returns(self), float(positive("size", size))
        names = ["below", "between", "above"]
        regime = pd.Categorical.from_codes(
            1 + (returns > size) - (returns < -size), pd.Index(names)
        )
        yearly = self.volatility * np.sqrt(self._call.series.clock.overridden(per_year).year())
        groups = yearly.groupby(pd.CategoricalIndex(regime), observed=True)
        return pd.DataFrame({"days": groups.size(), "volatility": groups.mean()})

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        state = f"loglik={self.loglik:.2f}" if self.converged else "NOT CONVERGED"
        return f"GarchFit({self.name}: {', '.join(filter(None, [values, state]))})"

    def _repr_html_(self) -> str:
        rows: dict[Any, Any] = self.params.to_dict() | {"Log-likelihood": number(self.loglik, 6)}
        rows["Next volatility"] = with_unit(self.next_volatility, self._call.series.measure.unit)
        return table_html(self.name if self.converged else f"{self.name} (not converged)", rows)

    def _errors(self, covariance: Floats, name: str) -> pd.Series:
        variances = np.diag(covariance)
        if not (variances > 0).all():
            warn(
                ReliabilityWarning(
                    "Some standard errors do not exist (NaN): an estimate lies on a limit, or the "
                    "model has more terms than the data support. Try a simpler model."
                )
            )
        errors = np.sqrt(np.where(variances > 0, variances, np.nan))
        return pd.Series(errors, self._estimate.names, name=name)

    def _dated(self, values: Floats, name: str) -> pd.Series:
        return self._call.series.dated_like(values, name)

    def _next_size(self, standardized: Numbers, tail: Tail) -> Numbers:
        return tail_sign(tail) * self.next_mean + self.next_volatility * standardized

    def _innovation_tail(self, level: ArrayLike, tail: Tail) -> tuple[Floats, Floats]:
        choice("tail", tail, TAILS)
        share, params = tail_share(level), self.params
        if "skew" in params:
            return skewed_tail(share, params["nu"], -tail_sign(tail) * params["skew"])
        if "nu" in params:
            return student_tail(share, params["nu"])
        return normal_var(share), normal_es(share)


def call_of(fit: GarchFit) -> Call:
    """Return what the fit was made from."""
    return fit._call  # noqa: SLF001


def fitted_returns(fit: GarchFit) -> Floats:
    """Return the returns of the days that have a residual."""
    return call_of(fit).series.values[-len(fit.volatility) :]
