"""Fill numba's and matplotlib's caches while the image is built, so that no student waits."""

import evtwidgets as evt

returns = evt.load_returns("sp500", "2000", "2009")
evt.TailFitViewer(returns).figure()
evt.fit_gev(returns, block="quarter")
evt.fit_garch(returns)
evt.simulate_fits("garch", runs=2)
evt.backtest(returns, ["historical", "gpd", "garch-evt"])
