"""The picker with which a lesson turns to its paper's own market."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import ipywidgets as ipw
import pandas as pd

from evtwidgets.core.arguments import choice
from evtwidgets.course.comparisons import PAPERS
from evtwidgets.course.figures import beside
from evtwidgets.widgets.data_picker import DataPicker, PickerSettings
from evtwidgets.widgets.parts.view import Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis, hub_of
from evtwidgets.widgets.state.memo import Pending
from evtwidgets.widgets.state.traits import Panels

_TITLES = {
    "gpd": "GPD",
    "var": "VaR",
    "risk": "VaR and ES",
    "violations_topix": "Violations, TOPIX",
}
_STARTS = {"yen-1971": "1979-08-01"}


class PaperPicker(DataPicker):
    """A `DataPicker` that gives a chosen market the paper's period and threshold, and compares.

    Parameters
    ----------
    paper : {"andreev", "calderon", "danielsson"}
    analysis : TailAnalysis
        The lesson's. Every widget on it follows the choice.

    Attributes
    ----------
    comparison : dict of DataFrame
        The paper's tables beside ours, once a market is chosen.
    """

    panels = Panels("prices", "returns", "comparison", "reading")

    def __init__(
        self, paper: str, analysis: TailAnalysis, **settings: Unpack[PickerSettings]
    ) -> None:
        choice("paper", paper, PAPERS)
        self._paper_name, self._paper = paper, PAPERS[paper]
        self._comparison: dict[str, pd.DataFrame] = {}
        self._lessons_threshold = hub_of(analysis).derived.position.arguments
        self._threshold_is_due = False
        super().__init__(analysis, **settings)

    @property
    def comparison(self) -> dict[str, pd.DataFrame]:
        """The paper's tables beside ours. Empty while the lesson's own data are chosen."""
        self._view()
        return dict(self._comparison)

    def _make_controls(self) -> list[ipw.Widget]:
        controls = super()._make_controls()
        self._comparing = self._add_task("Redoing the paper's tables", patience=0.5)
        return controls

    def _offered_sources(self) -> dict[str, str]:
        known = super()._offered_sources()
        return {"given": "The lesson's S&P 500"} | {
            name: known[name] for name in self._paper.markets
        }

    def _fresh_settings(self) -> dict[str, Any]:
        self._threshold_is_due = True
        period = {"start": _STARTS.get(self.source), "end": self._paper.end}
        return super()._fresh_settings() | ({} if self.source == "given" else period)

    def _describe(self) -> View:
        view, self._comparison = super()._describe(), {}
        if self._threshold_is_due:
            self._threshold_is_due = False
            where = self._lessons_threshold if self.source == "given" else self._paper.threshold
            for name, value in where.items():
                setattr(self._analysis, name, value)
        if self.source == "given":
            return replace(
                view, sentence="Choose the paper's market, or upload it, to redo its tables."
            )
        with suppress(Pending), self._optional():
            work = partial(self._paper.figures, self._fed, self.source)
            figures = self._comparing.result((self._fed, self.source), work)
            self._comparison = {
                name: beside(self._paper_name, name, ours) for name, ours in figures.items()
            }
        tables = [_as_table(name, frame) for name, frame in self._comparison.items()]
        panels = {**view.panels, "comparison": lambda: tables}
        return replace(view, sentence=f"{view.sentence} {self._paper.remark}", panels=panels)


def _as_table(name: str, frame: pd.DataFrame) -> Table:
    labels = [", ".join(label) if isinstance(label, tuple) else label for label in frame.index]
    rows = [
        [label, *map(str, values)] for label, values in zip(labels, frame.to_numpy(), strict=True)
    ]
    return Table(
        [_TITLES.get(name, name.replace("_", " ").capitalize()), *map(str, frame.columns)], rows
    )
