"""The picker with which a lesson turns to its paper's own market."""

from dataclasses import replace
from typing import Any

import ipywidgets as ipw
import pandas as pd

from evtwidgets.core.arguments import choice
from evtwidgets.core.outcome import Outcome
from evtwidgets.course.comparisons import PAPERS
from evtwidgets.course.figures import beside
from evtwidgets.widgets.data_picker import DataPicker
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.drawing import optional
from evtwidgets.widgets.parts.view import Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis, store_of
from evtwidgets.widgets.state.settings import Panels
from evtwidgets.widgets.state.task import when_ready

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

    def __init__(self, paper: str, analysis: TailAnalysis, **settings: Any) -> None:
        choice("paper", paper, PAPERS)
        self._paper_name, self._paper = paper, PAPERS[paper]
        self._lessons_threshold = when_ready(lambda: store_of(analysis).current.threshold.arguments)
        super().__init__(analysis, **settings)

    @property
    def comparison(self) -> dict[str, pd.DataFrame]:
        """The paper's tables beside ours. Empty while the lesson's own data are chosen."""
        self._view()
        return Outcome.of(self._compared).value or {}

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        controls = super()._make_controls(make)
        self._holdings_upload.layout.display = "none"  # a paper studies one series
        return controls

    def _offered_sources(self) -> dict[str, str]:
        known = super()._offered_sources()
        return {"given": "The lesson's S&P 500"} | {
            name: known[name] for name in self._paper.markets
        }

    def _start_afresh(self) -> None:
        super()._start_afresh()
        if self.source != "given":
            self._store.assign(self, start=_STARTS.get(self.source), end=self._paper.end)
        where = self._lessons_threshold if self.source == "given" else self._paper.threshold
        for way, value in where.items():
            self._store.choose(self, way, value)

    def _compared(self) -> dict[str, pd.DataFrame]:
        if self.source == "given":
            return {}
        data, _ = self._selected()
        figures = self._slow("Redoing the paper's tables", self._paper.figures, data, self.source)
        return {name: beside(self._paper_name, name, ours) for name, ours in figures.items()}

    def _describe(self) -> View:
        view, tables = super()._describe(), []
        if self.source == "given":
            return replace(
                view, sentence="Choose the paper's market, or upload it, to redo its tables."
            )
        with optional():
            tables = [_as_table(name, frame) for name, frame in self._compared().items()]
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
