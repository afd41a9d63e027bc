"""Storms, chances, and the doubts that a plain call gives."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings

NOISE = np.random.default_rng(0).standard_t(4, 2500)


@pytest.mark.parametrize("decimals", [9, 1])
def test_the_default_fit_reaches_the_95_percent_var(decimals):
    with collect_warnings():
        fits = [evt.fit_gpd(NOISE[:n].round(decimals)) for n in range(2400, 2500)]
    assert all(0.05 <= fit.exceedance_rate < 0.065 for fit in fits)
    assert np.ptp(fits[0].var_interval(0.95)) > 0.15


def test_storms_of_a_known_law():
    # Each storm is its peak on three days, so days come three times as often as storms.
    rng, days = np.random.default_rng(1), pd.date_range("1800", periods=120_000)
    peaks = np.where(
        rng.random(12_000) < 0.3, stats.genpareto.rvs(0.2, 2, size=12_000, random_state=rng), 1
    )
    series = (
        pd.Series(np.outer(peaks, [1, 1, 1, *[0] * 7]).ravel(), days) - rng.random(120_000) / 1e3
    )
    storms = evt.fit_gpd(series, 2, tail="upper", decluster=5)
    per_year = 0.3 * 36.525
    assert storms.n_exceedances == approx((peaks > 2).sum(), abs=3)
    low, high = storms.return_level_interval(20)
    assert 0.75 * high < low < stats.genpareto.isf(0.05 / per_year, 0.2, 2) < high
    size = storms.return_level(1)
    years_with_one = (series.resample("YE").max() > size).mean()
    assert storms.chance_within(size, 1) == approx(years_with_one, abs=0.04)
    with pytest.warns(evt.ReliabilityWarning, match="decluster=5"):
        every_day = evt.fit_gpd(series, 2, tail="upper").chance_within(size, 1)
    assert every_day > 0.9


def test_the_peaks_are_those_of_decluster_by_either_route(sp500):
    fit, peaks = evt.fit_gpd(sp500, 2, decluster=5), evt.decluster(sp500, 2)["peak"]
    assert fit.exceedances.to_dict() == peaks.to_dict() and "decluster=5" in repr(fit)
    assert fit.shape == approx(stats.genpareto.fit(peaks - 2, floc=0)[0], abs=1e-3)
    assert evt.fit_gpd(peaks, 2).return_level(100) == approx(fit.return_level(100), rel=0.01)
    for method in ("robust", "cautious", "block-bootstrap"):
        with collect_warnings():
            low, high = fit.return_level_interval(100, method=method)
        assert 2 < low < fit.return_level(100) < high < np.inf
    with pytest.warns(evt.ReliabilityWarning, match="only the peak"):
        fit.var(0.999)
    with pytest.raises(evt.FitError, match="smaller decluster"):
        evt.fit_gpd(sp500, 2, decluster=5000)


def test_the_chance_within_a_career():
    gev = evt.GEVModel(location=4, scale=2, shape=0.1)
    assert gev.chance_within(gev.return_level(40), 30) == approx(stats.binom.sf(0, 30, 1 / 40))
    gpd = evt.GPDModel(shape=0.2, scale=1, threshold=2, exceedance_rate=0.1, per_year=12)
    assert gpd.chance_within(gpd.return_level(10), [1, 10]) == approx(
        stats.binom.sf(0, [12, 120], 1 / 120)
    )


@pytest.mark.parametrize("fit", [evt.fit_gpd, evt.fit_hill, lambda x: evt.fit_gev(x, 25)])
@pytest.mark.parametrize("tick", [0, 0.03])
def test_a_price_limit_is_named(fit, tick):
    limited = (2.2 * NOISE).clip(-10, 10) + tick * np.random.default_rng(2).random(2500)
    with pytest.warns(evt.ReliabilityWarning, match="price limit"):
        fit(limited)


@pytest.mark.parametrize("law", [stats.norm(), stats.t(4), stats.uniform()])
@pytest.mark.parametrize("decimals", [2, 9])
def test_and_hardly_ever_imagined(law, decimals):
    with collect_warnings() as said:
        for seed in range(200):
            evt.fit_hill((3 * law.rvs(size=2500, random_state=seed)).round(decimals))
    assert sum("price limit" in str(warning) for warning in said) <= 4


def test_moments_warn_where_they_cannot_see_an_infinite_mean():
    sizes = np.random.default_rng(1).uniform(size=4000) ** -1.2
    for fit in (evt.fit_gpd, lambda x, method: evt.fit_gev(x, 20, method=method)):
        with pytest.warns(evt.ReliabilityWarning, match="moments understate"):
            fit(sizes, method="pwm")
