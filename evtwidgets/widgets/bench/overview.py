"""The workbench's overview, which draws all the data so that the period can be dragged wider."""

from typing import Any

import pandas as pd

from evtwidgets.core.errors import collect_warnings
from evtwidgets.widgets import series_overview
from evtwidgets.widgets.bench.picker import DataPicker


class SeriesOverview(series_overview.SeriesOverview):
    """Its `start` and `end` are the picker's, which has cut the data of the analysis already."""

    def __init__(self, picker: DataPicker, **settings: Any) -> None:
        self._picker = picker
        super().__init__(picker.analysis, start=picker.start, end=picker.end, **settings)

    def _all_returns(self) -> pd.Series:
        returns, picked = super()._all_returns(), self._picker.picked
        if picked is None or self._has_prices():
            return returns
        with collect_warnings():  # the picker shows them
            return self._memo(type(picked).selection, picked, self._picker.excluded, None, None)

    def _period_code(self) -> str:
        return ""
