"""The choices of one series with a threshold, and the results that follow from them."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from evtwidgets.core.arguments import Tail
from evtwidgets.core.errors import DataError, EvtError, EvtWarning, FitError, collect_warnings, warn
from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.inputs.clock import Clock
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import TailSample, tail_of, tail_sample
from evtwidgets.core.inputs.series import CheckedSeries, observations
from evtwidgets.core.portfolio.book import Portfolio
from evtwidgets.core.volatility.result import GarchFit, call_of
from evtwidgets.data.origin import data_lines
from evtwidgets.widgets.state.backtests import Backtests
from evtwidgets.widgets.state.code import garch_code
from evtwidgets.widgets.state.memo import same
from evtwidgets.widgets.state.placement import WAYS, Placement, Threshold, locate
from evtwidgets.widgets.state.settings import SettingError
from evtwidgets.widgets.state.store import Choices
from evtwidgets.widgets.state.task import Pending

#: Who makes each choice that can be awaited, and what it means when they fail. Each choice needs
#: those before it.
_SUPPLIERS = {
    "data": ("picker", DataError, "no data ready"),
    "garch": ("volatility filter", FitError, "no result"),
    "threshold": ("threshold rule", FitError, "no result"),
}
KEYS = {*_SUPPLIERS, "tail", "unit", "per_year", "own_var", "book"}


@dataclass(frozen=True, eq=False, kw_only=True)
class TailChoices(Choices):
    """None means that the user has not chosen, and the data decide.

    `data` is `series` as the user sees it, and `cleanups` are the warnings from checking it.
    `tail_data` are the data that were on show when the tail was chosen. `own_var` is the
    user's own VaR for these data, from another column of their file. `book` is the portfolio
    whose profits they are.
    """

    series: CheckedSeries
    data: pd.Series
    cleanups: tuple[EvtWarning, ...]
    garch: GarchFit | None = None
    chosen_tail: Tail | None = None
    tail_data: pd.Series | None = None
    placement: Placement | None = None
    unit: str | None = None
    per_year: float | None = None
    own_var: pd.Series | None = None
    book: Portfolio | None = None
    backtests: Backtests = field(default_factory=Backtests)

    @classmethod
    def of(cls, data: Data | GarchFit) -> Self:
        if isinstance(data, GarchFit):
            return replace(cls.of(call_of(data).returns), garch=data)
        with collect_warnings() as cleanups:
            series = observations(data)
        return cls(series=series, data=series.to_series(), cleanups=tuple(cleanups))

    def choosing(self, name: str, value: Any) -> Self:
        if name == "data":
            new = TailChoices.of(value)
            return replace(
                self, series=new.series, data=new.data, cleanups=new.cleanups, garch=new.garch
            )
        if name in WAYS:
            return replace(self, placement=Placement(name, value))
        if name == "tail":
            return replace(self, chosen_tail=value, tail_data=self.data)
        if name == "garch" and value is not None and not call_of(value).returns.equals(self.data):
            raise SettingError("This filter was fitted to other data. Fit it to analysis.data.")
        return self if same(getattr(self, name), value) else super().choosing(name, value)

    def key_of(self, name: str) -> str:
        return "threshold" if name in WAYS else name

    def needs(self, name: str) -> tuple[str, ...]:
        keys, key = tuple(_SUPPLIERS), self.key_of(name)
        return keys[: keys.index(key) + 1] if key in keys else keys[:1]

    def shown(self) -> tuple[Self, dict[str, Any]]:
        values = {name: getattr(self, name) for name in ("data", "garch", "unit", "tail")}
        values["per_year"] = self.clock.per_year
        choices, placement, sample = self, self.placement, self.usable_sample()
        if placement and placement.sizes is None:
            values[placement.way] = placement.value
            choices = replace(self, placement=placement.chosen_on(sample)) if sample else self
        if sample and "threshold" not in self.awaited:
            values |= {way: getattr(choices.threshold, way) for way in WAYS}
        return choices, values

    @property
    def raw(self) -> pd.Series:
        """The data, before any filter. Reading them repeats the warnings of their clean-up."""
        self._require("data")
        for cleanup in self.cleanups:
            warn(cleanup)
        return self.data

    @property
    def filter(self) -> GarchFit | None:
        self._require("garch")
        return self.garch

    @cached_property
    def tail(self) -> Tail:
        """The chosen tail, unless it was chosen for other data and these have no losses."""
        natural = self.series.natural_tail
        is_void = natural == "upper" and self.tail_data is not self.data
        return natural if self.chosen_tail is None or is_void else self.chosen_tail

    def sample(self, tail: Tail | None = None) -> TailSample:
        self.raw  # noqa: B018
        if self.chosen_tail is None:
            tail_of(self.series)  # for its warning of stray signs
        return self.memo(_sample, self.series, self.filter, tail or self.tail)

    def usable_sample(self) -> TailSample | None:
        """Return the sample, or None where asking for a result would say what is wrong."""
        with collect_warnings(), suppress(EvtError, Pending):
            return self.sample()
        return None

    @cached_property
    def threshold(self) -> Threshold:
        with collect_warnings():
            sample = self.sample()
            self._require("threshold")
            return locate(self.placement, sample)

    @property
    def clock(self) -> Clock:
        return self.series.clock.overridden(self.per_year)

    @property
    def year_arguments(self) -> dict[str, Any]:
        """The user's own year, if any, as an argument of a fit."""
        return {} if self.per_year is None else {"per_year": self.per_year}

    def fit_arguments(self, tail: Tail | None = None, run: int | None = None) -> dict[str, Any]:
        """The other tail gets the same threshold or k, whichever was given."""
        storms = {} if run is None else {"decluster": run}
        where = {**self.threshold.arguments, "tail": tail or self.tail}
        return where | storms | self.year_arguments

    def fit(self, tail: Tail | None = None, run: int | None = None) -> GPDFit:
        return self.memo(fit_gpd, self.sample(tail), **self.fit_arguments(tail, run))

    def raw_code(self, variable: str | None) -> list[str]:
        """Return the lines that put the data in `data`."""
        return data_lines(self.data, variable)

    def code(self, variable: str | None) -> list[str]:
        """Return the lines that put the analysed series, filtered or not, in `data`."""
        filtering = [garch_code(self.garch), "data = garch.standardized"] if self.garch else []
        return [*self.raw_code(variable), *filtering]

    def _require(self, name: str) -> None:
        """Raise while a choice is awaited, so that no old result stands."""
        for key in (key for key in self.needs(name) if key in self.awaited):
            supplier, failure, missing = _SUPPLIERS[key]
            if task := self.awaited[key]:
                raise Pending(task, f"Waiting for the {supplier}…")
            raise failure(f"The {supplier} has {missing}. See its status line.")


def _sample(series: CheckedSeries, garch: GarchFit | None, tail: Tail) -> TailSample:
    return tail_sample(garch.standardized if garch else series, tail)
