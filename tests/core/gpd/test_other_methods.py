import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import evtwidgets as evt


def test_summary_against_danielsson_and_morimoto_table_1():
    summary = evt.summarize(evt.load_returns("sp500", "1989-08-01", "1999-07-30"))
    assert summary.n == 2527
    found = summary.mean, summary.std, summary.skewness, summary.kurtosis, summary.autocorrelation
    assert found == approx((0.053, 0.882, -0.499, 9.316, 0.013), abs=6e-4)


def test_hill_against_their_table_6():
    returns = evt.load_returns("sp500", "1989-08-01", "1999-07-30")
    gains, losses = evt.fit_hill(returns, k=29, tail="upper"), evt.fit_hill(returns, k=28)
    assert (gains.alpha, losses.alpha) == approx((3.91, 3.33), abs=0.005)
    assert (gains.return_level(20), losses.return_level(20)) == approx((6.15, 7.52), abs=0.005)
    assert losses.tail_probability(5) == approx(28 / 2527 * (losses.threshold / 5) ** losses.alpha)


def test_hill_profile_interval_inverts_the_pareto_likelihood():
    sample = stats.pareto.rvs(3, size=200, random_state=0)
    fit = evt.fit_hill(sample, threshold=1)
    peak = stats.pareto.logpdf(sample, fit.alpha).sum()
    for shape in fit.shape_interval(method="profile"):
        assert peak - stats.pareto.logpdf(sample, 1 / shape).sum() == approx(1.92073, abs=1e-4)
    assert fit.shape_se == approx(fit.shape / np.sqrt(200))


def test_normal_against_scipy(sp500):
    fit, law = evt.fit_normal(sp500), stats.norm(-sp500.mean(), sp500.std())
    assert fit.var(0.99) == approx(law.ppf(0.99))
    assert fit.es(0.99) == approx(law.expect(lb=law.ppf(0.99), conditional=True))
    assert fit.tail_probability(9) == approx(law.sf(9))


@given(st.floats(0.5, 0.998))
def test_historical_against_numpy_and_scipy(level):
    data = stats.t.rvs(4, size=777, random_state=2)
    fit = evt.fit_historical(data, tail="upper")
    assert fit.var(level) == approx(np.quantile(data, level, method="hazen"))
    beyond = np.linspace(level, 1, 200_001)[:-1] + (1 - level) / 400_000
    assert fit.es(level) == approx(np.quantile(data, beyond, method="inverted_cdf").mean(), 1e-3)
    if level < 0.99:
        theirs = stats.quantile_test(data, p=level).confidence_interval()
        assert fit.var_interval(level) == (theirs.low, theirs.high)


def test_history_says_when_it_runs_out():
    fit = evt.fit_historical(stats.norm.rvs(size=200, random_state=0))
    with pytest.warns(evt.ReliabilityWarning, match="too few"):
        fit.var(0.999)
    with pytest.warns(evt.UnboundedIntervalWarning):
        assert fit.var_interval(0.99).high == np.inf


def test_scan_is_flat_for_a_true_gpd():
    sample = stats.genpareto.rvs(0.2, size=200_000, random_state=0)
    scan = evt.scan_thresholds(sample, [0.5, 1, 2], level=0.999)
    truth = {
        "mean_excess": (1 + 0.2 * scan["threshold"]) / 0.8,
        "shape": 0.2,
        "modified_scale": 1,
        "var": stats.genpareto.ppf(0.999, 0.2),
    }
    for name, value in truth.items():
        assert ((scan[f"{name}_low"] < value) & (value < scan[f"{name}_high"])).all(), name
        assert (scan[f"{name}_high"] - scan[f"{name}_low"] < 0.25 * value).all(), name


def test_gaps_are_explained(sp500):
    scan = evt.scan_thresholds(sp500, [1, 4, 30])
    assert scan["var"].isna().tolist() == (scan["problem"] != "").tolist() == [False, True, True]
    with pytest.warns(evt.ReliabilityWarning, match="below the threshold"):
        table = evt.compare_methods(sp500, 4, level=0.99)
    assert table["var"].isna().tolist() == [True, True, False, False]
