"""What the user chose stays, and what was derived from it is never taken for a choice."""

import copy
import pickle

import pytest
import traitlets
from gallery import returns
from hypothesis import given
from hypothesis import strategies as st
from ipywidgets import IntText

import evtwidgets as evt

RETURNS = returns()
DETOURS = [RETURNS[-120:], RETURNS[:30], RETURNS / 100, RETURNS.abs(), 0 * RETURNS]


def shown(analysis):
    return analysis.tail, analysis.threshold, analysis.k, analysis.percentile


@given(
    st.sampled_from([{}, {"k": 30}, {"threshold": 2.5}, {"percentile": 91.3, "tail": "lower"}]),
    st.lists(st.sampled_from(range(len(DETOURS))), max_size=4),
)
def test_a_detour_through_other_data_leaves_no_trace(choice, detours):
    analysis = evt.TailAnalysis(RETURNS, **choice)
    before = shown(analysis)
    for detour in detours:
        analysis.data = DETOURS[detour]
    analysis.data = RETURNS
    assert shown(analysis) == before


def test_nor_does_the_other_tail_a_filter_a_period_or_a_link():
    picker = evt.DataPicker(RETURNS)
    explorer, box = evt.ThresholdExplorer(picker.analysis, threshold=2.5), IntText()
    traitlets.dlink((explorer, "k"), (box, "value"))
    traitlets.dlink((box, "value"), (explorer, "k"))
    explorer.threshold = 2.5
    explorer.tail = "upper"
    explorer.analysis.garch = evt.fit_garch(RETURNS)
    picker.start = "2009-07"
    assert box.value == explorer.fit.n_exceedances == 32
    picker.start, explorer.tail = None, "lower"
    assert explorer.fit.threshold == 2.5


def test_assigning_the_value_on_show_is_a_choice():
    explorer = evt.ThresholdExplorer(RETURNS[-200:], show_rules=False)
    explorer.k = explorer.k
    explorer.data = RETURNS
    assert explorer.percentile == pytest.approx(75, abs=0.05)


def test_an_observer_sees_the_new_fit_and_may_overrule():
    analysis, seen = evt.TailAnalysis(RETURNS), []
    analysis.observe(lambda _: seen.append((analysis.k, analysis.fit.n_exceedances)), "k")
    analysis.observe(lambda _: setattr(analysis, "k", min(analysis.k, 300)), "threshold")
    analysis.k = 200
    analysis.set_trait("k", 900)
    assert seen[0] == (200, 200) and seen[-1] == (300, 300)
    with analysis.hold_trait_notifications():
        analysis.data, analysis.k = RETURNS[:1000], 70
    assert (analysis.fit.n, analysis.fit.n_exceedances) == (1000, 70)


@pytest.mark.parametrize(
    "twin_of", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_has_the_choices_and_none_of_the_widgets(twin_of):
    analysis = evt.TailAnalysis(evt.fit_garch(RETURNS), threshold=1.5, tail="upper")
    viewer, twin = evt.TailFitViewer(analysis), twin_of(analysis)
    assert shown(twin) == shown(analysis) and twin.fit.shape == viewer.fit.shape
    twin.k = 200
    assert (twin.fit.n_exceedances, viewer.threshold) == (200, 1.5)
