import numpy as np
import pytest
from pytest import approx
from scipy import stats
from threshold_study import LAWS, far_var_study, spliced, study

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.thresholds.rules import RULES

each_rule = pytest.mark.parametrize("method", RULES)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.slow
def test_error_in_the_shape_is_near_that_of_the_best_fixed_k(law):
    # No rule can know the best k, so twice its error is allowed; the paper's rule is held to
    # three times, as it cannot go much below n / 20.
    # The default rule aims at the VaR and not the shape, and is tested on that below.
    for row in study(law, samples=50).query("rule != 'five-percent'").itertuples():
        assert row.error < (3 if row.rule == "turning-point" else 2) * row.best_error, row


@each_rule
def test_repeatable_unit_free_and_consistent_with_its_curve(sp500, method):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    with collect_warnings():
        choice, scaled = (evt.select_threshold(x, method, seed=0) for x in (sp500, sp500 / 100))
    assert (scaled.k, 100 * scaled.threshold) == (choice.k, approx(choice.threshold))
    assert (-sp500 > choice.threshold).sum() == choice.k
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002
    if method in ("amse", "hall", "double-bootstrap"):
        assert choice.curve.iloc[:, 0].idxmin() == approx(choice.k, abs=0.5)


@pytest.mark.parametrize("law", ["Student-t(4)", "Fréchet(2)", "GPD from 2.5%"])
@pytest.mark.slow
def test_the_default_rule_is_as_good_as_the_plain_k(law):
    found = far_var_study(law, 8000, 100)
    (error, covered), (plain_error, plain_covered) = found["five-percent"], found["plain"]
    assert error < 1.03 * plain_error and covered >= max(plain_covered - 0.02, 0.88)


def test_a_choice_at_the_first_candidate_is_flagged():
    sizes = stats.pareto.rvs(3, size=4000, random_state=0)
    with pytest.warns(evt.ReliabilityWarning, match="first threshold tried"):
        assert [evt.select_threshold(sizes, *x).k for x in ([], ["forward-stop"])] == [200, 2000]
    assert evt.select_threshold(spliced(0.3, 0.025)(8000, 0)).reliable


def test_forward_stop_finds_a_splice_under_a_light_tail():
    samples = [spliced(-0.1)(5000, seed) for seed in range(9)]
    assert 250 < np.median([evt.select_threshold(x, "forward-stop").k for x in samples]) < 750
    with pytest.warns(evt.ReliabilityWarning, match="looks light"):
        assert not evt.select_threshold(samples[0], "hall").reliable


def test_turning_point_finds_a_kink():
    hill = np.full(400, 0.3)
    hill[249:260] += 0.002
    ks = np.arange(1, 401)
    logs = -np.cumsum(np.append(0, np.diff(hill * ks, prepend=0) / ks))
    data = np.concatenate([np.exp(logs), np.linspace(0, np.exp(logs[-1]), 3600)])
    np.random.default_rng(0).shuffle(data)
    assert evt.select_threshold(data, "turning-point").k == 260


@each_rule
def test_few_data(method):
    with pytest.warns(evt.ReliabilityWarning, match="too few"):
        evt.select_threshold(stats.t.rvs(3, size=150, random_state=0), method)
    with pytest.raises(evt.FitError, match="different values"):
        evt.select_threshold(stats.t.rvs(3, size=5000, random_state=0).round(), method)


def test_edge_and_seed_doubts():
    with pytest.warns(evt.ReliabilityWarning, match="edge"):
        evt.select_threshold(stats.pareto.ppf(np.arange(1, 3000) / 3000, 3), "amse")
    with pytest.warns(evt.ReliabilityWarning, match="seeds disagree"):
        evt.select_threshold(evt.load_returns("sp500"), "double-bootstrap")
