"""What the user chose. Nothing here changes unless the user changes it."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from evtwidgets.core.arguments import Tail
from evtwidgets.core.errors import EvtWarning, collect_warnings
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import CheckedSeries, observations
from evtwidgets.core.volatility.result import GarchFit, call_of
from evtwidgets.widgets.state.placement import WAYS, Placement
from evtwidgets.widgets.state.traits import SettingError


@dataclass(frozen=True, eq=False)
class Choices:
    """None means that the user has not chosen, and the data decide.

    `data` is `series` as the user sees it, and `cleanups` are the warnings from checking it.
    `tail_data` are the data that were on show when the tail was chosen.
    """

    series: CheckedSeries
    data: pd.Series
    cleanups: tuple[EvtWarning, ...]
    garch: GarchFit | None = None
    tail: Tail | None = None
    tail_data: pd.Series | None = None
    placement: Placement | None = None
    unit: str | None = None
    per_year: float | None = None

    @classmethod
    def of(cls, data: Data | GarchFit) -> "Choices":
        if isinstance(data, GarchFit):
            return replace(cls.of(call_of(data).returns), garch=data)
        with collect_warnings() as cleanups:
            series = observations(data)
        return cls(series, series.to_series(), tuple(cleanups))

    def choosing(self, name: str, value: Any) -> "Choices":
        """Return the choices with one more, or these very ones if that changes nothing."""
        if name == "data":
            new = Choices.of(value)
            return replace(
                self, series=new.series, data=new.data, cleanups=new.cleanups, garch=new.garch
            )
        if name in WAYS:
            return replace(self, placement=Placement(name, value))
        if name == "tail":
            return replace(self, tail=value, tail_data=self.data)
        if name == "garch" and value is not None and not call_of(value).returns.equals(self.data):
            raise SettingError("This filter was fitted to other data. Fit it to analysis.data.")
        return self if getattr(self, name) == value else replace(self, **{name: value})
