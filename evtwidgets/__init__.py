"""Jupyter widgets and estimators for extreme value theory in finance.

Each name is imported on first use, so the estimators load no widget or plotting library.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_PUBLIC = {
    "core.baselines": ["fit_historical", "fit_normal"],
    "core.blocks": ["block_maxima"],
    "core.gev": ["fit_gev"],
    "core.gev_model": ["GEVModel"],
    "core.records": ["record_development"],
    "core.threshold_choice": ["select_threshold"],
    "widgets.block_maxima_viewer": ["BlockMaximaViewer"],
    "widgets.shape_explorer": ["ShapeExplorer"],
    "core.dependence": ["autocorrelations", "dependence_tests"],
    "core.volatility.garch": ["fit_garch"],
    "core.volatility.order_search": ["search_arma"],
    "widgets.filter_viewer": ["FilterViewer"],
    "widgets.quantile_regression_viewer": ["QuantileRegressionViewer"],
    "core.backtesting.backtest": ["backtest", "backtest_many"],
    "core.backtesting.given": ["backtest_var"],
    "core.backtesting.job": ["BacktestModel"],
    "core.clustering": ["cluster_grid", "cluster_test"],
    "core.extremal_index": ["decluster", "extremal_index"],
    "widgets.backtest_viewer": ["BacktestViewer"],
    "widgets.cluster_test": ["ClusterTest"],
    "core.quality": ["check_prices", "returns_excluding"],
    "data.downloads": ["download_prices"],
    "data.reading.read": ["read_prices", "read_values"],
    "widgets.data_picker": ["DataPicker"],
    "widgets.workbench": ["Workbench"],
    "core.simulation": ["simulate_fits"],
    "widgets.simulation_lab": ["SimulationLab"],
    "core.comparison": ["compare_methods"],
    "core.errors": [
        "DataError",
        "DataWarning",
        "EvtError",
        "EvtWarning",
        "FitError",
        "ReliabilityWarning",
        "UnboundedIntervalWarning",
    ],
    "core.gpd": ["fit_gpd"],
    "core.gpd_model": ["GPDModel"],
    "core.hill": ["fit_hill"],
    "core.returns": ["log_returns", "simple_returns"],
    "core.summary": ["summarize"],
    "core.threshold_scan": ["scan_thresholds"],
    "data.shipped": ["load_prices", "load_returns"],
    "widgets.analysis": ["TailAnalysis"],
    "widgets.return_level_plot": ["ReturnLevelPlot"],
    "widgets.series_overview": ["SeriesOverview"],
    "widgets.tail_fit_viewer": ["TailFitViewer"],
    "widgets.threshold_explorer": ["ThresholdExplorer"],
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'evtwidgets' has no attribute {name!r}")
    return getattr(import_module(f"evtwidgets.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
