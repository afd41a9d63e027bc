"""What a learner is told about a right answer, a slip and an error."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.course import check, yours
from evtwidgets.course.exercise import Exercise, FunctionExercise
from evtwidgets.course.exercises import EXERCISES


def of_kind(kind):
    return [name for name, task in EXERCISES.items() if isinstance(task, kind)]


@pytest.mark.parametrize("name", of_kind(Exercise))
def test_each_usual_mistake_gets_its_own_hint(name):
    for hint, mistake in EXERCISES[name].mistakes.items():
        with collect_warnings():
            verdicts = [check(name, value) for value in np.atleast_1d(mistake())]
        assert all(not verdict and hint in verdict.message for verdict in verdicts)
    assert "No answer yet" in check(name, ...).message
    assert "one number" in check(name, [1, 2]).message
    assert "finite" in check(name, np.nan).message


@pytest.mark.parametrize("name", of_kind(FunctionExercise))
def test_each_slip_gets_its_own_hint_and_each_convention_passes(name):
    task = EXERCISES[name]
    assert all(check(name, solution) for solution in task.solutions)
    for hint, slip in task.slips.items():
        verdict = check(name, slip)
        assert not verdict and hint in verdict.message
    assert "No answer yet" in check(name, lambda *given: ...).message
    first = task.solutions[0](*task.cases()[0])
    assert not check(name, lambda *given: first)


def test_a_mistake_is_named_only_if_it_gives_the_learners_digits():
    returns = evt.load_returns("sp500")
    history = 20e6 * -np.expm1(-evt.fit_historical(returns).var(0.999) / 100)
    wrong_sign = 20e6 * np.expm1(evt.fit_gpd(returns, 2).var(0.999) / 100)
    assert wrong_sign == approx(history, rel=0.01)
    assert "exponent" in check("reserve", wrong_sign).message
    assert "historical" in check("reserve", round(history, -2)).message
    assert "That is" not in check("reserve", history * 1.003).message


def test_the_solutions_agree_with_scipy_and_the_package():
    returns = evt.load_returns("sp500")
    assert check("gpd-likelihood", lambda xi, s, y: stats.genpareto.logpdf(y, xi, scale=s).sum())
    assert check("gpd-var", lambda q, u, p, xi, s: stats.genpareto.isf((1 - q) / p, xi, u, s))
    assert check("return-level", lambda n, mu, s, xi: stats.genextreme.isf(1 / n, -xi, mu, s))

    def likelihood_ratio(x, days, p):
        return 2 * (stats.binom.logpmf(x, days, x / days) - stats.binom.logpmf(x, days, p))

    assert check("kupiec", likelihood_ratio)
    hill = EXERCISES["hill"].solutions[0](-returns.to_numpy(), 300)
    assert hill == approx(evt.fit_hill(returns, k=300).shape)
    test = evt.cluster_test(returns)
    found = EXERCISES["gap-test"].solutions[0](test.extremes, test.bins["shortest"].to_numpy())
    assert found == approx(test.statistic)


def misspelt(losses, threshold):
    return (losses[losses > threshold] - threshold).meen()


def sorts_in_place(losses, level):
    losses.sort()
    return np.quantile(losses, level)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("mean-excess", misspelt, ["losses = [1, 3, 6]", ".meen()", "AttributeError"]),
        ("mean-excess", lambda losses: 1, ["should take (losses, threshold)"]),
        ("mean-excess", lambda losses, threshold: print(2.5), ["returns nothing"]),
        ("mean-excess", lambda losses, threshold: "high", ["returns a str"]),
        ("mean-excess", lambda losses, threshold: losses - ..., ["No answer yet"]),
        ("mean-excess", lambda losses, threshold: 7, ["gives 7", "should give 2.5"]),
        ("mean-excess", lambda losses, threshold: losses ^ 2, ["written **"]),
        ("historical-var", lambda losses, q: losses[len(losses) * q], ["whole number"]),
        ("mean-excess", 2.5, ["the function itself"]),
        ("historical-var", sorts_in_place, ["changes the `losses`"]),
        ("historical-var", lambda losses, q: -np.quantile(losses, q), ["sign"]),
    ],
)
def test_trouble_is_explained_and_not_raised(name, answer, words, capsys):
    verdict = check(name, answer)
    assert not verdict and all(word in verdict.message for word in words), verdict
    assert capsys.readouterr() == ("", "")


def test_a_threshold_is_judged_by_its_evidence_and_the_verdict_does_not_flicker():
    thresholds = np.arange(1, 9, 0.1)
    verdicts = [check("oil-threshold", u).correct for u in thresholds]
    assert np.count_nonzero(np.diff(verdicts)) == 2 and verdicts[20]
    reasons = {-1: "no tail", 2.5: "rejected at 2.9", 2: "rejected", 9: "noise", 95: "percentile"}
    for threshold, reason in reasons.items():
        verdict = check("oil-threshold", threshold)
        assert not verdict and reason in verdict.message


METHODS = ["linear", "inverted_cdf", "higher", "lower", "nearest", "hazen", "weibull", "midpoint"]


@pytest.mark.parametrize("method", METHODS)
def test_every_convention_of_a_quantile_is_right_and_no_convention_hides_a_slip(method):
    losses = -evt.load_returns("sp500").to_numpy()
    var = np.quantile(losses, 0.999, method=method)
    assert check("historical-var", lambda x, q: np.quantile(x, q, method=method))
    assert check("historical-reserve", 20e6 * -np.expm1(-var / 100))
    assert not check("historical-reserve", 20e6 * var / 100)


def test_the_lessons_own_quantile_has_its_slip_named():
    var = np.sort(-evt.load_returns("sp500").to_numpy())[-18]
    assert "Convert it first" in check("historical-reserve", 20e6 * var / 100).message


def test_a_rounded_answer_is_right():
    assert check("false-alarm", 11) and check("false-alarm", 10.8) and not check("false-alarm", 10)


def test_the_textbooks_product_of_chances_is_told_of_its_underflow():
    def kupiec(x, days, p):
        seen = x / days
        return -2 * np.log(p**x * (1 - p) ** (days - x) / (seen**x * (1 - seen) ** (days - x)))

    def loglik(shape, scale, excesses):
        return np.log(np.prod(stats.genpareto.pdf(excesses, shape, scale=scale)))

    assert "rounds it to zero" in check("kupiec", kupiec).message
    assert "rounds it to zero" in check("gpd-likelihood", loglik).message


def test_later_cells_get_the_learners_function_only_if_it_is_right(capsys):
    calls = []

    def mean_excess(losses, threshold):
        calls.append(threshold)
        return np.mean([x - threshold for x in losses if x > threshold])

    assert yours("mean-excess", mean_excess)(np.array([1.0, 9]), 4) == 5 and calls[-1] == 4
    assert "uses your mean_excess" in capsys.readouterr().out
    for function in (lambda losses, threshold: ..., lambda losses, threshold: 1 / 0, None):
        assert yours("mean-excess", function)(np.array([1.0, 9]), 4) == 5
        assert "stands in" in capsys.readouterr().out
    with pytest.raises(evt.EvtError, match="mean-excess"):
        yours("mean-exces", mean_excess)
