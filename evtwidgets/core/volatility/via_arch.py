"""The models that arch fits for us: EGARCH, FIGARCH, RiskMetrics, and skewed-t innovations."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from evtwidgets.core.arguments import Floats, Progress
from evtwidgets.core.volatility.estimate import Estimate, mean_names

_NAMES = {
    "alpha[1]": "alpha",
    "gamma[1]": "gamma",
    "beta[1]": "beta",
    "eta": "nu",
    "lambda": "skew",
}
_USUAL_EVALUATIONS = 200


def estimate(
    values: Floats, model: str, p: int, asymmetric: bool, dist: str, progress: Progress
) -> Estimate:
    from arch import univariate  # slow to import

    unit = float(values.std())  # arch's optimiser fails on decimal returns
    volatility = {
        "garch": lambda: univariate.GARCH(1, int(asymmetric), 1),
        "egarch": lambda: univariate.EGARCH(1, int(asymmetric), 1),
        "figarch": lambda: univariate.FIGARCH(1, 1),
        "riskmetrics": lambda: univariate.EWMAVariance(0.94),
    }[model]()
    laws = {"normal": univariate.Normal, "t": univariate.StudentsT, "skewt": univariate.SkewStudent}
    parts = {"volatility": volatility, "distribution": _reporting(laws[dist](), progress)}
    has_mean = model != "riskmetrics" or p > 0
    if has_mean:
        spec = univariate.ARX(values / unit, lags=p, rescale=False, **parts)
    else:
        spec = univariate.ZeroMean(values / unit, rescale=False, **parts)
    with np.errstate(all="ignore"):
        fit = spec.fit(disp="off", show_warning=False, cov_type="classic", options={"maxiter": 500})
        forecast = fit.forecast(horizon=1)
        covariance = robust = np.zeros((len(fit.params), len(fit.params)))
        with suppress(np.linalg.LinAlgError):
            covariance = np.asarray(fit.param_cov)
            if len(fit.params):
                robust = np.atleast_2d(spec.compute_param_cov(fit.params.to_numpy(), robust=True))
    names = mean_names(p, 0) if has_mean else []
    names += [_NAMES.get(name, name) for name in fit.params.index[len(names) :]]
    matrix, shift = _to_own_unit(names, model, unit)
    next_variance = forecast.variance.iloc[-1, 0]
    return Estimate(
        names=names,
        values=matrix @ fit.params.to_numpy() + shift,
        covariance=matrix @ covariance @ matrix.T,
        robust_covariance=matrix @ robust @ matrix.T,
        loglik=fit.loglikelihood - fit.nobs * math.log(unit),
        converged=fit.convergence_flag == 0,
        residuals=unit * fit.resid[p:],
        volatility=unit * np.append(fit.conditional_volatility[p:], math.sqrt(next_variance)),
        next_mean=float(unit * forecast.mean.iloc[-1, 0]),
    )


def _to_own_unit(names: list[str], model: str, unit: float) -> tuple[Floats, Floats]:
    factors = {"mu": unit, "omega": 1.0 if model == "egarch" else unit**2}
    matrix, shift = np.diag([factors.get(name, 1.0) for name in names]), np.zeros(len(names))
    if model == "egarch":  # its omega is a log variance: it gains (1 - beta) log(unit^2)
        omega = names.index("omega")
        shift[omega] = 2 * math.log(unit)
        matrix[omega, names.index("beta")] = -shift[omega]
    return matrix, shift


def _reporting(law: Any, progress: Progress) -> Any:
    """Report from inside the likelihood, the only place where arch's fit can be interrupted."""
    loglikelihood, calls = law.loglikelihood, 0

    def counted(*arguments: Any, **options: Any) -> Any:
        nonlocal calls
        calls += 1
        progress(1 - math.exp(-calls / _USUAL_EVALUATIONS))
        return loglikelihood(*arguments, **options)

    law.loglikelihood = counted
    return law


def skewed_tail(share: Floats, nu: float, skew: float) -> tuple[Floats, Floats]:
    """Return VaR and ES of the lower tail of Hansen's standardized skewed t."""
    from arch.univariate import SkewStudent

    law, shape = SkewStudent(), np.array([nu, skew])
    quantiles = np.atleast_1d(law.ppf(np.ravel(share), shape))
    moments = np.array([law.partial_moment(1, z, shape) for z in quantiles])
    return -quantiles.reshape(np.shape(share)), -moments.reshape(np.shape(share)) / share
