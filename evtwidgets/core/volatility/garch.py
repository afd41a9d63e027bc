"""Fitting a volatility model."""

from typing import Any

from evtwidgets.core.arguments import Progress, choice, no_progress, whole
from evtwidgets.core.errors import GRAVE, EvtError, ReliabilityWarning, warn
from evtwidgets.core.inputs.call import Call
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import returns_like
from evtwidgets.core.volatility import via_arch
from evtwidgets.core.volatility.estimate import check_returns, check_zeros
from evtwidgets.core.volatility.native import Problem
from evtwidgets.core.volatility.parameters import Model
from evtwidgets.core.volatility.result import GarchFit, call_of

MODELS = ("garch", "egarch", "figarch", "riskmetrics")
DISTS = ("normal", "t", "skewt")
STARTS = ("backcast", "sample")
MOST_LAGS = 10


def fit_garch(
    data: Data,
    *,
    arma: tuple[int, int] = (0, 0),
    asymmetric: bool = False,
    dist: str = "normal",
    model: str = "garch",
    start: str = "backcast",
    progress: Progress = no_progress,
) -> GarchFit:
    """Fit a mean and a volatility model jointly, by maximum likelihood.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns in any unit, at least 100.
    arma : (int, int)
        AR and MA orders.
    asymmetric : bool
        Let losses raise the volatility more than gains do. With "garch" this is the GJR model.
    dist : {"normal", "t", "skewt"}
        The law of the innovations, scaled to variance 1.
    model : {"garch", "egarch", "figarch", "riskmetrics"}
        "riskmetrics" is an average of squared returns with decay 0.94 and no mean. The last three,
        and "skewt", are fitted by arch, which has no MA terms.
    start : {"backcast", "sample"}
        "backcast" starts the variance as arch does, and the first p days serve only as lags.
        "sample" starts it at the mean squared residual, as R's fGarch does, and takes the
        returns before the first day to be the mean.
    progress : callable, optional
        Called with the share of the work done.

    Returns
    -------
    GarchFit

    Raises
    ------
    DataError, FitError
        For a constant, a very short or an explosive series.

    Warns
    -----
    ReliabilityWarning
        When the fit did not converge, or its variance has no long-run level.

    Notes
    -----
    r_t = mu + sum(ar_i r_(t-i)) + sum(ma_j e_(t-j)) + e_t, and for "garch" the variance of e_t is
    h_t = omega + (alpha + gamma [e_(t-1) < 0]) e_(t-1)^2 + beta h_(t-1).

    References
    ----------
    Aboura, When the U.S. Stock Market Becomes Extreme?, equations 9 to 11.
    """
    p, q = orders("arma", arma)
    for name, value, known in (
        ("model", model, MODELS),
        ("dist", dist, DISTS),
        ("start", start, STARTS),
    ):
        choice(name, value, known)
    if asymmetric and model in ("figarch", "riskmetrics"):
        raise EvtError(f"{model} has no asymmetric form. Turn that off, or use garch or egarch.")
    is_native = model == "garch" and dist != "skewt"
    if not is_native and (q or start == "sample"):
        raise EvtError(
            "MA terms and the sample start need model='garch' with dist='normal' or 't'. "
            "Set the MA order to 0 and the start to 'backcast', or change the model."
        )
    returns = returns_like(data)
    values = returns.values
    check_returns(values)
    check_zeros(values, dist)
    if is_native:
        estimate = Problem(values, Model(p, q, bool(asymmetric), dist == "t"), start).estimate()
    else:
        estimate = via_arch.estimate(values, model, p, asymmetric, dist, progress)
    options = {"arma": (p, q), "asymmetric": bool(asymmetric), "dist": dist, "model": model}
    fit = GarchFit(Call(returns, {**options, "start": start}), estimate)
    _warn_if_doubtful(fit)
    return fit


def orders(name: str, pair: Any) -> tuple[int, int]:
    if not (isinstance(pair, tuple | list) and len(pair) == 2):
        raise EvtError(f"{name} is a pair of orders, such as (1, 1), not {pair!r}.")
    p, q = (whole("An ARMA order", order, 0) for order in pair)
    if max(p, q) > MOST_LAGS:
        raise EvtError(f"An ARMA order can be at most {MOST_LAGS}.")
    return p, q


def persistence(fit: GarchFit) -> float | None:
    """Return the share of a volatility shock that is left a day later, where that is one number."""
    params, model = fit.params, call_of(fit).options["model"]
    if model == "garch":
        return float(params["alpha"] + params.get("gamma", 0) / 2 + params["beta"])
    return float(params["beta"]) if model == "egarch" else None


def _warn_if_doubtful(fit: GarchFit) -> None:
    if not fit.converged:
        warn(
            ReliabilityWarning("The fit did not converge. Try a simpler model or more data."), GRAVE
        )
    if (persistence(fit) or 0) > 1 - 1e-6:
        warn(
            ReliabilityWarning(
                "Volatility shocks never die out in this fit (persistence is at its limit of 1): "
                "the variance may be explosive, or the series may have a break. Trust short "
                "forecasts only, or fit a shorter period."
            )
        )
