"""Laws whose tails are known, to try the estimators on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, stdtrit

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import EvtError
from evtwidgets.core.uncertainty.garch_bootstrap import garch_path

_WILD_SHARE, _WILD_SPREAD = 0.02, 4.0
_ALPHA, _BETA = 0.1, 0.88
_BURN_IN = 500
_LONG_RUN, _KEPT_SHARE = 20_000_000, 0.05


@dataclass(frozen=True)
class Law:
    """`shape` is the tail's limit, and `size_at` the size that a share of values exceeds."""

    title: str
    draw: Callable[[np.random.Generator, int], Floats]
    shape: Callable[[], float]
    size_at: Callable[[float], float]


def _mixture(rng: np.random.Generator, n: int) -> Floats:
    return rng.standard_normal(n) * np.where(rng.uniform(size=n) < _WILD_SHARE, _WILD_SPREAD, 1)


def _mixture_size(share: float) -> float:
    def beyond(x: float) -> float:
        return (1 - _WILD_SHARE) * ndtr(-x) + _WILD_SHARE * ndtr(-x / _WILD_SPREAD)

    return float(brentq(lambda x: beyond(x) - share, -1, 50))


def _garch(rng: np.random.Generator, n: int) -> Floats:
    return garch_path(
        rng.standard_normal(n + _BURN_IN), 1.0, 1 - _ALPHA - _BETA, _ALPHA, _BETA, 0.0
    )[_BURN_IN:]


@cache
def _garch_shape() -> float:
    """Solve Kesten's equation E (alpha Z^2 + beta)^(1 / (2 shape)) = 1."""
    z, weights = np.polynomial.hermite_e.hermegauss(100)
    factors, weights = _ALPHA * z**2 + _BETA, weights / weights.sum()
    return 1 / brentq(lambda index: weights @ factors ** (index / 2) - 1, 2, 20)


@cache
def _garch_largest() -> Floats:
    """No formula gives GARCH's quantiles, so keep the largest sizes of a very long run."""
    rng, chunk = np.random.default_rng(0), _LONG_RUN // 20
    paths = (np.abs(_garch(rng, chunk)).astype(np.float32) for _ in range(20))
    return -np.sort(-np.concatenate([path[path > 1.4] for path in paths]))


def _garch_size(share: float) -> float:
    if share > _KEPT_SHARE + 1e-12:
        raise EvtError("The true VaR of this law is known from level 0.95. Raise the level.")
    return float(_garch_largest()[int(2 * share * _LONG_RUN)])  # both tails count, by symmetry


LAWS = {
    "normal": Law(
        "Normal", lambda rng, n: rng.standard_normal(n), float, lambda p: -float(ndtri(p))
    ),
    "t": Law(
        "Student-t(4)",
        lambda rng, n: rng.standard_t(4, n),
        lambda: 0.25,
        lambda p: -float(stdtrit(4, p)),
    ),
    "pareto": Law(
        "Pareto(3)", lambda rng, n: 1 + rng.pareto(3, n), lambda: 1 / 3, lambda p: p ** (-1 / 3)
    ),
    "mixture": Law("Normal, 2% of days 4 times wilder", _mixture, float, _mixture_size),
    "garch": Law("GARCH(1,1)", _garch, _garch_shape, _garch_size),
}
