"""All the widgets over one analysis, a section at a time."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.core.arguments import Progress, choice, no_progress
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.column import Data
from evtwidgets.widgets.backtest_viewer import BacktestViewer
from evtwidgets.widgets.block_maxima_viewer import BlockMaximaViewer
from evtwidgets.widgets.cluster_test import ClusterTest
from evtwidgets.widgets.data_picker import DataPicker
from evtwidgets.widgets.filter_viewer import FilterViewer
from evtwidgets.widgets.parts.base import schedule_of
from evtwidgets.widgets.parts.controls import button
from evtwidgets.widgets.parts.export import download_link
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.report import report_html
from evtwidgets.widgets.parts.settings import setting_names
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.return_level_plot import ReturnLevelPlot
from evtwidgets.widgets.series_overview import SeriesOverview
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.memo import Pending
from evtwidgets.widgets.tail_fit_viewer import TailFitViewer
from evtwidgets.widgets.threshold_explorer import ThresholdExplorer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECTIONS: dict[str, tuple[str, type[DataWidget]]] = {
    "data": ("Data", DataPicker),
    "overview": ("Overview", SeriesOverview),
    "filter": ("Filter", FilterViewer),
    "threshold": ("Threshold", ThresholdExplorer),
    "fit": ("VaR and ES", TailFitViewer),
    "levels": ("Return levels", ReturnLevelPlot),
    "blocks": ("Block maxima", BlockMaximaViewer),
    "clusters": ("Clusters", ClusterTest),
    "backtest": ("Backtest", BacktestViewer),
}


class _Settings(TypedDict, total=False):
    layout: Any
    unit: str | None
    per_year: float | None
    section: str


class Workbench(DataWidget):
    """A whole tail analysis, from a file to a report. Only the section on show is computed.

    `bench["fit"]` gives a section's widget. `to_frame`, `figure` and `code` are those of the
    section on show.

    Parameters
    ----------
    data : str, Series, array, list or TailAnalysis
        As for `DataPicker`: prices, returns, or the name of a series.
    section : str
        "data", "overview", "filter", "threshold", "fit", "levels", "blocks", "clusters" or
        "backtest".
    unit, per_year
        As for `TailAnalysis`.
    """

    panels = controls = None  # its sections have them
    section = tl.Enum(tuple(_SECTIONS), default_value="data")

    def __init__(self, data: Data | TailAnalysis = "sp500", **settings: Unpack[_Settings]) -> None:
        self._sections: dict[str, DataWidget] = {"data": DataPicker(data)}
        self._wants_report: object = False
        try:
            super().__init__(self._sections["data"].analysis, **settings)
        except Exception:
            self._sections["data"].close()
            raise
        self.children = [*self.children[:4], self._link, self._holder]

    def __getitem__(self, section: str) -> Any:
        choice("section", section, _SECTIONS)
        with STATE_LOCK:
            if section not in self._sections:
                if self.comm is None:
                    raise EvtError("The workbench is closed. Make a new one.")
                made = self._sections[section] = _SECTIONS[section][1](self._analysis)
                schedule_of(made).set_shown(section == self.section)
                made.observe(self._withdraw_report, setting_names(type(made)))
            return self._sections[section]

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """Compute every section, and return a self-contained HTML report.

        Parameters
        ----------
        path : str or Path, optional
            Also save it there. An existing file is never overwritten.
        """
        html = self._report(no_progress)
        if path is not None:
            try:
                with Path(path).open("x", encoding="utf-8") as file:
                    file.write(html)
            except OSError as error:
                raise EvtError(
                    f"Cannot write {path}: {error.strerror}. Choose another name."
                ) from None
        return html

    def to_frame(self) -> pd.DataFrame:
        """Return the numbers that the section on show draws."""
        return self[self.section].to_frame()

    def figure(self) -> "Figure":
        """Return the plots of the section on show."""
        return self[self.section].figure()

    def code(self, data: str | None = None) -> str:
        """Return the core calls of the section on show."""
        return self[self.section].code(data)

    def close(self) -> None:
        """Close the workbench and all its sections."""
        with STATE_LOCK:
            if self.comm is not None and self._schedule.is_running:
                for section in self._sections.values():
                    section.close()
            super().close()

    def __repr__(self) -> str:
        return f"Workbench, showing {self._sections.get(self.section)!r}"

    def _make_controls(self) -> list[ipw.Widget]:
        self._writing = self._add_task("Writing the report")
        self._holder, self._link = ipw.VBox(), ipw.HTML()
        titles = {name: title for name, (title, _) in _SECTIONS.items()}
        report = button(
            "Make a report", self._ask_for_report, "Compute every section as one HTML file"
        )
        return [self._controls.buttons("section", titles).add_class("evt-sections"), report]

    def _describe(self) -> View:
        for name, section in self._sections.items():
            schedule_of(section).set_shown(name == self.section)
        self._holder.children, self._link.value = [self[self.section]], ""
        if self._wants_report:
            with suppress(Pending), self._optional():
                html = self._writing.result((self._wants_report,), self._report)
                self._link.value = download_link(
                    "tail-risk-report.html", html.encode(), "text/html"
                )
        return View("")

    def _describe_and_draw(self) -> View:
        return self._describe()

    def _wait(self) -> None:
        super()._wait()
        schedule_of(self[self.section]).wait()

    def _analysis_changed(self, change: str) -> None:
        self._withdraw_report()

    def _ask_for_report(self) -> None:
        self._wants_report = object()
        self._refresh()

    def _withdraw_report(self, change: Any = None) -> None:
        """A report of earlier settings must not stay on offer."""
        if self._wants_report:
            self._wants_report = False
            self._refresh()

    def _report(self, progress: Progress) -> str:
        self._hub.wait()
        sections = {
            title: partial(self.__getitem__, name) for name, (title, _) in _SECTIONS.items()
        }
        return report_html(self._derived.raw, sections, progress)
