"""What follows from the user's choices, computed when it is first asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from evtwidgets.core.arguments import Tail
from evtwidgets.core.errors import DataError, EvtError, FitError, collect_warnings, warn
from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.inputs.clock import Clock
from evtwidgets.core.inputs.sample import TailSample, tail_of, tail_sample
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.data.origin import data_lines
from evtwidgets.widgets.state.choices import Choices
from evtwidgets.widgets.state.code import garch_code
from evtwidgets.widgets.state.memo import Memo, Pending
from evtwidgets.widgets.state.placement import Position, locate


class Obstacle(NamedTuple):
    """A widget whose delivery is missing, because it is still at work or because it failed."""

    source: str
    is_at_work: bool

    def error(self, failure: type[EvtError], missing: str) -> Exception:
        if self.is_at_work:
            return Pending(f"Waiting for the {self.source}…")
        return failure(f"The {self.source} has no {missing}. See its status line.")


@dataclass(frozen=True, eq=False)
class Derived:
    """A snapshot, which never writes to its choices. Only `memo` is shared with the next one.

    `awaited` says why the "data" or the "garch" is not there yet. Reading what depends on it
    raises that reason, so that no old result stands.
    """

    choices: Choices
    awaited: Mapping[str, Obstacle]
    memo: Memo

    @property
    def raw(self) -> pd.Series:
        """The data, before any filter. Reading them repeats the warnings of their clean-up."""
        if "data" in self.awaited:
            raise self.awaited["data"].error(DataError, "data ready")
        for cleanup in self.choices.cleanups:
            warn(cleanup)
        return self.choices.data

    @property
    def garch(self) -> GarchFit | None:
        for obstacle in self.awaited.values():
            raise obstacle.error(FitError, "result")
        return self.choices.garch

    @property
    def any_garch(self) -> GarchFit:
        """The filter, or a plain GARCH(1,1) for a widget that needs one."""
        raw = self.raw
        return self.garch or self.memo("garch", (raw,), lambda: fit_garch(raw))

    @cached_property
    def tail(self) -> Tail:
        """The chosen tail, unless it was chosen for other data and these have no losses."""
        choices, natural = self.choices, self.choices.series.natural_tail
        is_void = natural == "upper" and choices.tail_data is not choices.data
        return natural if choices.tail is None or is_void else choices.tail

    def sample(self, tail: Tail | None = None) -> TailSample:
        raw, garch, side = self.raw, self.garch, tail or self.tail
        series = self.choices.series
        if self.choices.tail is None:
            tail_of(series)  # for its warning of stray signs
        return self.memo(
            side, (raw, garch), lambda: tail_sample(garch.standardized if garch else series, side)
        )

    def usable_sample(self) -> TailSample | None:
        """Return the sample, or None where asking for a result would say what is wrong."""
        with collect_warnings():
            try:
                return self.sample()
            except (EvtError, Pending):
                return None

    @property
    def position(self) -> Position:
        with collect_warnings():
            return locate(self.choices.placement, self.sample())

    @property
    def clock(self) -> Clock:
        return self.choices.series.clock.overridden(self.choices.per_year)

    @property
    def year_arguments(self) -> dict[str, Any]:
        """The user's own year, if any, as an argument of a fit."""
        return {} if self.choices.per_year is None else {"per_year": self.choices.per_year}

    def fit_arguments(self, tail: Tail | None = None, run: int | None = None) -> dict[str, Any]:
        """The other tail gets the same threshold or k, whichever was given."""
        storms = {} if run is None else {"decluster": run}
        return {
            **self.position.arguments,
            "tail": tail or self.tail,
            **storms,
            **self.year_arguments,
        }

    def fit(self, tail: Tail | None = None, run: int | None = None) -> GPDFit:
        sample, options = self.sample(tail), self.fit_arguments(tail, run)
        name = f"fit {sample.tail} {run is None}"
        return self.memo(name, (sample, options), lambda: fit_gpd(sample, **options))

    def raw_code(self, variable: str | None) -> list[str]:
        """Return the lines that put the data in `data`."""
        return data_lines(self.choices.data, variable)

    def code(self, variable: str | None) -> list[str]:
        """Return the lines that put the analysed series, filtered or not, in `data`."""
        garch = self.choices.garch
        filtering = [garch_code(garch), "data = garch.standardized"] if garch else []
        return [*self.raw_code(variable), *filtering]
