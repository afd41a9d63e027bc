import numpy as np
import pytest
from arch.bootstrap import CircularBlockBootstrap
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.uncertainty.laws import LAWS


@pytest.mark.parametrize("name", LAWS)
def test_each_laws_truth_matches_its_draws(name):
    law = LAWS[name]
    draws = law.draw(np.random.default_rng(5), 3_000_000)
    assert np.quantile(draws, 0.999) == approx(law.size_at(0.001), rel=0.02)


def test_garch_shape_solves_kestens_equation():
    index = 1 / LAWS["garch"].shape()
    assert stats.norm.expect(lambda z: (0.1 * z**2 + 0.88) ** (index / 2)) == approx(1)


@pytest.mark.slow
def test_intervals_cover_where_their_assumptions_hold():
    def coverage(law, level, interval, runs=500):
        study = evt.simulate_fits(law, 5000, 250, level=level, interval=interval, runs=runs)
        return study.summary()["coverage"]

    assert coverage("pareto", 0.9999, "profile") == approx(0.95, abs=0.025)
    near_threshold = coverage("pareto", 0.975, "profile-rate")
    assert near_threshold == approx(0.95, abs=0.025)
    assert coverage("pareto", 0.975, "profile") < near_threshold - 0.1
    assert (
        coverage("garch", 0.99, "profile", 100)
        < 0.55
        < 0.75
        < coverage("garch", 0.99, "block-bootstrap", 100)
    )


def test_block_bootstrap_against_arch(sp500):
    resamples = CircularBlockBootstrap(250, sp500.to_numpy(), seed=1)
    with collect_warnings():
        theirs = resamples.conf_int(
            lambda x: evt.fit_gpd(x, 1.3).var(0.99), 1000, method="percentile"
        )
    ours = evt.fit_gpd(sp500, 1.3).var_interval(0.99, method="block-bootstrap")
    assert ours == approx(theirs.ravel(), rel=0.03)
    assert ours != evt.fit_gpd(sp500, 1.3).var_interval(0.99, method="block-bootstrap", seed=1)


def test_failed_resamples_are_reported():
    with collect_warnings():
        fit = evt.fit_gpd(stats.norm.rvs(size=400, random_state=3), k=20)
    with pytest.warns(evt.ReliabilityWarning, match="of 399 resamples could not be fitted"):
        fit.var_interval(0.99, method="block-bootstrap")


@pytest.mark.parametrize(
    ("law", "share", "method", "doubt"),
    [
        ("garch", 0.001, "profile", "clusters"),
        ("pareto", 1e-5, "delta", "high side"),
        ("pareto", 0.02, "profile", "profile-rate"),
        ("pareto", 1e-4, "profile", None),
        ("garch", 0.001, "robust", None),
    ],
)
def test_known_weaknesses_are_warned_of(law, share, method, doubt):
    fit = evt.fit_gpd(LAWS[law].draw(np.random.default_rng(0), 5000), k=250, tail="upper")
    with collect_warnings() as caught:
        fit.var_interval(1 - share, method=method)
    assert [doubt in str(warning) for warning in caught] == [True] * bool(doubt)
