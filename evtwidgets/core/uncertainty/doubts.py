"""When a tail fit's interval is known to be too short. docs/calibration.md has the evidence."""

import numpy as np

from evtwidgets.core.clusters.extremal_index import by_intervals
from evtwidgets.core.errors import ReliabilityWarning, collect_warnings, warn
from evtwidgets.core.gpd.tail_fit import TailFit, estimate_of
from evtwidgets.core.uncertainty.methods import INTERVALS

_LOPSIDED, _NOTABLY_WIDER = 1.4, 1.15


def warn_if_too_short(fit: TailFit, share: float, method: str) -> None:
    """Warn about the interval of the size that is exceeded with probability `share`."""
    if share > 0.5:
        return
    with collect_warnings():
        estimate, profile = fit.var(1 - share), fit.var_interval(1 - share)
        with_rate = fit.var_interval(1 - share, method="profile-rate")
    index = by_intervals(estimate_of(fit).rows)
    # Without clusters the estimate of the index has a standard error near 1 / sqrt(k).
    is_clustered = index < min(0.8, 1 - 3.3 / np.sqrt(fit.n_exceedances))
    is_lopsided = profile.high - estimate > _LOPSIDED * (estimate - profile.low)
    chosen = INTERVALS[method]
    if is_clustered and not chosen.allows_for_clusters:
        doubt = (
            f"The {fit.tail} tail's exceedances come in clusters (extremal index {index:.2f}), so "
            "the interval is too narrow. Try the block bootstrap interval."
        )
    elif is_lopsided and not chosen.follows_skew:
        doubt = (
            f"This far out, the {method.replace('-', ' ')} interval tends to stop short on the "
            "high side. Compare it with the profile interval."
        )
    elif not chosen.allows_for_rate and np.ptp(with_rate) > _NOTABLY_WIDER * np.ptp(profile):
        doubt = (
            "This near the threshold, the profile interval is too narrow: it takes the share of "
            "exceedances as known. Use the profile-rate interval."
        )
    else:
        return
    warn(ReliabilityWarning(doubt))
