"""The state that linked widgets share: data, tail and threshold."""

import threading
from collections.abc import Callable
from typing import Any

import pandas as pd
import traitlets as tl

from evtwidgets.core.arguments import PER_YEAR, TAILS, Tail
from evtwidgets.core.errors import DataError, EvtError, EvtWarning, FitError, collect_warnings, warn
from evtwidgets.core.gpd import GPDFit, fit_gpd
from evtwidgets.core.sample import TailSample, default_tail, tail_sample
from evtwidgets.core.series import Data, as_series
from evtwidgets.core.tail_fit import FEW_EXCEEDANCES
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.data.origin import data_lines
from evtwidgets.widgets.code import garch_code
from evtwidgets.widgets.memo import Memo
from evtwidgets.widgets.traits import Count, Number, SettingError

#: Held while state changes or a widget redraws, since background work redraws from its thread.
STATE_LOCK = threading.RLock()


class TailAnalysis(tl.HasTraits):
    """Data, a tail and a threshold. Widgets that are given the same analysis follow each other.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns or sizes. The analysis keeps its own copy: to change the data, assign new ones.
        A GarchFit gives both `data` and `garch`.
    tail : {"lower", "upper"}, optional
        Left out: the lower, or the upper for data with no negative value.
    threshold, k, percentile : optional
        Three ways to give the threshold; setting one updates the other two. `percentile` is of
        all the data, from 0 to 100. New data or the other tail keep the percentile.
    unit : str, optional
        For labels. Returns made by this package know their own.
    per_year : float
        Observations in a year, for return periods.

    Attributes
    ----------
    fit : GPDFit
        The GPD fitted at the current settings.
    garch : GarchFit or None
        A filter fitted to `data`. While it is set, the tail is that of its standardized residuals.
        New data clear it.
    """

    data = tl.Any()
    garch = tl.Instance(GarchFit, allow_none=True)
    tail = tl.Enum(TAILS, default_value="lower")
    threshold = Number(0.0)
    k = Count(0)
    percentile = Number(95.0, min=0, max=100)
    unit = tl.Unicode(None, allow_none=True)
    per_year = Number(PER_YEAR, above=0)

    def __init__(
        self,
        data: Data,
        *,
        tail: Tail | None = None,
        threshold: float | None = None,
        k: int | None = None,
        percentile: float | None = None,
        unit: str | None = None,
        per_year: float = PER_YEAR,
    ) -> None:
        ways = {"threshold": threshold, "k": k, "percentile": percentile}
        given = {name: value for name, value in ways.items() if value is not None}
        if len(given) > 1:
            raise EvtError("Give only one of threshold, k and percentile.")
        self._memo = Memo()
        self._listeners: list[Callable[[str], None]] = []
        #: The widgets whose data or filter the analysis is waiting for, with what to say meanwhile.
        self._awaited: dict[Any, str] = {}
        self._deferred: tuple[str, float] | None = None
        self._settled: dict[str, Any] = {}
        self._by_count = True
        self._tail_is_chosen = tail is not None
        self._cleanups: list[EvtWarning] = []
        super().__init__()
        self.unit, self.per_year = unit, per_year
        self.data = data._returns if isinstance(data, GarchFit) else data
        self.garch = data if isinstance(data, GarchFit) else None
        self.tail = tail or default_tail(self.data.to_numpy())
        self._place("k", self._carried_k(None))
        self.observe(self._changed)
        for name, value in given.items():
            setattr(self, name, value)

    @property
    def fit(self) -> GPDFit:
        """The GPD fitted at the current settings."""
        self._wait()
        return self._fit(self.tail)

    def __repr__(self) -> str:
        return (
            f"TailAnalysis({len(self.data):,} values, {self.tail} tail, "
            f"threshold={self.threshold:.4g}, k={self.k})"
        )

    @tl.validate("data")
    def _check_data(self, proposal: Any) -> pd.Series:
        with collect_warnings() as cleanups:
            series = as_series(proposal.value)
        self._cleanups = cleanups
        return series

    @tl.validate("garch")
    def _check_garch(self, proposal: Any) -> GarchFit | None:
        if proposal.value is not None and not proposal.value._returns.equals(self.data):
            raise SettingError("This filter was fitted to other data. Fit it to analysis.data.")
        return proposal.value

    @property
    def _raw(self) -> pd.Series:
        """The data. Reading them repeats the warnings of their clean-up."""
        for widget, reason in self._awaited.items():
            if widget._feeds == "data":
                raise DataError(reason)
        for cleanup in self._cleanups:
            warn(cleanup)
        return self.data

    @property
    def _sample(self) -> TailSample:
        return self._tail_sample(self.tail)

    def _tail_sample(self, tail: Tail) -> TailSample:
        raw, garch = self._raw, self._current_garch()
        return self._memo(
            tail, (raw, garch), lambda: tail_sample(garch.standardized if garch else raw, tail)
        )

    def _current_garch(self) -> GarchFit | None:
        for reason in self._awaited.values():
            raise FitError(reason)
        return self.garch

    def _any_garch(self) -> GarchFit:
        """Return the filter, or a plain GARCH(1,1) for a widget that needs one."""
        raw = self._raw
        return self._current_garch() or self._memo("garch", (raw,), lambda: fit_garch(raw))

    def _await(self, widget: Any, reason: str) -> None:
        """Have the linked widgets show `reason`, not an old result, until `widget` delivers."""
        if widget not in self._awaited:
            self._awaited[widget] = reason
            self._announce(f"awaiting {widget._feeds}")

    def _release(self, widget: Any) -> None:
        if self._awaited.pop(widget, None):
            self._follow_data(is_new=False)
            self._announce(f"awaiting {widget._feeds}")

    def _wait(self, asking: Any = None) -> None:
        """Block until the widgets that feed the analysis, ahead of the one asking, are done."""
        for feeds in ("data", "garch"):
            if getattr(asking, "_feeds", None) == feeds:
                return
            for widget in [widget for widget in self._awaited if widget._feeds == feeds]:
                widget._wait()

    @property
    def _where(self) -> dict[str, Any]:
        """The threshold as an argument of `fit_gpd`, in the way it was given."""
        return {"k": self._settled["k"]} if self._by_count else {"threshold": self.threshold}

    def _fit(self, tail: Tail) -> GPDFit:
        with STATE_LOCK:
            sample, where = self._tail_sample(tail), self._where
            return self._memo(f"fit {tail}", (sample, where), lambda: fit_gpd(sample, **where))

    def _code(self, variable: str | None) -> list[str]:
        """Return the lines that put the analysed series in `data`."""
        filtering = [garch_code(self.garch), "data = garch.standardized"] if self.garch else []
        return [*self._raw_code(variable), *filtering]

    def _raw_code(self, variable: str | None) -> list[str]:
        """Return the lines that put the data in `data`."""
        return data_lines(self.data, variable)

    def _changed(self, change: Any) -> None:
        name = change.name
        if name in self._settled and self._settled[name] == change.new:
            return  # our own doing
        with STATE_LOCK:
            if name in ("threshold", "k", "percentile"):
                self._place(name, change.new)
                name = "threshold"
            elif name in ("data", "tail", "garch"):
                self._tail_is_chosen |= name == "tail"
                self._follow_data(name == "data")
            self._announce(name)

    def _announce(self, change: str) -> None:
        for listener in list(self._listeners):
            listener(change)

    def _follow_data(self, is_new: bool) -> None:
        natural = default_tail(self.data.to_numpy())
        with self.hold_trait_notifications():
            if is_new:
                self.garch = None
            if is_new and (natural == "upper" or not self._tail_is_chosen):
                self._tail_is_chosen = False
                self.tail = natural
            self._settled |= {"tail": self.tail, "garch": self.garch}
            if not self._awaited:
                deferred, self._deferred = self._deferred, None
                self._place(*(deferred or ("k", self._carried_k(self.percentile))))

    def _carried_k(self, percentile: float | None) -> int:
        """Return the k at this percentile, or the default where that is no use on these data."""
        sample = self._usable_sample()
        if sample is None:
            return round(0.05 * len(self.data))
        k = 0 if percentile is None else round(sample.n * (1 - percentile / 100))
        is_usable = min(FEW_EXCEEDANCES, sample.default_k()) <= k < sample.n_positive
        return k if is_usable else sample.default_k()

    def _usable_sample(self) -> TailSample | None:
        with collect_warnings():
            try:
                return self._sample
            except EvtError:
                return None  # reported when a result is asked for

    def _place(self, way: str, value: float) -> None:
        """Set threshold, k and percentile from one of them."""
        if self._awaited:  # the values that it refers to are still to come
            self._deferred, self._settled[way] = (way, value), value
            return
        sample, n = self._usable_sample(), len(self.data)
        n = sample.n if sample else n
        if way == "threshold":
            threshold, k = value, sample.count_above(value) if sample else 0
        else:
            k = int(value) if way == "k" else round(n * (1 - value / 100))
            threshold = max(0.0, float(sample.descending[min(k, n - 1)])) if sample else 0.0
        self._by_count = way != "threshold"
        percentile = max(0.0, 100 * (1 - k / n))
        self._settled = {"threshold": threshold, "k": k, "percentile": percentile, way: value}
        self._settled |= {"tail": self.tail, "garch": self.garch}
        with self.hold_trait_notifications():
            for name, settled in self._settled.items():
                setattr(self, name, settled)
