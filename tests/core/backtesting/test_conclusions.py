"""Verdicts, ranks and warnings that an analyst can sign."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.charts.verdict import contest_verdict
from evtwidgets.core.backtesting import shocks
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gpd.model import tail_quantile

DAYS = pd.bdate_range("2005-01-03", periods=2500)
RETURNS = pd.Series(np.random.default_rng(0).standard_t(4, 2500), DAYS)
PRICES = 100 * np.exp(RETURNS.cumsum() / 100)


def verdict(result):
    summary = result.summary(tail="lower", level=0.99).droplevel([1, 2])
    return contest_verdict(result, summary, {"level": 0.99})


@pytest.mark.parametrize(
    ("count", "said"),
    [(4, "green and Basel's multiplier is 3."), (7, "yellow"), (7, "is 3.65."), (12, "red and")],
)
def test_the_verdict_says_what_the_last_250_days_show(count, said):
    returns = np.random.default_rng(12).normal(size=2500)
    returns[-250:] = returns[-250:].clip(-2)
    returns[-250::20][:count] = -2.5
    text = verdict(evt.backtest_var(returns, 2.33, es=2.67))
    assert f"{count} violations, so" in text and said in text
    assert count < 5 or "no test finds fault" not in text


def test_a_test_that_was_not_run_is_no_pass():
    returns = np.random.default_rng(1).normal(size=2500)
    text = verdict(evt.backtest_var(returns, {"a": 2.33, "b": 2.33}, es={"a": 2.34}))
    assert "no model passes every test" in text


def test_models_are_ranked_on_the_same_days():
    wild = RETURNS * np.where(np.arange(2500) // 250 == 7, 4, 1)

    def steady(past, levels, tail):
        return 2.65 + 0 * levels

    def shirker(past, levels, tail):
        return steady(past, levels, tail) * (np.nan if np.std(past[-10:]) > 2.5 else 1)

    with collect_warnings():
        result = evt.backtest(wild, [steady, shirker], window=500, levels=[0.99])
    assert result.summary(tail="lower")["rank"].tolist() == [1, 1]
    assert "use shirker" not in verdict(result)


def test_a_ten_day_verdict_rests_on_no_one_starting_day():
    returns = evt.load_returns("sp500")
    results = [evt.backtest_var(returns[skip:], 7.0, horizon=10) for skip in range(4)]
    tables = pd.concat([result.summary() for result in results])
    assert tables["violations"].nunique() > 1
    assert tables["kupiec_p"].tolist() == approx([tables["kupiec_p"].mean()] * 4, rel=0.05)
    ratio = 100 * (returns.rolling(10).sum().dropna() < -7).mean()
    assert tables["ratio_all_days"].iloc[0] == approx(ratio) and f"{ratio:.2f}" in verdict(
        results[0]
    )


def test_the_error_of_the_draws_averages_out_over_the_days():
    table, exact = shocks.normal_table(), stats.norm.ppf(0.99) * np.sqrt(10)
    for seed in range(3):
        sums = [table[shocks.picks_for(row, 10, 2000, seed)].sum(axis=0) for row in range(300)]
        assert np.quantile(sums, 0.99, axis=1, method="hazen").mean() == approx(exact, rel=0.007)


def test_a_predictive_tail_is_passed_as_often_as_it_promises():
    """The sizes are exponential, so the chance beyond each quantile is known."""
    n, k = 1000, 50
    top = np.sort(np.random.default_rng(0).exponential(size=(4000, n)))[:, -k - 1 :]
    fitted = [top[:, 0], 0 * top[:, 0], top[:, 1:].mean(axis=1) - top[:, 0], np.full(4000, k / n)]
    wider = shocks.predictive(np.column_stack(fitted * 2), n)[:, :4].T
    passed = [np.exp(-tail_quantile(0.002, *x)).mean() / 0.002 for x in (fitted, wider)]
    assert passed[0] > 1.1 and passed[1] == approx(1, abs=0.02)


@pytest.mark.parametrize("bare", [False, True])
@pytest.mark.parametrize(("days", "factor"), [(slice(-3, None), 0.5), (-1, 10), (-200, 0.1)])
def test_a_forecast_names_a_split_or_a_misprint(days, factor, bare):
    prices = PRICES.copy()
    prices.iloc[days] *= factor
    returns, day = evt.log_returns(prices), DAYS[getattr(days, "start", days)]
    with collect_warnings() as said:
        evt.forecast_risk(pd.Series(returns.to_numpy(), returns.index) if bare else returns)
    assert f"on {day.date()}" in str(said)


def test_a_forecast_says_that_the_price_has_stopped_moving():
    prices = PRICES.where(PRICES.index < DAYS[-8]).ffill()
    with pytest.warns(evt.DataWarning, match=f"did not move from {DAYS[-8].date()}"):
        evt.forecast_risk(evt.log_returns(prices))


def test_ordinary_data_get_no_warning_and_a_stub_of_a_block_does():
    returns = evt.load_returns("sp500", "1960-05", "2019-09")
    assert evt.select_threshold(RETURNS).reliable and evt.fit_gev(returns).n_blocks == 60
    with pytest.warns(evt.DataWarning, match="Partial blocks"):
        evt.fit_gev(returns[:"2019-01-04"])


@pytest.mark.parametrize("decade", [1980, 2000, 2013])
def test_a_decade_gives_intervals_that_can_be_used_and_the_scan_draws_them(decade):
    returns = evt.load_returns("sp500", decade, decade + 9)
    fit, row = evt.fit_gpd(returns, 2.0), evt.scan_thresholds(returns, [2.0]).iloc[0]
    usual = evt.fit_gpd(returns)
    assert usual.var_interval(0.99).high < -returns.min() and usual.es_interval(0.99).high < 20
    assert row[["shape_low", "shape_high"]].tolist() == approx(fit.shape_interval())
    assert row[["var_low", "var_high"]].tolist() == approx(fit.var_interval(0.99))
