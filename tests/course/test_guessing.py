"""A guess comes first, and the result only after it."""

import pytest
from gallery import html_of
from ipywidgets.widgets.widget import _instances

import evtwidgets as evt
from evtwidgets.course import guess
from evtwidgets.course.exercises import QUESTIONS


def inputs(widget):
    return widget.children[2].children


def outcome(widget):
    return widget.children[-1].value


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_result_is_nowhere_until_the_learner_commits(name):
    before, question = set(_instances), QUESTIONS[name]
    widget = guess(name)
    assert question.meaning not in html_of(widget) + str(widget._repr_mimebundle_())
    assert question.text in repr(widget) and outcome(widget) == ""
    if question.choices:
        inputs(widget)[0].click()
    else:
        inputs(widget)[0].value = "1"
    assert "evt-result" in outcome(widget) and "You " in outcome(widget)
    assert all(part.disabled for part in inputs(widget))
    widget.close()
    assert set(_instances) == before


@pytest.mark.parametrize("typed", ["50", "50 %", " 50% ", "1,000", ".5", "-3", "1e3"])
def test_the_guess_stands_beside_the_result(typed):
    widget = guess("forty-years")
    inputs(widget)[0].value = typed
    assert f"You guessed {typed.strip(' %')}%. The answer is 63.7%." in outcome(widget)


@pytest.mark.parametrize("typed", ["", "lots", "<b>5", "2,5", "nan", "."])
def test_what_is_no_number_reveals_nothing(typed):
    widget = guess("forty-years")
    inputs(widget)[0].value = typed
    inputs(widget)[-1].click()
    assert "Type one number" in outcome(widget) and not inputs(widget)[0].disabled


def test_a_choice_is_told_right_from_wrong():
    wrong, right = guess("more-data"), guess("more-data")
    inputs(wrong)[0].click()
    inputs(right)[1].click()
    assert "The answer is “Less likely”" in outcome(wrong) and "That is right" in outcome(right)
    with pytest.raises(evt.EvtError, match="more-data"):
        guess("more-date")
