import math
import pickle
from functools import cache

import known
import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

import evtwidgets as evt
from evtwidgets.core.backtesting.models import METHODS
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gpd.compiled import scale_at_shape
from evtwidgets.core.uncertainty.garch_bootstrap import garch_path

RETURNS = evt.load_returns("sp500", "2000", "2009")


@cache
def noise():
    return np.random.default_rng(0).normal(0.05, 1.5, 40_000)


@pytest.mark.parametrize("method", ["garch-normal", "garch-t", "fhs", "garch-evt"])
def test_ten_independent_normal_days_add_up_to_a_normal(method):
    risk = evt.forecast_risk(noise(), horizon=10, model=evt.BacktestModel(method, window=40_000))
    truth = stats.norm(-0.5, 1.5 * math.sqrt(10))
    assert risk.var(0.99) == approx(truth.ppf(0.99), rel=0.02)
    assert risk.es(0.975) == approx(truth.expect(lb=truth.ppf(0.975), conditional=True), rel=0.02)


def test_an_arma_has_the_variance_of_its_summed_impulse_responses():
    from scipy.signal import lfilter
    from statsmodels.tsa.arima.model import ARIMA

    data = lfilter([1, 0.3, -0.2], [1, -0.4, 0.25], noise())
    model = evt.BacktestModel("garch-normal", arma=(2, 2), window=len(data))
    risk = evt.forecast_risk(data, horizon=7, model=model)
    mu, ar1, ar2, ma1, ma2 = risk.parameters.iloc[:5]
    peer = ARIMA(data[-500:], order=(2, 0, 2)).filter([mu / (1 - ar1 - ar2), ar1, ar2, ma1, ma2, 1])
    spread = 1.5 * np.linalg.norm(np.cumsum(peer.impulse_responses(6)))
    assert risk.var(0.5) == approx(-peer.forecast(7).sum(), abs=0.01 * spread)
    assert risk.var(0.99) - risk.var(0.5) == approx(2.3263 * spread, rel=0.02)


@pytest.mark.parametrize(
    ("method", "dist", "how"),
    [("fhs", "normal", "bootstrap"), ("garch-t", "t", "simulation")],
)
def test_ten_days_in_a_storm_against_arch(method, dist, how):
    window = RETURNS[:"2008-10-10"].iloc[-1000:]
    model = evt.BacktestModel(method, arma=(1, 0), asymmetric=True)
    risk = evt.forecast_risk(RETURNS, horizon=10, as_of="2008-10-10", model=model)
    peer = arch_model(window, mean="AR", lags=1, o=1, dist=dist)
    peer.distribution = type(peer.distribution)(seed=np.random.default_rng(0))
    fit = peer.fit(disp="off")
    assert risk.parameters["loglik"] == approx(fit.loglikelihood, abs=0.01)
    paths = fit.forecast(
        horizon=10, method=how, simulations=200_000, random_state=np.random.RandomState(0)
    )
    losses = -paths.simulations.values[-1].sum(axis=1)
    assert risk.var(0.99) == approx(np.quantile(losses, 0.99), rel=0.025)
    assert risk.es(0.975) == approx(np.sort(losses)[-5000:].mean(), rel=0.025)


def test_the_stated_simulation_error_is_the_spread_over_seeds():
    runs = [
        evt.forecast_risk(RETURNS, horizon=10, model="garch-evt", paths=20_000, seed=seed)
        for seed in range(60)
    ]
    spreads = np.std([[risk.var(), risk.es()] for risk in runs], axis=0)
    stated = np.mean([risk.summary()["simulation_error"] for risk in runs[:4]], axis=0)
    assert ((spreads * 0.8 < stated) & (stated < 1.7 * spreads)).all()
    again = evt.forecast_risk(RETURNS, horizon=10, model="garch-evt", paths=20_000)
    assert again.var() == runs[0].var() == pickle.loads(pickle.dumps(again)).var()


def test_money_is_converted_exactly():
    plain = evt.forecast_risk(RETURNS, model="garch-normal")
    mu, sigma = plain.parameters[["mu", "sigma"]] / 100
    for sign in (1, -1):
        risk = evt.forecast_risk(RETURNS, model="garch-normal", position=sign * 1e7)
        z = stats.norm.ppf(0.975)
        growth = math.exp(mu + sigma**2 / 2) * stats.norm.sf(z + sign * sigma) / 0.025  # lognormal
        assert risk.var(0.975) == approx(sign * 1e7 * -math.expm1(mu - sign * z * sigma))
        assert risk.es(0.975) == approx(sign * 1e7 * (1 - growth), rel=1e-5)
        assert risk.tail == ("lower" if sign > 0 else "upper")


@pytest.mark.parametrize("horizon", [1, 10])
def test_the_es_in_money_is_the_mean_of_the_var_beyond_it(horizon):
    risk = evt.forecast_risk(RETURNS, as_of="2008-10-10", horizon=horizon, position=1e7)
    shares = np.geomspace(1e-5 if horizon > 1 else 1e-9, 0.025, 150)
    with collect_warnings():
        mean = integrate.trapezoid(risk.var(1 - shares), shares) / 0.025
    assert risk.es(0.975) == approx(mean, rel=2e-3)


@pytest.mark.parametrize("horizon", [1, 10])
def test_every_unit_gives_the_same_money(horizon):
    prices = evt.load_prices("sp500", "2000", "2009")
    options = {"horizon": horizon, "position": 1e7}
    expected = evt.forecast_risk(evt.log_returns(prices), **options).es()
    bare = evt.log_returns(prices).to_numpy() / 100
    assert evt.forecast_risk(bare, unit="decimal", **options).es() == approx(expected, rel=1e-6)
    simple = evt.forecast_risk(evt.simple_returns(prices, percent=False), **options)
    assert simple.es() == approx(expected, rel=0.03)
    share = evt.forecast_risk(evt.simple_returns(prices), horizon=horizon).es()
    assert simple.es() == approx(1e5 * share, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_the_forecast_is_the_one_that_its_model_is_tested_on(method):
    with collect_warnings():
        risk = evt.forecast_risk(RETURNS, horizon=5, as_of="2009-10-30", model=method, paths=10_000)
        result = evt.backtest(RETURNS, [risk.model], horizon=5, start="2009-10")
        table = risk.summary()
    assert result.var(method)["2009-11-02"] == approx(risk.var(), rel=5e-3)
    assert not (table["low"] > table["estimate"]).any()
    assert not (table["high"] < table["estimate"]).any()
    daily = evt.forecast_risk(RETURNS, as_of="2009-10-30", model=method).var()
    assert table.loc["var", "square_root_of_time"] == approx(math.sqrt(5) * daily)


@settings(max_examples=5)
@given(st.integers(300, len(RETURNS) - 2), st.sampled_from([1, 10]))
def test_no_forecast_looks_past_its_date(row, horizon):
    changed = RETURNS.to_numpy().copy()
    changed[row + 1 :] *= -3
    with collect_warnings():
        cut = evt.forecast_risk(changed[: row + 1], horizon=horizon)
        dated = evt.forecast_risk(changed, horizon=horizon, as_of=row)
        assert cut.summary().equals(dated.summary())


def test_a_short_series_still_has_a_model_that_can_be_tested():
    risk = evt.forecast_risk(RETURNS[:700])
    result = evt.backtest(RETURNS[:700], [risk.model])
    assert len(result.returns) == 350
    assert result.tomorrow().loc[("gjr-evt", "lower", 0.99), "var"] == approx(risk.var(), rel=5e-3)


def test_the_default_takes_its_shape_from_the_long_run_and_its_scale_from_the_window(sp500):
    fitted = evt.forecast_risk(sp500).parameters
    garch = evt.fit_garch(sp500.iloc[-1000:], arma=(1, 0), asymmetric=True)
    assert fitted[["mean", "sigma"]].tolist() == approx(
        [garch.next_mean, garch.next_volatility], rel=5e-3
    )
    long_run = -garch.apply(sp500.iloc[-5000:])["standardized"].to_numpy()
    top = np.sort(long_run)[-251:]
    assert fitted["lower_shape"] == approx(
        stats.genpareto.fit(top[1:] - top[0], floc=0)[0], abs=5e-3
    )
    top = np.sort(-garch.standardized.to_numpy())[-51:]
    scale = stats.genpareto.fit(top[1:] - top[0], fc=fitted["lower_shape"], floc=0)[2]
    assert fitted[["lower_threshold", "lower_scale"]].tolist() == approx([top[0], scale], rel=5e-3)
    assert scale_at_shape(top, 0.0) == approx(top.mean())


@pytest.mark.slow
def test_the_interval_covers_a_known_truth():
    rng, covered = np.random.default_rng(0), []
    for _ in range(40):
        shocks = np.append(rng.standard_t(6, 1500) * math.sqrt(4 / 6), 1)
        *history, volatility = garch_path(shocks, 1.0, 0.03, 0.03, 0.89, 0.1)
        low, high = evt.forecast_risk(history[500:]).var_interval(0.99)
        covered.append(low < volatility * stats.t.ppf(0.99, 6) * math.sqrt(4 / 6) < high < 2 * low)
    assert np.mean(covered) >= 0.8


def test_the_nikkei_in_march_2020():
    prices = evt.read_prices(known.shared("data/markets/nikkei225_fred_1949_2020.csv"))
    risk = evt.forecast_risk(evt.log_returns(prices), model="garch-evt")
    assert (risk.as_of, risk.var()) == (pd.Timestamp("2020-03-27"), approx(12.3, abs=0.05))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (RETURNS.to_numpy(), {"position": 1e6}, "unit='percent'"),
        (RETURNS / 100, {"position": 1e6}, "unit='percent'"),
        (RETURNS, {"position": 1e6, "unit": "decimal"}, "made as 'percent'"),
        (RETURNS, {"position": 0}, "other than zero"),
        (RETURNS, {"position": 1, "tail": "upper"}, "negative one"),
        (RETURNS, {"horizon": 0}, "whole number"),
        (RETURNS, {"horizon": 5000}, "fewer paths"),
        (RETURNS, {"as_of": "1990"}, "Choose a period within"),
        (RETURNS, {"as_of": "2000-02-01"}, "needs 100 returns"),
        (RETURNS, {"model": len}, "built-in"),
        (pd.concat([RETURNS[:500], 0 * RETURNS[500:]]), {}, "flat stretches"),
    ],
)
def test_bad_requests(data, options, message):
    with pytest.raises(evt.EvtError, match=message):
        evt.forecast_risk(data, **options)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (RETURNS.to_numpy(), {"unit": "decimal"}, "a usual move is 140% of the price"),
        (RETURNS.to_numpy() / 100, {"unit": "percent"}, "If the returns are decimals"),
        (RETURNS, {"as_of": "2010-02"}, "is of 2009-12-31, so the forecast is as of then"),
    ],
)
def test_an_unlikely_unit_or_a_date_past_the_data_warns(data, options, message):
    with pytest.warns(evt.DataWarning, match=message):
        evt.forecast_risk(data, position=1e6, **options)
