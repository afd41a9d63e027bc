"""Noticing markets that close at different hours, whose news then falls on different dates."""

import numpy as np
import pandas as pd

from evtwidgets.core.errors import ReliabilityWarning, warn

#: Shares of one market stay below this rank correlation with the others' day before.
_NOTABLE, _STANDARD_ERRORS = 0.15, 4.5


def check_closing_hours(returns: pd.DataFrame) -> None:
    """Warn of the column that follows the others' day before most closely, if that is notable."""
    ranks = returns.rank().to_numpy() - (len(returns) + 1) / 2
    others = ranks.sum(axis=1, keepdims=True) - ranks
    today, before = ranks[1:], others[:-1]
    sizes = np.sqrt((today**2).sum(axis=0) * (before**2).sum(axis=0))
    lags = (today * before).sum(axis=0) / np.where(sizes > 0, sizes, np.inf)
    late = int(np.abs(lags).argmax())
    if abs(lags[late]) > max(_NOTABLE, _STANDARD_ERRORS / np.sqrt(len(today))):
        warn(
            ReliabilityWarning(
                f"{returns.columns[late]} follows the rest by a day (a correlation of "
                f"{lags[late]:.2f}), as a market that closes earlier does. They then seem to fall "
                "together less than they do. Use prices taken at one time of day, or weekly ones."
            )
        )
