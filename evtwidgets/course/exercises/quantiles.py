"""The usual ways to pick a quantile, any of which a learner may have been taught."""

from typing import Any

import numpy as np

from evtwidgets.core.arguments import Floats

METHODS: tuple[Any, ...] = (
    *("hazen", "linear", "weibull", "lower", "higher", "nearest", "midpoint", "inverted_cdf"),
    *("averaged_inverted_cdf", "closest_observation", "interpolated_inverted_cdf"),
    *("median_unbiased", "normal_unbiased"),
)


def every_quantile(values: Any, level: float) -> Floats:
    """Return NumPy's quantiles, and then the smallest of the bad days, as lesson 0 builds it."""
    by_count = np.sort(values)[-round(len(values) * (1 - level))]
    return np.array([*(np.quantile(values, level, method=method) for method in METHODS), by_count])
