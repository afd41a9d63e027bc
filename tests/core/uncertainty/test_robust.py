"""The intervals that allow for clusters."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from interval_study import asymmetric_garch
from pytest import approx
from scipy import stats
from statsmodels.stats.sandwich_covariance import S_hac_simple

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.uncertainty.clustering import Spread, stretched
from evtwidgets.core.uncertainty.laws import LAWS


def coverage(law, level, interval="robust", runs=500):
    study = evt.simulate_fits(law, level=level, interval=interval, runs=runs)
    return study.summary()["coverage"], (study.runs["high"] - study.runs["low"]).median()


@pytest.mark.parametrize(("level", "least"), [(0.99, 0.87), (0.999, 0.82)])
@pytest.mark.slow
def test_coverage_on_clustered_data(level, least):
    assert coverage("garch", level, runs=1000)[0] >= least
    assert coverage("garch", level, "cautious", 120)[0] >= 0.9


@pytest.mark.parametrize("level", [0.95, 0.999])
def test_independent_data_pay_little_for_it(level):
    (covered, width), (_, plain) = (
        coverage("pareto", level, m) for m in ("robust", "profile-rate")
    )
    assert 0.94 < covered < 0.99 and plain < width < 1.35 * plain


def test_a_law_that_it_was_not_designed_on():
    rng = np.random.default_rng(1)
    truth = np.quantile(asymmetric_garch(rng, 4_000_000), 0.99)
    with collect_warnings():
        ends = [evt.fit_gpd(-asymmetric_garch(rng, 5000)).var_interval(0.99) for _ in range(300)]
    assert np.mean([low < truth < high for low, high in ends]) > 0.85


@given(st.integers(0, 999), st.integers(1, 40))
def test_block_sums_are_newey_and_wests_estimator(seed, length):
    rng, n = np.random.default_rng(seed), 400
    rows = np.sort(rng.choice(np.arange(40, n - 40), 60, replace=False))
    values = rng.normal(size=(2, 60))
    values -= values.mean(axis=1, keepdims=True)
    daily = np.zeros((n, 2))
    daily[rows] = values.T
    ours = Spread.of(values, rows, n, length).by_blocks * (n - length) / n
    assert ours == approx(S_hac_simple(daily, nlags=length - 1))


@pytest.mark.parametrize("method", ["mle", "pwm", "hill"])
def test_influence_values_are_what_leaving_one_out_changes(method):
    sizes = 1 + stats.genpareto.rvs(0.15, size=3000, random_state=0)
    fit = evt.fit_hill(sizes, 1) if method == "hill" else evt.fit_gpd(sizes, 1, method=method)
    estimate, whole = estimate_of(fit), np.array([fit.shape, fit.scale])
    influence = estimate.estimator.influence(estimate.excesses, *whole)
    changes = [whole - estimate.estimator.solve(np.delete(sizes, i) - 1) for i in range(12)]
    assert approx(np.array(changes), rel=0.05, abs=1e-5) == influence[:, :12].T


def test_a_size_is_stretched_down_by_ratio_and_anything_else_by_steps():
    bounds, value = (np.array(2.0), np.array(7.0)), np.array(4.0)
    assert stretched(bounds, value, 2, 3, is_size=True) == approx((1, 13))
    assert stretched(bounds, value, 2, 3, is_size=False) == approx((0, 13))


@pytest.mark.parametrize("fit_tail", [evt.fit_gpd, evt.fit_hill])
def test_every_quantity_nests_and_ignores_the_unit(sp500, fit_tail):
    def ends(fit, method, unit=1):
        sized = [fit.var_interval(0.95, method=method), fit.es_interval(0.99, method=method)]
        sized += [fit.return_level_interval(50, method=method)]
        free = [
            fit.shape_interval(method=method),
            fit.return_period_interval(9 * unit, method=method),
        ]
        return np.vstack([np.array(sized) / unit, free])

    fit = fit_tail(sp500)
    with collect_warnings():
        plain, robust, cautious = (ends(fit, m) for m in ("profile-rate", "robust", "cautious"))
    for inner, outer in ((plain, robust), (robust, cautious)):
        assert (outer[:, 0] <= inner[:, 0]).all() and (inner[:, 1] <= outer[:, 1]).all()
    assert (np.diff(robust) > 1.5 * np.diff(plain)).all()
    assert ends(fit_tail(sp500 / 100), "robust", 0.01) == approx(robust, rel=1e-4)
    assert np.transpose(fit.var_interval([0.95, 0.999]))[0] == approx(robust[0])


def test_moments_blocks_and_history_allow_for_clusters_too(sp500):
    with collect_warnings():
        moments, history = evt.fit_gpd(sp500, method="pwm"), evt.fit_historical(sp500)
        months, years = (evt.fit_gev(sp500, block) for block in ("month", "year"))
        for ask, at, plain in [
            (moments.var_interval, 0.99, "delta"),
            (history.var_interval, 0.99, "independent"),
            (history.es_interval, 0.99, "independent"),
            (months.return_level_interval, 10, "profile"),
        ]:
            assert np.ptp(ask(at)) > 1.5 * np.ptp(ask(at, method=plain))
    assert years.shape_interval() == years.shape_interval(method="profile")
    shortest, _ = years.return_period_interval(15)
    assert years.return_level_interval(shortest).high == approx(15, rel=1e-3)


def test_few_blocks_are_named():
    stormy = LAWS["garch"].draw(np.random.default_rng(4), 900)
    with pytest.warns(evt.ReliabilityWarning, match="too few storms"):
        evt.fit_gpd(stormy).var_interval(0.99)
    with collect_warnings(), pytest.raises(evt.FitError, match="Use the robust"):
        evt.fit_hill(stormy[:80]).var_interval(0.99, method="cautious")
