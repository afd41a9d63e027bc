"""What either estimator hands back, and the checks that both need of the data."""

from dataclasses import dataclass

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import GRAVE, FitError, ReliabilityWarning, warn
from evtwidgets.core.volatility.parameters import Model

FEWEST_RETURNS, _FEW_RETURNS = 100, 500
_FLAT_RUN = 20
_MANY_ZEROS = 0.1
_EXPLOSIVE_GROWTH = 100


@dataclass(frozen=True)
class Estimate:
    """In the data's own unit. `volatility` has one more value than `residuals`: tomorrow's."""

    names: list[str]
    values: Floats
    covariance: Floats
    robust_covariance: Floats
    loglik: float
    converged: bool
    residuals: Floats
    volatility: Floats
    next_mean: float


def check_returns(values: Floats) -> None:
    if len(values) < FEWEST_RETURNS:
        raise FitError(
            f"A volatility model needs at least {FEWEST_RETURNS} returns, and there are "
            f"{len(values)}. Use a longer period."
        )
    sizes = np.array([np.abs(part).mean() for part in np.array_split(values, 5)])
    if sizes[0] > 0 and (np.diff(sizes) > 0).all() and sizes[-1] > _EXPLOSIVE_GROWTH * sizes[0]:
        raise FitError(
            f"The series is explosive: its values grow {sizes[-1] / sizes[0]:.3g}-fold from the "
            "first fifth to the last. If they are prices or price changes, use evt.log_returns."
        )
    if len(values) < _FEW_RETURNS:
        warn(ReliabilityWarning(f"{len(values)} returns give only a rough volatility model."))
    longest = np.diff(np.flatnonzero(np.diff(values, prepend=np.nan, append=np.nan) != 0)).max()
    if longest >= _FLAT_RUN:
        warn(
            ReliabilityWarning(
                f"The series is flat for {longest:,} values in a row, which distorts the "
                "volatility model. Drop the stretch if the market was closed."
            )
        )


def check_zeros(values: Floats, dist: str) -> None:
    """A t law can put a spike of any height on exact zeros, and then ignores the other days."""
    runs = np.diff(np.flatnonzero(np.diff(values == 0, prepend=False, append=False)))[::2]
    share = runs[runs < _FLAT_RUN].sum() / len(values)  # a flat stretch has its own warning
    if dist != "normal" and share >= _MANY_ZEROS:
        warn(
            ReliabilityWarning(
                f"{share:.0%} of the returns are zero. That makes the t law too heavy, and from "
                "about a third its VaR is far too low. Drop the days with no trade, use weekly "
                "returns, or use normal innovations with a GPD tail."
            ),
            GRAVE,
        )


def parameter_names(model: Model) -> list[str]:
    gamma, nu = ["gamma"] if model.asymmetric else [], ["nu"] if model.student else []
    return [*mean_names(model.p, model.q), "omega", "alpha", "beta", *gamma, *nu]


def mean_names(p: int, q: int) -> list[str]:
    return ["mu", *(f"ar{i + 1}" for i in range(p)), *(f"ma{j + 1}" for j in range(q))]
