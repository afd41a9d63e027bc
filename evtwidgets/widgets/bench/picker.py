"""The workbench's picker, which also takes reports and says when new data are ready."""

import re
from collections.abc import Callable
from typing import Any
from weakref import WeakMethod

import pandas as pd

from evtwidgets.core.outcome import Outcome
from evtwidgets.widgets import data_picker
from evtwidgets.widgets.parts.drawing import Drawing
from evtwidgets.widgets.picking.picked import Picked
from evtwidgets.widgets.state.configurable import labels_of
from evtwidgets.widgets.state.store import Setting


class DataPicker(data_picker.DataPicker):
    #: Counts the different series that it has delivered, for the workbench to notice.
    _series = Setting[int, int](0)

    def _initialize(self, *data: Any, **settings: Any) -> None:
        self._takes: Callable[[], Any] = lambda: None
        self._on_new_data: Callable[[], Any] = lambda: None
        self._is_new = False
        super()._initialize(*data, **settings)

    @property
    def picked(self) -> Picked | None:
        """What is loaded, before the flags and the period are applied."""
        return self._picked()

    @property
    def cautions(self) -> list[str]:
        """The warnings that loading gave."""
        outcome = Outcome.of(self._describe)
        outcome.warnings.extend(Outcome.of(self._check_data).warnings)
        return Drawing(outcome, labels=labels_of(type(self))).cautions

    @property
    def offers_var(self) -> bool:
        """Whether a heading suggests that the file has a VaR of its own to choose."""
        return any(re.search("var|risk", str(name), re.IGNORECASE) for name in self._var_columns())

    def hosted_by(self, takes: Callable[[bytes], bool], on_new_data: Callable[[], None]) -> None:
        """`takes` sees each file first, and says whether it has dealt with it.

        `on_new_data` is called in the commit that delivers a new source's data. Both are the
        host's methods, and do not keep it alive.
        """
        self._takes, self._on_new_data = WeakMethod(takes), WeakMethod(on_new_data)

    def give(
        self, data: pd.Series | pd.DataFrame, var: pd.Series | None, settings: dict[str, Any]
    ) -> None:
        """Show a report's data as they were."""
        with self._store.commit():
            self._given, self._given_title = data, "The report's data"
            self._given_var, self._delivered = var, None
            self._switch_to("given")
            self._store.assign(self, **settings)
            self._is_new = False

    def _take(self, content: bytes, name: str) -> None:
        if not ((takes := self._takes()) and takes(content)):
            super()._take(content, name)

    def _take_holdings(self, source: Any, name: str = "") -> None:
        self._is_new = True
        super()._take_holdings(source, name)

    def _leave_series(self) -> None:
        self._forget_unit_and_year()
        self._series += 1

    def _start_afresh(self) -> None:
        self._is_new = True
        super()._start_afresh()

    def _deliver(self) -> None:
        super()._deliver()
        if self._is_new and (on_new_data := self._on_new_data()):
            self._is_new = False
            on_new_data()
