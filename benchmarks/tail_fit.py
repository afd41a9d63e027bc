"""Time fit_gpd beside scipy, and a threshold move with three linked widgets."""

import itertools

import numpy as np
from scipy import stats
from timing import seconds

import evtwidgets as evt

returns = evt.load_returns("sp500", end="2013-05-28")
excesses = evt.fit_gpd(returns, 1.3).exceedances.to_numpy() - 1.3
ours = seconds(lambda: evt.fit_gpd(returns, 1.3), 200)
theirs = seconds(lambda: stats.genpareto.fit(excesses, floc=0), 20)
print(f"fit_gpd {1e3 * ours:.2f} ms, scipy {1e3 * theirs:.2f} ms: {theirs / ours:.0f} times")

explorer = evt.ThresholdExplorer(evt.load_returns("sp500"))
linked = evt.TailFitViewer(explorer.analysis), evt.ReturnLevelPlot(explorer.analysis)
thresholds = itertools.cycle(np.linspace(1, 3, 50))
move = seconds(lambda: setattr(explorer, "threshold", next(thresholds)), 100)
print(f"A threshold move with three linked widgets: {1e3 * move:.0f} ms")
