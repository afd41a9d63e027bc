"""A portfolio's forecast, on simulated holdings whose true risk is known."""

import numpy as np
import pandas as pd
import pytest
from books import Market

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gpd.baselines import historical_es
from evtwidgets.core.portfolio.by_holding import worst

PRICES = Market.of(0).prices
HOLDINGS = {"S0": 3e6, "S1": 2e6, "S2": -1e6, "S3": 1e6}


def warned(work):
    with collect_warnings() as warnings:
        return work(), " ".join(map(str, warnings))


def test_the_total_and_the_shares_are_near_the_truth():
    totals, shares = [], []
    for seed in range(12):
        market, amounts = Market.of(seed), np.array([3, 2, 1, 2, (-1) ** seed])
        var, parts = market.true_risk(amounts)
        risk = evt.Portfolio(market.prices, pd.Series(amounts, market.prices.columns)).forecast()
        totals += [risk.es() / parts.sum() - 1, risk.var() / var - 1]
        shares.append(np.abs(risk.contributions()["share"] - parts / parts.sum()).max())
    assert np.abs(totals).mean() < 0.1 and abs(np.mean(totals)) < 0.06
    assert np.mean(shares) < 0.06


def test_the_worst_days_give_the_slope_of_the_es():
    profits = np.random.default_rng(0).standard_t(4, (1010, 3))

    def es(scales):
        return historical_es(np.sort(-profits @ scales)[::-1], 1010, 0.025)

    rows, weights = worst(profits.sum(axis=1), 25.25)
    slopes = [(es(1 + 1e-7 * step) - es(np.ones(3))) / 1e-7 for step in np.eye(3)]
    assert -weights @ profits[rows] == pytest.approx(slopes, rel=1e-5)


@pytest.mark.parametrize("horizon", [1, 10])
@pytest.mark.parametrize("holdings", [HOLDINGS, {"S0": 1e6, "S1": -1e6}, {"S0": -1e6, "S1": -2e6}])
def test_contributions_add_up_and_scale_with_the_money(holdings, horizon):
    risk = evt.Portfolio(PRICES, holdings).forecast(horizon=horizon)
    for level in (0.95, 0.975, 0.999):
        table = risk.contributions(level)
        assert table["es"].sum() == pytest.approx(risk.es(level), rel=1e-12)
        assert 0 < risk.var(level) < risk.es(level)
    assert risk.es() < risk.contributions()["alone"].sum()
    small = {name: x / 1e6 for name, x in reversed(holdings.items())}
    other = evt.Portfolio(PRICES.assign(unheld=np.nan), small).forecast(horizon=horizon)
    assert 1e6 * other.es() == pytest.approx(risk.es(), rel=1e-4)


@pytest.mark.parametrize("amount", [1e6, -1e6])
def test_one_holding_beside_cash_is_forecast_risk(amount):
    prices = PRICES.assign(deposit=1.0)
    risk = evt.Portfolio(prices, {"S0": amount, "deposit": 5e6, "Cash": 1e6}).forecast(horizon=10)
    own = evt.forecast_risk(evt.log_returns(PRICES["S0"]), position=amount, horizon=10)
    assert risk.var_interval() == pytest.approx(own.var_interval(), rel=1e-6)
    expected = np.array([[own.es(), 1, own.es()], [0, 0, 0], [0, 0, 0]])
    assert risk.contributions().to_numpy() == pytest.approx(expected, rel=1e-6)


def test_a_hedge_has_a_negative_share_and_a_perfect_one_is_named():
    assert evt.Portfolio(PRICES, HOLDINGS).forecast().contributions().loc["S2", "share"] < 0
    twins = pd.DataFrame({"A": PRICES["S0"], "B": 3 * PRICES["S0"]})
    with pytest.raises(evt.FitError, match="cancel exactly"):
        evt.Portfolio(twins, {"A": 1e6, "B": -1e6}).forecast()
    twins["B"] *= np.exp(np.random.default_rng(1).normal(0, 2e-4, len(twins)).cumsum())
    close = evt.Portfolio(twins, {"A": 1e6, "B": -1e6}).forecast()
    assert close.var() == pytest.approx(2.326 * 200, rel=0.25)


@pytest.mark.parametrize("horizon", [1, 5])
def test_the_backtest_is_of_that_very_forecast(horizon):
    book, days = evt.Portfolio(PRICES, HOLDINGS), PRICES.index
    result = book.backtest(start=days[-30], horizon=horizon)
    risk = book.forecast(as_of=days[-21], horizon=horizon, paths=10_000)
    assert result.var("portfolio")[days[-20]] == pytest.approx(risk.var(), rel=0.005)
    assert result.es("portfolio", 0.975)[days[-20]] == pytest.approx(risk.es(), rel=0.005)
    made = book.replay(days[-21], days[-21 + horizon]).sum()
    assert result.returns[days[-20]] == pytest.approx(made)
    cut = evt.Portfolio(PRICES.iloc[:-20], HOLDINGS).forecast(horizon=horizon, paths=10_000)
    assert cut.es() == risk.es()


def test_the_backtest_covers_as_it_promises():
    result = evt.Portfolio(PRICES, {"S0": 1e6, "S1": -1e6}).backtest()
    assert (result.summary()["kupiec_p"] > 0.01).all()


def test_a_small_new_holding_gets_a_stand_in():
    holdings, prices = HOLDINGS | {"S4": 1.5e5}, PRICES.copy()
    prices.loc[prices.index[:-120], "S4"] = np.nan
    before, book = prices.copy(), evt.Portfolio(prices, holdings)
    whole = evt.Portfolio(PRICES, holdings)
    risk, said = warned(book.forecast)
    assert "stand-in takes the place of S4 on 2,380 days" in said
    assert warned(lambda: book.profits)[0].corr(whole.profits) > 0.999
    assert whole.forecast().es_interval().low < risk.es() < whole.forecast().es_interval().high
    alone = [x.contributions().loc["S4", "alone"] for x in (risk, whole.forecast())]
    assert alone[0] == pytest.approx(alone[1], rel=0.4)
    profits, said = warned(lambda: book.replay("2008-09-02", "2008-11-28"))
    assert "S4" in said and profits.notna().all() and prices.equals(before)
    _, said = warned(evt.Portfolio(prices, holdings | {"S4": 1e7}).forecast)
    assert "The history starts on 2014" in said


@pytest.mark.parametrize(
    ("amount", "days", "expected"),
    [
        (1e5, 60, "A stand-in covers the days since"),
        (1e5, 2, "So the forecast is as of 2014-07-30"),
    ],
)
def test_prices_that_stop_are_named(amount, days, expected):
    prices = {name: column for name, column in PRICES.items()} | {"S4": PRICES["S4"].iloc[:-days]}
    risk, said = warned(evt.Portfolio(prices, HOLDINGS | {"S4": amount}).forecast)
    assert "stop for S4" in said and expected in said
    assert risk.as_of == PRICES.index[-1 if days > 10 else -3]


def test_a_large_delisted_holding_is_refused_until_a_date_is_given():
    book = evt.Portfolio({"A": PRICES["S0"], "B": PRICES["S1"].iloc[:-60]}, {"A": 1, "B": 1})
    with pytest.raises(evt.DataError, match="stop for B"):
        book.forecast()
    assert book.forecast(as_of=PRICES.index[-61]).var() > 0


def test_holidays_and_closing_hours_do_not_break_a_hedge():
    market = Market.of(3, size=2, correlation=0.98).prices
    holdings, is_open = {"S0": 1e6, "S1": -1e6}, np.arange(len(market)) % 30 != 7
    tokyo = market["S1"][is_open].shift(freq="15h").tz_localize("Asia/Tokyo")
    new_york = market["S0"].shift(freq="16h").tz_localize("America/New_York")
    risk, said = warned(evt.Portfolio({"S0": new_york, "S1": tokyo}, holdings).forecast)
    assert "84 of 2,500 days were dropped" in said
    assert risk.es() == pytest.approx(evt.Portfolio(market, holdings).forecast().es(), rel=0.1)
    late = market.assign(S1=market["S1"].shift()).dropna()
    assert "S1 follows the rest by a day" in warned(evt.Portfolio(late, holdings).forecast)[1]


def test_among_many_holdings_scattered_gaps_drop_no_day():
    prices = Market.of(4, size=30, days=1200).prices
    holes = prices.mask(np.random.default_rng(0).uniform(size=prices.shape) < 0.003)
    holdings = dict.fromkeys(prices, 1e5)
    profits, _ = warned(lambda: evt.Portfolio(holes, holdings).profits)
    assert profits.corr(evt.Portfolio(prices, holdings).profits) > 0.999 and len(profits) == 1199


def test_a_split_is_put_down_to_its_holding():
    prices = PRICES.copy()
    prices.loc[prices.index[-40:], "S1"] /= 2
    assert "S1: The prices behind" in warned(evt.Portfolio(prices, HOLDINGS).forecast)[1]


@pytest.mark.parametrize(
    ("prices", "holdings", "cause"),
    [
        (PRICES, {"S9": 1}, "'S9', which has no prices"),
        (PRICES.assign(S1=np.nan), HOLDINGS, "S1: The data hold no values"),
        (
            PRICES.assign(S1=PRICES["S1"].mask(PRICES.index == "2008-01-02", 0)),
            HOLDINGS,
            "S1: A pr",
        ),
        (PRICES.pct_change(), HOLDINGS, "seem to be returns"),
        (PRICES, {"S0": 0}, "other than zero"),
        (PRICES, {"S0": np.nan}, "finite"),
        (PRICES, [1, 2], "name their columns"),
        (PRICES, {"cash": 1}, "no risk"),
        ({"A": PRICES["S0"], "B": PRICES["S1"].iloc[::5]}, {"A": 1, "B": 1}, "one frequency"),
        (
            {"A": PRICES["S0"].iloc[:900], "B": PRICES["S1"].iloc[999:]},
            {"A": 1, "B": 1},
            "no price",
        ),
    ],
)
def test_bad_input_names_its_cause(prices, holdings, cause):
    with pytest.raises(evt.EvtError, match=cause):
        evt.Portfolio(prices, holdings).forecast()


def test_the_past_agrees_with_pandas():
    book, money = evt.Portfolio(PRICES, HOLDINGS), pd.Series(HOLDINGS)
    held = PRICES[money.index]
    for asked, (first, last) in {
        ("2008-09-02", "2008-11-28"): ("2008-09-02", "2008-11-28"),
        ("2008-09-06", "30.11.2008"): ("2008-09-05", "2008-11-28"),
        ("2009", "2009"): ("2008-12-31", "2009-12-31"),
        ("lehman",): ("2008-09-12", "2008-11-20"),
    }.items():
        expected = money * (held.loc[last] / held.loc[first] - 1)
        assert book.replay(*asked).to_dict() == pytest.approx(expected.to_dict())
    losses = -(held.pct_change(10) @ money).dropna()
    periods = book.worst_periods(count=8)
    assert periods["loss"].tolist() == pytest.approx(losses[periods["end"]].tolist())
    assert periods["end"][0] == losses.idxmax() and periods["loss"].is_monotonic_decreasing
    in_order = periods.sort_values("start")
    assert (in_order["start"].to_numpy()[1:] >= in_order["end"].to_numpy()[:-1]).all()
    rolling = losses.rolling(241).apply(lambda x: evt.fit_historical(-x).es(0.975), raw=True)
    stressed = book.stressed()
    assert (stressed.end, stressed.es()) == (rolling.idxmax(), pytest.approx(rolling.max()))
    assert len(held[stressed.start : stressed.end]) == 250


@pytest.mark.parametrize(
    "asked", [("covid",), ("1999", "2008"), ("2009-05-05", "2009-05-01"), ("2014", "2016"), ("x",)]
)
def test_a_period_that_the_prices_lack_is_refused(asked):
    with pytest.raises(evt.EvtError, match=r"do not cover|one of these crises"):
        evt.Portfolio(PRICES, HOLDINGS).replay(*asked)


def test_without_dates_rows_are_numbered():
    book, dated = (evt.Portfolio(x, HOLDINGS) for x in (PRICES.reset_index(drop=True), PRICES))
    assert book.forecast(as_of=2000).es() == dated.forecast(as_of=PRICES.index[2000]).es()
    assert book.replay(5, 9).tolist() == dated.replay(*PRICES.index[[5, 9]]).tolist()
