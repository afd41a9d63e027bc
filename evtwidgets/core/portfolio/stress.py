"""What today's holdings would have lost in the past."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import Floats, Numbers, tail_share, unwrap
from evtwidgets.core.errors import DataError, EvtError, ReliabilityWarning, warn
from evtwidgets.core.gpd.baselines import historical_es, historical_var
from evtwidgets.core.inputs.dates import is_dated, is_intraday, label_text
from evtwidgets.core.inputs.periods import is_long_after, period_rows, read_date
from evtwidgets.core.portfolio.history import History
from evtwidgets.core.tables import number, table_html

#: Each runs from the close before the fall to its low, in the market that it hit first.
CRISES = {
    "Crash of 1987": ("1987-10-13", "1987-10-19"),
    "Russia 1998": ("1998-07-17", "1998-08-31"),
    "September 2001": ("2001-09-10", "2001-09-21"),
    "Lehman 2008": ("2008-09-12", "2008-11-20"),
    "Euro debt 2011": ("2011-07-22", "2011-10-03"),
    "Swiss franc 2015": ("2015-01-14", "2015-01-23"),
    "Brexit vote 2016": ("2016-06-23", "2016-06-27"),
    "Covid 2020": ("2020-02-19", "2020-03-23"),
    "Rate rises 2022": ("2022-01-03", "2022-10-12"),
}
STRESS_DAYS, _STRESS_LEVEL = 250, 0.975


@dataclass(frozen=True, eq=False, repr=False)
class StressedPeriod:
    """The result of `Portfolio.stressed`, whose first and last days are `start` and `end`."""

    start: Any
    end: Any
    horizon: int
    _descending: Floats = field(repr=False)

    def var(self, level: ArrayLike = 0.99) -> Numbers:
        """Return the historical VaR of the period, in money."""
        return unwrap(historical_var(self._descending, len(self._descending), self._share(level)))

    def es(self, level: ArrayLike = 0.975) -> Numbers:
        """Return the historical ES of the period, in money."""
        return unwrap(historical_es(self._descending, len(self._descending), self._share(level)))

    def __repr__(self) -> str:
        return f"StressedPeriod({self._days}, horizon {self.horizon}: 97.5% ES {number(self.es())})"

    def _repr_html_(self) -> str:
        rows = {"Period": self._days, "Horizon": self.horizon, "97.5% ES": self.es()}
        return table_html("StressedPeriod, in the holdings' currency", rows)

    @property
    def _days(self) -> str:
        return f"{label_text(self.start)} to {label_text(self.end)}"

    def _share(self, level: ArrayLike) -> Floats:
        if (share := tail_share(level)).min() * len(self._descending) < 1:
            text = f"This level lies beyond {STRESS_DAYS} days, so it gives their worst loss."
            warn(ReliabilityWarning(f"{text} Use a lower one."))
        return share


def crisis_dates(name: Any) -> tuple[str, str]:
    """Find a crisis by its name or a part of it, such as "covid" or "2008"."""
    found = [dates for key, dates in CRISES.items() if str(name).casefold() in key.casefold()]
    if len(found) != 1 or len(str(name)) < 4:
        raise EvtError(
            f"Give a first and a last date, or one of these crises: {', '.join(CRISES)}."
        )
    return found[0]


def replay(history: History, start: Any, end: Any) -> pd.Series:
    days = history.given.index
    earliest, latest = np.flatnonzero(history.is_kept)[[0, -1]]
    try:
        first, last = _opening_row(days, start), period_rows(days, None, end).stop - 1
    except DataError:
        if is_dated(days):
            read_date(start), read_date(end)  # for their errors
        first = last = -1
    if not earliest <= first < last or is_long_after(days[: latest + 1], end):
        raise DataError(
            f"The prices do not cover {start} to {end}. Choose two dates, the earlier first, from "
            f"{label_text(days[earliest])} to {label_text(days[latest])}."
        )
    history.report_stand_ins(slice(first, last + 1))
    profits = (history.closes(last) / history.closes(first) - 1) * history.amounts
    return profits.rename(f"Profit, {label_text(days[first])} to {label_text(days[last])}")


def worst_periods(history: History, horizon: int, count: int) -> pd.DataFrame:
    days, losses = history.prices.index, _losses(history, horizon, horizon)
    is_free, rows = np.ones(len(losses), bool), list[list[Any]]()
    for first in np.argsort(-losses, kind="stable").tolist():
        if is_free[first] and len(rows) < count:
            rows.append([days[first], days[first + horizon], losses[first]])
            is_free[max(first - horizon + 1, 0) : first + horizon] = False
    return pd.DataFrame(rows, columns=["start", "end", "loss"])


def stressed(history: History, horizon: int) -> StressedPeriod:
    if horizon > STRESS_DAYS // 2:
        raise EvtError(f"A stressed period takes a horizon of at most {STRESS_DAYS // 2} days.")
    days, count = history.prices.index[1:], STRESS_DAYS + 1 - horizon
    windows = sliding_window_view(_losses(history, horizon, STRESS_DAYS), count)
    descending = -np.sort(-windows, axis=1)
    first = int(historical_es(descending, count, 1 - _STRESS_LEVEL).argmax())
    last = first + STRESS_DAYS - 1
    return StressedPeriod(days[first], days[last], horizon, descending[first].copy())


def _losses(history: History, horizon: int, days_needed: int) -> Floats:
    if (count := len(history.prices) - 1) < days_needed:
        raise DataError(
            f"This needs {days_needed:,} days of returns, and the holdings share {count:,}. Use "
            "more data."
        )
    return -history.profits(horizon)


def _opening_row(days: pd.Index, start: Any) -> int:
    """A day opens at its own close, or the last before it. A month or year opens before it."""
    when = read_date(start) if is_dated(days) and not is_intraday(days) else None
    if isinstance(when, pd.Period) and when.freqstr != "D":
        return period_rows(days, start).start - 1
    return period_rows(days, None, start).stop - 1
