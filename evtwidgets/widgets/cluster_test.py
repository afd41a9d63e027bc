"""The widget that asks whether extremes come in clusters."""

from functools import partial
from typing import Any, ClassVar, Literal

import ipywidgets as ipw
import numpy as np
import pandas as pd

from evtwidgets.charts.plots import clusters as charts
from evtwidgets.charts.wording import fixed, percent, pvalue
from evtwidgets.core.arguments import PAPER_LEVELS, TAILS, Tail
from evtwidgets.core.backtesting.backtest import backtest
from evtwidgets.core.backtesting.models import FEWEST_IN_WINDOW, METHODS
from evtwidgets.core.backtesting.result import BacktestResult
from evtwidgets.core.clusters.extremal_index import by_intervals, by_runs
from evtwidgets.core.clusters.gaps import ClusterResult, are_regular, cluster_test, grid_cell
from evtwidgets.core.inputs.periods import between
from evtwidgets.core.inputs.series import observations
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.backtest_models import backtest_code
from evtwidgets.widgets.parts.controls import Controls, row
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.linked import TailWidget
from evtwidgets.widgets.parts.period import decades, period_code
from evtwidgets.widgets.parts.view import NumberMakers, PanelMakers, Tab, Table, View
from evtwidgets.widgets.state.code import garch_code
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.settings import Count, Day, Level, Option, Panels, Zoom

_SOURCES = {"returns": "Returns", "residuals": "GARCH residuals", "violations": "VaR violations"}
_RUN = 5


class ClusterTest(TailWidget):
    """Extremes over time beside a shuffled copy, with the test of their gaps.

    Parameters
    ----------
    data : Series, array, list, TailAnalysis or GarchFit

    Attributes
    ----------
    result : ClusterResult
    """

    _TABS: ClassVar = {
        "test": Tab("This test", ("timeline", "gaps")),
        "grid": Tab("Every level and decade", ("timeline", "grid", "index")),
    }

    panels = Panels("timeline", "gaps", "grid", "index")
    zoom: Zoom = Zoom()
    source: Option[Literal["returns", "residuals", "violations"]] = Option(
        _SOURCES,
        "returns",
        "Residuals are those of the analysis's filter, or of a GARCH(1,1) if it has none.",
    )
    level: Level = Level(0.99, "Beyond which a value is an extreme.", offered=PAPER_LEVELS)
    start: Day = Day(None, "The first day that is tested.", "From")
    end: Day = Day(None, "Its last day.", "to")
    model: Option[str] = Option(METHODS, "garch-normal", "Whose violations are tested.", "Model")
    window: Count = Count(1000, "That model's window.", "Window", least=FEWEST_IN_WINDOW)
    seed: Count = Count(0, "For the shuffled copy.")

    @property
    def result(self) -> ClusterResult:
        """The test at the current settings."""
        return self._view().result

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        of_a_model = row(make("model"), make("window")).add_class("evt-together")
        return [
            make.buttons("source"),
            make.buttons("tail"),
            make("level"),
            make.only(of_a_model, lambda: self.source == "violations"),
            row(*make.period()).add_class("evt-together"),
            make.only(make.next_seed("Shuffle again"), lambda: self._has("timeline")),
        ]

    def _origin(self) -> Any:
        if self.source == "residuals":
            return self._any_garch()
        returns = self._choices.raw
        if self.source == "returns":
            return returns
        return self._slow("Refitting every day", backtest, returns, self.model, window=self.window)

    def _describe(self) -> View:
        origin = self._origin()
        part = between(_series(origin, self.level, self.tail), self.start, self.end)
        result = cluster_test(part, self.level, tail=self.tail)
        words = raw_words(self._choices, self.tail)
        what = {
            "returns": f"largest {words.plural}",
            "residuals": f"largest standardized {words.plural}",
            "violations": f"{self.tail}-tail violations of {self.model}",
        }[self.source]
        panels: PanelMakers = {
            "timeline": partial(charts.timeline, result, what, self.seed),
            "gaps": partial(charts.gap_chart, result, words),
            "grid": partial(self._memo, _grid, origin),
            "index": partial(_index_table, result),
        }
        names = {"shortest": "Shortest gap", "observed": "Observed", "expected": "Expected"}
        numbers: NumberMakers = {
            "extremes": partial(_gap_numbers, result),
            "gaps": lambda: result.bins.rename(columns=names),
        }
        sentence = _sentence(result, what, self.level)
        return View(sentence, panels, numbers, result=result, times=result.extremes.index)

    def _code(self, data: str | None) -> list[str]:
        lines, options = self._choices.raw_code(data), arguments_text(self.level, tail=self.tail)
        origin = self._origin()
        if self.source == "residuals":
            lines += [garch_code(origin), "data = garch.standardized"]
        elif self.source == "violations":
            lines.append(f"result = {backtest_code(origin, self.level)}")
            lines.append(f"data = result.violations({self.model!r}, {options})")
        found = [
            "print(test, test.bins)",
            "for method in ('intervals', 'runs'):",
            f"    index = evt.extremal_index(1.0 * test.extremes, 0.5, method=method, run={_RUN})",
            "    print(method, index, 1 / index)",
        ]
        period = period_code(_series(origin, self.level, self.tail), self.start, self.end)
        return [*lines, f"test = evt.cluster_test(data{period}, {options})", *found]


def _series(origin: Any, level: float, tail: Tail) -> pd.Series:
    if isinstance(origin, BacktestResult):
        return origin.violations(origin.models[0], level, tail=tail)
    return origin if isinstance(origin, pd.Series) else origin.standardized


def _sentence(result: ClusterResult, what: str, level: float) -> str:
    verdict = "show no sign of clustering"
    if result.pvalue <= 0.05:
        is_bunched = result.bins["observed"].iloc[0] > result.bins["expected"].iloc[0]
        verdict = "come in clusters" if is_bunched else "do not arrive independently"
        verdict = "come more regularly than by chance" if are_regular(result.extremes) else verdict
    observed, expected = result.bins.iloc[0][["observed", "expected"]]
    return (
        f"At {percent(level)}, the {result.n_extremes:,} {what} {verdict} "
        f"({pvalue(result.pvalue)}): {observed:,.0f} gaps are shorter than "
        f"{result.bins['shortest'].iloc[1]}, where independence gives {expected:,.0f}."
    )


def _grid(origin: Any) -> Table:
    cells = [(tail, level) for tail in TAILS for level in PAPER_LEVELS]
    series = [_series(origin, level, tail) for tail, level in cells]
    rows = []
    for name, period in decades(series[0].index).items():
        found = zip(series, cells, strict=True)
        stars = [grid_cell(between(x, *period), level, tail, True, 0) for x, (tail, level) in found]
        rows.append([name, *(str(mark) or "·" for mark in stars)])
    names = [
        (f"{tail.capitalize()} " if level == 0.95 else "") + percent(level) for tail, level in cells
    ]
    return Table(["Clustered? *\u00a0at\u00a05%, **\u00a02.5%, ***\u00a01%", *names], rows)


def _index_table(result: ClusterResult) -> Table:
    days = np.flatnonzero(result.extremes)
    runs = by_runs(days, _RUN, observations(result.extremes.astype(float)))
    indices = {"By intervals": by_intervals(days), f"By runs of {_RUN}": runs}
    rows = [[name, fixed(index), fixed(1 / index, 1)] for name, index in indices.items()]
    return Table(["Extremal index", "θ", "Cluster size"], rows)


def _gap_numbers(result: ClusterResult) -> pd.DataFrame:
    days = np.flatnonzero(result.extremes)
    return by_time(
        {"Steps since the last": np.diff(days, prepend=np.nan)}, result.extremes.index[days]
    )
