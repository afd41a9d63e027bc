"""The ways to estimate a tail's shape and scale from its excesses."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import EvtError, FitError
from evtwidgets.core.gpd import likelihood
from evtwidgets.core.uncertainty.contour import scale_ratios
from evtwidgets.core.uncertainty.intervals import needs_likelihood


class Estimator(ABC):
    """What the intervals need to know of an estimator."""

    has_likelihood = True

    def above(self, threshold: float) -> "Estimator":
        """Return this estimator for the excesses over another threshold."""
        return self

    @abstractmethod
    def solve(self, excesses: Floats) -> tuple[float, float]:
        """Return shape and scale, NaN where there is no fit."""

    @abstractmethod
    def covariance(self, excesses: Floats, shape: float, scale: float) -> Floats:
        """Return the covariance of shape and scale, for independent excesses."""

    @abstractmethod
    def influence(self, excesses: Floats, shape: float, scale: float) -> Floats:
        """Return each excess's share of the error in the shape and, in a second row, the scale."""

    @abstractmethod
    def boundary(
        self, excesses: Floats, shape: float, scale: float, drop: float
    ) -> tuple[Floats, Floats]:
        """Return shapes and scales round the loop where the log-likelihood is `drop` lower."""


class MaximumLikelihood(Estimator):
    def solve(self, excesses: Floats) -> tuple[float, float]:
        return likelihood.maximize(excesses)

    def covariance(self, excesses: Floats, shape: float, scale: float) -> Floats:
        return likelihood.covariance(excesses, shape, scale)

    def influence(self, excesses: Floats, shape: float, scale: float) -> Floats:
        return self.covariance(excesses, shape, scale) @ likelihood.scores(excesses, shape, scale)

    def boundary(
        self, excesses: Floats, shape: float, scale: float, drop: float
    ) -> tuple[Floats, Floats]:
        return likelihood.region_boundary(excesses, shape, scale, drop)


class Moments(Estimator):
    """Hosking and Wallis's probability-weighted moments. Their k is minus our shape."""

    has_likelihood = False

    def solve(self, excesses: Floats) -> tuple[float, float]:
        ascending, k = np.sort(excesses), len(excesses)
        mean = ascending.mean()
        weighted = (ascending * (1 - (np.arange(1, k + 1) - 0.35) / k)).mean()
        spread = mean - 2 * weighted
        if spread <= 0:
            raise FitError("The excesses are too alike for a fit by moments. Lower the threshold.")
        return float(2 - mean / spread), float(2 * mean * weighted / spread)

    def covariance(self, excesses: Floats, shape: float, scale: float) -> Floats:
        if shape >= 0.5:
            raise EvtError(
                "From shape 0.5 the moment estimates have no finite variance. Fit with "
                "method='mle'."
            )
        k = -shape
        of_shape = (1 + k) * (2 + k) ** 2 * (1 + k + 2 * k**2)
        of_scale = scale**2 * (7 + 18 * k + 11 * k**2 + 2 * k**3)
        cross = -scale * (2 + k) * (2 + 6 * k + 7 * k**2 + 2 * k**3)
        limit = np.array([[of_shape, cross], [cross, of_scale]]) / ((1 + 2 * k) * (3 + 2 * k))
        return limit / len(excesses)

    def influence(self, excesses: Floats, shape: float, scale: float) -> Floats:
        order, k = np.argsort(excesses), len(excesses)
        ascending, moments = excesses[order], np.empty((2, k))
        # An excess adds its own term to the weighted moment, and lowers the weight of larger ones.
        larger = np.cumsum(ascending[::-1])[::-1] / k
        moments[:, order] = ascending, ascending * (1 - np.arange(k) / k) - larger
        mean, weighted = scale / (1 - shape), scale / (2 * (2 - shape))
        slopes = np.array([[weighted, -mean], [-2 * weighted**2, mean**2]])
        centred = moments - moments.mean(axis=1, keepdims=True)
        return 2 * slopes @ centred / ((mean - 2 * weighted) ** 2 * k)

    def boundary(
        self, excesses: Floats, shape: float, scale: float, drop: float
    ) -> tuple[Floats, Floats]:
        raise needs_likelihood("A profile interval")


@dataclass(frozen=True)
class Hill(Estimator):
    """Maximum likelihood for a pure power law, whose scale is shape * threshold."""

    threshold: float

    def above(self, threshold: float) -> "Hill":
        return Hill(threshold)

    def solve(self, excesses: Floats) -> tuple[float, float]:
        shape = float(np.log1p(excesses / self.threshold).mean())
        return shape, shape * self.threshold

    def covariance(self, excesses: Floats, shape: float, scale: float) -> Floats:
        direction = np.array([shape, scale])
        return np.outer(direction, direction) / len(excesses)

    def influence(self, excesses: Floats, shape: float, scale: float) -> Floats:
        errors = (np.log1p(excesses / self.threshold) - shape) / len(excesses)
        return np.outer([1, self.threshold], errors)

    def boundary(
        self, excesses: Floats, shape: float, scale: float, drop: float
    ) -> tuple[Floats, Floats]:
        shapes = shape * np.array(scale_ratios(np.array(drop / len(excesses))))
        return shapes, shapes * self.threshold


ESTIMATORS: dict[str, Estimator] = {"mle": MaximumLikelihood(), "pwm": Moments()}
