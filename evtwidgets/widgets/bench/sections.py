"""The workbench's sections."""

from typing import Any, NamedTuple

from evtwidgets.widgets.backtest_viewer import BacktestViewer
from evtwidgets.widgets.bench.overview import SeriesOverview
from evtwidgets.widgets.bench.picker import DataPicker
from evtwidgets.widgets.bench.portfolio import PortfolioViewer
from evtwidgets.widgets.block_maxima_viewer import BlockMaximaViewer
from evtwidgets.widgets.cluster_test import ClusterTest
from evtwidgets.widgets.filter_viewer import FilterViewer
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.return_level_plot import ReturnLevelPlot
from evtwidgets.widgets.risk_viewer import RiskViewer
from evtwidgets.widgets.tail_fit_viewer import TailFitViewer
from evtwidgets.widgets.threshold_explorer import ThresholdExplorer


class Section(NamedTuple):
    """`purpose` introduces the section in a report."""

    title: str
    kind: type[DataWidget]
    purpose: str = ""


SECTIONS = {
    "data": Section("Data", DataPicker, "What was loaded, and any price that looks wrong."),
    "risk": Section(
        "Risk", RiskViewer, "What drives the ES, a crisis played again, and the forecast's record."
    ),
    "overview": Section(
        "Overview", SeriesOverview, "The returns of the period, beside the normal curve."
    ),
    "filter": Section(
        "Filter",
        FilterViewer,
        "A volatility model of the whole period. The forecast refits its own.",
    ),
    "threshold": Section(
        "Threshold", ThresholdExplorer, "Where the tail begins, for the long-run figures."
    ),
    "fit": Section(
        "VaR and ES", TailFitViewer, "Long-run figures for one day picked at random, not in money."
    ),
    "levels": Section(
        "Return levels", ReturnLevelPlot, "How large a move to expect once in many years."
    ),
    "blocks": Section(
        "Block maxima", BlockMaximaViewer, "The same question, asked of each block's worst move."
    ),
    "clusters": Section("Clusters", ClusterTest, "Whether extremes come in bunches."),
    "backtest": Section(
        "Backtest",
        BacktestViewer,
        "How the forecasts would have done in the past. The plots are in the unit of the data.",
    ),
}
#: With holdings, this takes the place of the Risk section's widget.
PORTFOLIO = "portfolio"
KINDS: dict[str, Any] = {name: section.kind for name, section in SECTIONS.items()}
KINDS[PORTFOLIO] = PortfolioViewer
#: What a report can do without. Its first page and the backtest are always there.
OPTIONAL = {
    name: section.title for name, section in SECTIONS.items() if name not in ("risk", "backtest")
} | {"code": "Code"}
#: By default a report is short enough to be read.
LEFT_OUT = tuple(name for name in OPTIONAL if name not in ("data", "fit"))
