"""Portfolios of many holdings, and a backtest beside a loop over arch."""

import time

import pandas as pd
from arch import arch_model
from books import Market
from timing import duration, in_new_process, once

import evtwidgets as evt

SETUP = """import evtwidgets as evt
from books import Market
prices = Market.of(0, {count}, 5000).prices
evt.Portfolio(prices, dict(S0=1, S1=1)).forecast(horizon=2).contributions()"""
WORK = "evt.Portfolio(prices, dict.fromkeys(prices, 1e6)).forecast(horizon={days}).contributions()"


def many_holdings() -> pd.DataFrame:
    rows = [
        [count, days, *in_new_process(SETUP.format(count=count), WORK.format(days=days))]
        for count in (100, 500)
        for days in (1, 10)
    ]
    return pd.DataFrame(rows, columns=["Holdings", "Horizon", "Time", "Peak memory"])


def book_beside_arch() -> pd.DataFrame:
    market = Market.of(0, 10, 3501)
    book = evt.Portfolio(market.prices, dict.fromkeys(market.prices, 1e6))
    book.forecast()
    ours, start = once(lambda: book.backtest().summary()), time.perf_counter()
    for day in range(1000, 3500, 100):
        for window in market.returns[day - 1000 : day].T:
            model = arch_model(window, mean="AR", lags=1, o=1, rescale=False)
            model.fit(disp="off", show_warning=False)
    theirs = 100 * (time.perf_counter() - start)
    row = [duration(ours), duration(theirs), f"{theirs / ours:.0f}"]
    return pd.DataFrame([row], columns=["Ours", "arch", "Speed-up"])
