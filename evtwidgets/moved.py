"""Public names stay importable from the modules in which they were released."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: The public names of each released module that has moved. All are in `evtwidgets` itself.
MOVED = {
    "evtwidgets.core.backtesting.job": ["BacktestModel"],
    "evtwidgets.core.baselines": ["HistoricalFit", "NormalFit", "fit_historical", "fit_normal"],
    "evtwidgets.core.blocks": ["block_maxima"],
    "evtwidgets.core.clustering": ["ClusterResult", "cluster_grid", "cluster_test"],
    "evtwidgets.core.comparison": ["compare_methods"],
    "evtwidgets.core.dependence": ["autocorrelations", "dependence_tests"],
    "evtwidgets.core.extremal_index": ["decluster", "extremal_index"],
    "evtwidgets.core.gev": ["GEVFit", "fit_gev"],
    "evtwidgets.core.gev_model": ["GEVModel"],
    "evtwidgets.core.gpd": ["GPDFit", "fit_gpd"],
    "evtwidgets.core.gpd_model": ["GPDModel"],
    "evtwidgets.core.hill": ["HillFit", "fit_hill"],
    "evtwidgets.core.hypothesis_test": ["TestResult"],
    "evtwidgets.core.intervals": ["Interval"],
    "evtwidgets.core.quality": ["check_prices", "returns_excluding"],
    "evtwidgets.core.quantile_line": ["QuantileLine"],
    "evtwidgets.core.records": ["record_development"],
    "evtwidgets.core.returns": ["log_returns", "simple_returns"],
    "evtwidgets.core.simulation": ["Study", "simulate_fits"],
    "evtwidgets.core.summary": ["Summary", "summarize"],
    "evtwidgets.core.tail_fit": ["TailFit"],
    "evtwidgets.core.threshold_choice": ["ThresholdChoice", "select_threshold"],
    "evtwidgets.core.threshold_scan": ["scan_thresholds"],
    "evtwidgets.widgets.analysis": ["TailAnalysis"],
}


def forwarder(module: str) -> Callable[[str], Any]:
    """Return a module's `__getattr__`. A package that took an old module's name calls this."""

    def forward(name: str) -> Any:
        if name not in MOVED[module]:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module("evtwidgets"), name)

    return forward


class _OldModules:
    """The finder and loader of last resort, for the modules of the table that have no file."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        vars(module).update(__getattr__=forwarder(name), __all__=MOVED[name])


def install() -> None:
    sys.meta_path.append(_OldModules())
