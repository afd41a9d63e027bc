import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from known import R_VALUES, r_data
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gev.model import gev_density


def maxima(shape, size, seed=0):
    return stats.genextreme.rvs(-shape, 10, 2, size=size, random_state=seed)


@pytest.mark.parametrize("name", R_VALUES["gev"])
def test_matches_r_evd(name):
    expected, block = R_VALUES["gev"][name], {"yearly": "year", "quarterly": "quarter"}
    with collect_warnings():
        fit = evt.fit_gev(r_data(name)[0], block.get(name.split("_")[-1]))
    for field in ("n_blocks", "location", "scale", "shape", "loglik"):
        assert getattr(fit, field) == approx(expected[field], rel=2e-4), field
    assert [fit.location_se, fit.scale_se, fit.shape_se] == approx(expected["se"], rel=2e-4)
    level = expected["return_level"]
    years = level["blocks"] / fit.blocks_per_year
    # evd's own quarterly level, 10.17, is not that of its parameters, 10.10, so these are used.
    law = stats.genextreme(-expected["shape"], expected["location"], expected["scale"])
    value = law.isf(1 / level["blocks"]) if "quarterly" in name else level["value"]
    assert fit.return_level(years) == approx(value, rel=2e-4)
    assert fit.return_level_interval(years, method="profile") == approx(
        level["profile_95"], rel=1e-4
    )


@settings(max_examples=25)
@given(st.floats(-0.3, 0.8), st.integers(30, 200), st.integers(0, 999))
def test_unit_free_and_never_below_scipy(shape, size, seed):
    sample = maxima(shape, size, seed)
    with collect_warnings():
        fit, small, large = (evt.fit_gev(sample * unit, None) for unit in (1, 0.01, 10_000))
    assert (small.shape, large.shape) == approx((fit.shape, fit.shape), abs=1e-6)
    assert large.return_level(50) == approx(10_000 * fit.return_level(50), rel=1e-5)
    theirs = stats.genextreme.fit(sample, -shape, loc=10, scale=2)
    assert fit.loglik >= stats.genextreme.logpdf(sample, *theirs).sum() - 1e-8


@pytest.mark.parametrize("shape", [-0.4, 0, 1e-12, 0.3])
def test_model_against_scipy(shape):
    model, law = evt.GEVModel(location=1, scale=2, shape=shape), stats.genextreme(-shape, 1, 2)
    x = np.linspace(-8, 9, 19)
    assert model.tail_probability(x) == approx(law.sf(x))
    assert gev_density(model, x) == approx(law.pdf(x))
    assert model.return_period(model.return_level(40)) == approx(40)
    assert model.return_level(40) == approx(law.isf(1 / 40))


def test_gumbel_against_scipy():
    sample = maxima(0.15, 80)
    gumbel, full = (evt.fit_gev(sample, None, family=family) for family in ("gumbel", "gev"))
    theirs = stats.gumbel_r.fit(sample)
    assert (gumbel.location, gumbel.scale, gumbel.shape) == approx((*theirs, 0), rel=1e-6)
    ratio = 2 * (full.loglik - stats.gumbel_r.logpdf(sample, *theirs).sum())
    assert full.gumbel_test().pvalue == approx(stats.chi2.sf(ratio, 1), rel=1e-5)
    scales = np.linspace(1, 4, 3000)[:, None]
    for end in gumbel.return_level_interval(100):
        locations = end - scales * stats.gumbel_r.isf(0.01)
        best = stats.gumbel_r.logpdf(sample, locations, scales).sum(axis=1).max()
        assert gumbel.loglik - best == approx(1.9207, abs=2e-3)


def test_moments_reproduce_the_samples_l_moments():
    sample = maxima(0.1, 300)
    fit = evt.fit_gev(sample, None, method="pwm")
    law = stats.genextreme(-fit.shape, fit.location, fit.scale)
    quantiles = law.ppf((np.arange(400_000) + 0.5) / 400_000)
    assert stats.lmoment(quantiles, [1, 2, 3]) == approx(stats.lmoment(sample, [1, 2, 3]), 1e-3)
    assert fit.shape_se == approx(evt.fit_gev(sample, None).shape_se, rel=0.25)


def test_lima_figures():
    yearly = evt.GEVModel(location=4.232, scale=2.098, shape=-0.020)
    assert (yearly.return_level(40), 100 * yearly.tail_probability(12.44)) == approx(
        (11.668, 1.687), abs=6e-4
    )
    printed, repaired = (
        evt.GEVModel(location=2.419, scale=scale, shape=0.268, blocks_per_year=4)
        for scale in (2.419, 1.367)
    )
    assert printed.return_level(40) == approx(28.5, abs=0.05)
    assert repaired.return_level(40) == approx(17.18, abs=0.005)
    assert repaired.tail_probability(12.44) == approx(0.0172, abs=5e-5)
    for level, var, es in ((0.95, 2.146, 3.561), (0.99, 4.309, 6.215)):
        rate = (1 - level) / stats.genpareto.sf(var, 0.185, 1, 0.941)
        tail = evt.GPDModel(shape=0.185, scale=0.941, threshold=1, exceedance_rate=rate)
        assert (rate, tail.es(level)) == approx((0.150, es), abs=5e-4)


@pytest.mark.parametrize(("block", "period"), [("year", "Y"), ("quarter", "Q"), ("month", "M")])
def test_calendar_blocks_do_not_drift(sp500, block, period):
    returns = sp500[:"2012"]
    expected = (-returns).groupby(returns.index.to_period(period)).max()
    table = evt.block_maxima(returns, block)
    assert table["maximum"].tolist() == expected.tolist()
    assert table.loc[table["maximum"].idxmax(), "when"] == pd.Timestamp("1987-10-19")


def test_partial_blocks_are_kept_and_named_or_dropped(sp500):
    with pytest.warns(evt.DataWarning, match=r"1950 H1 \(.*2013 H1 \(101 values"):
        assert len(evt.block_maxima(sp500["1950-03":], "half")) == 127
    assert evt.fit_gev(sp500, drop_partial=True).n_blocks == 63
    with pytest.warns(evt.DataWarning, match=r"\(6 values"):
        dated, undated = (evt.fit_gev(data[:-70], 125) for data in (sp500, sp500.to_numpy()))
    assert dated.return_level(40) == undated.return_level(80)


def test_dated_maxima_count_in_years(sp500):
    table = evt.block_maxima(sp500[:"2012"], "quarter")
    given_maxima = evt.fit_gev(table.set_index("when")["maximum"], None)
    assert given_maxima.return_level(40) == evt.fit_gev(sp500[:"2012"], "quarter").return_level(40)


@pytest.mark.parametrize(
    ("data", "block", "message"),
    [
        (maxima(0, 100), "year", "need dates"),
        (maxima(0, 100), "week", "'quarter'"),
        (maxima(0, 100), 50, "shorter blocks"),
        ([2.0] * 30, None, "different maxima"),
        (-stats.pareto.rvs(0.7, size=30, random_state=0) + 1e4, None, "no peak"),
    ],
)
def test_what_cannot_be_fitted_says_why(data, block, message):
    with collect_warnings(), pytest.raises(evt.EvtError, match=message):
        evt.fit_gev(data, block)


def test_record_band_against_simulation():
    draws = np.random.default_rng(0).normal(size=(20_000, 300))
    counts = (draws == np.maximum.accumulate(draws, axis=1)).sum(axis=1)
    last = evt.record_development(draws[0], tail="upper").iloc[-1]
    assert last["count"] == counts[0]
    assert last["expected"] == approx(counts.mean(), rel=0.01)
    assert [last["low"], last["high"]] == np.quantile(counts, [0.025, 0.975]).tolist()


def test_maxima_round_zero_stay_the_upper_tail_when_most_are_negative():
    values = maxima(0, 24) - 12
    assert 12 < (values < 0).sum() < 20
    with collect_warnings():
        shifted = evt.fit_gev(values, None)
    assert shifted.tail == "upper"
    assert shifted.shape == approx(evt.fit_gev(values + 12, None).shape, abs=1e-4)
