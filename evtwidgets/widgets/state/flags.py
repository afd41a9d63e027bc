"""Flagged prices that are still in the data, so that every widget can name them."""

import pandas as pd

from evtwidgets.core.errors import GRAVE, DataWarning, warn
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.volatility.result import GarchFit

_NOTE = "evtwidgets.flagged"


def note_flags(returns: pd.Series, flags: pd.DataFrame) -> pd.Series:
    """Record which returns the flagged moves made. A spike makes one out and one back."""
    moves = flags[flags["kind"].isin(["spike", "jump", "split"])]
    note = []
    for row in returns.index.isin(moves["first"]).nonzero()[0].tolist():
        flagged = returns.index[row]
        is_spike = (moves["kind"][moves["first"] == flagged] == "spike").any()
        note += [
            (label_text(day), label_text(flagged))
            for day in returns.index[row : row + 1 + is_spike]
        ]
    returns.attrs[_NOTE] = tuple(note)
    return returns


def flags_of(returns: pd.Series) -> dict[str, str]:
    """Return, for the day of each affected return, the day of its flag."""
    return dict(returns.attrs.get(_NOTE, ()))


def warn_of_flags_in(returns: pd.Series, garch: GarchFit | None) -> None:
    residuals = [garch.standardized] if garch else []
    warn_of_flags(flags_of(returns), returns, *residuals)


def warn_of_flags(flagged: dict[str, str], *analysed: pd.Series) -> None:
    """Warn of flagged moves that are large enough to matter in any of these series."""
    if not flagged:
        return
    largest = [series.abs().nlargest(max(5, len(series) // 200)).index for series in analysed]
    texts = (label_text(day) for days in largest for day in days)
    if days := list(dict.fromkeys(flagged[text] for text in texts if text in flagged)):
        warn(
            DataWarning(
                "Flagged prices are still in the data, and will sway a tail fit: "
                f"{', '.join(days[:3])}. Check them, and exclude any error in the data picker."
            ),
            GRAVE,
        )
