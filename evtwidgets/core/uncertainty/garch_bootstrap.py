"""Refitting a tail to histories that a fitted GARCH model writes from its own residuals.

Unlike blocks of the data, such histories hold storms worse than any on record (Pascual, Romo and
Ruiz, Bootstrap Prediction for Returns and Volatilities in GARCH Models).
"""

import math
from collections.abc import Callable

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.compiling import jit
from evtwidgets.core.errors import FitError
from evtwidgets.core.volatility.estimate import FEWEST_RETURNS
from evtwidgets.core.volatility.native import Problem
from evtwidgets.core.volatility.parameters import Model


@jit()
def garch_path(
    shocks: Floats, variance: float, omega: float, alpha: float, beta: float, gamma: float
) -> Floats:
    """Scale the shocks, in place, by the volatility of a GJR-GARCH(1,1) that they drive."""
    for t in range(len(shocks)):
        shocks[t] *= math.sqrt(variance)
        variance = omega + (alpha + gamma * (shocks[t] < 0)) * shocks[t] ** 2 + beta * variance
    return shocks


def histories(sizes: Floats, seed: int) -> Callable[[], Floats]:
    """Return a function that draws a history as long as the data, from a random day's state."""
    n, rng = len(sizes), np.random.default_rng(seed)
    if n < FEWEST_RETURNS:
        raise FitError(
            f"The cautious interval fits a volatility model, which needs {FEWEST_RETURNS} values, "
            f"and there are {n}. Use the robust interval."
        )
    fit = Problem(sizes, Model(0, 0, True, False), "backcast").estimate()
    mean, *dynamics = fit.values.tolist()
    residuals = fit.residuals / fit.volatility[:-1]
    residuals = (residuals - residuals.mean()) / residuals.std()

    def draw() -> Floats:
        start = fit.volatility[rng.integers(n)] ** 2
        return mean + garch_path(residuals[rng.integers(n, size=n)], start, *dynamics)

    return draw
