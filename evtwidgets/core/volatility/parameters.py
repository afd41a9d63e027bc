"""The ARMA-GJR-GARCH(1,1) model's form, and where each of its parameters is in a vector.

The order is mu, ar, ma, omega, alpha, beta, then gamma and 1/nu where the model has them.
"""

from typing import NamedTuple

from evtwidgets.core.arguments import Floats
from evtwidgets.core.volatility.compiled import compiled


class Model(NamedTuple):
    p: int
    q: int
    asymmetric: bool
    student: bool


class Places(NamedTuple):
    """`omega` is also how many parameters the mean has, and `nu` how many come before 1/nu."""

    omega: int
    alpha: int
    beta: int
    gamma: int
    nu: int


#: A refit's row ends with these two, after the parameters.
LOGLIK, FIRST_VARIANCE = -2, -1


@compiled
def places(model: Model) -> Places:
    omega = 1 + model.p + model.q
    return Places(omega, omega + 1, omega + 2, omega + 3, omega + 3 + model.asymmetric)


@compiled
def variance_parameters(x: Floats, model: Model) -> tuple[float, float, float, float]:
    """Return omega, alpha, beta and gamma, which is 0 in a symmetric model."""
    at = places(model)
    return x[at.omega], x[at.alpha], x[at.beta], x[at.gamma] if model.asymmetric else 0.0
