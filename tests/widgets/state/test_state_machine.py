"""Random changes, reads, observers and closes on linked widgets, against fresh core calls."""

from contextlib import suppress

import numpy as np
import pytest
from gallery import returns
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings

DATA = [returns().iloc[:1200], 5 * returns().iloc[-1100:]]
KINDS = {
    "ThresholdExplorer": {"show_rules": False, "panels": ["shape"]},
    "TailFitViewer": {"panels": ["qq"]},
    "ReturnLevelPlot": {},
    "RiskViewer": {"panels": ["figures"], "model": "normal"},
    "FilterViewer": {"panels": ["volatility"]},
}
CHANGES = st.one_of(
    st.tuples(st.just("k"), st.integers(30, 200)),
    st.tuples(st.just("percentile"), st.sampled_from([85, 90, 96.5])),
    st.tuples(st.just("threshold"), st.sampled_from([0.8, 1.1, 1.4])),
    st.tuples(st.just("tail"), st.sampled_from(["lower", "upper"])),
    st.tuples(st.just("data"), st.integers(0, 1)),
    st.tuples(st.just("filtered"), st.booleans()),
)
PLACES = st.integers(0, 20)


class Planned(Exception):
    pass


class LinkedWidgets(RuleBasedStateMachine):
    @initialize(names=st.lists(st.sampled_from(list(KINDS)), min_size=2, max_size=4, unique=True))
    def start(self, names):
        self.analysis, self.widgets, self.faults = evt.TailAnalysis(DATA[0]), [], []
        self.data, self.tail = DATA[0], "lower"
        for name in names:
            self.open(name)

    def member(self, place, trait):
        able = [one for one in (self.analysis, *self.widgets) if hasattr(type(one), trait)]
        return able[place % len(able)] if able else None

    def assign(self, place, name, value):
        if name == "data":
            self.data = value = DATA[value]
        elif name == "tail":
            self.tail = value
        if member := self.member(place, name):
            setattr(member, name, value)

    def compare(self):
        analysis = self.analysis
        with collect_warnings():
            assert analysis.data.equals(self.data) and analysis.tail == self.tail
            garch = analysis.garch and evt.fit_garch(self.data)
            series = garch.standardized if garch else self.data
            fresh = evt.fit_gpd(series, analysis.threshold, tail=self.tail)
            assert fresh.n_exceedances == analysis.k
            for widget in self.widgets:
                if isinstance(widget, evt.RiskViewer):
                    risk = evt.forecast_risk(self.data, model="normal", tail=self.tail)
                    assert widget.risk.var(0.99) == approx(risk.var(0.99))
                elif isinstance(widget, evt.FilterViewer):
                    assert widget.filtered == bool(garch)
                    assert np.allclose(widget.fit.params, evt.fit_garch(self.data).params)
                else:
                    assert (widget.k, widget.tail) == (analysis.k, self.tail)
                    assert widget.fit.shape == approx(fresh.shape, abs=1e-6)
                    twin = type(widget)(garch or self.data, **KINDS[type(widget).__name__])
                    twin.tail, twin.threshold = self.tail, analysis.threshold
                    assert str(widget) == str(twin)
                    assert widget._page.status.value == twin._page.status.value
                    twin.close()

    @rule(name=st.sampled_from(list(KINDS)))
    def open(self, name):
        if not any(type(widget).__name__ == name for widget in self.widgets):
            self.widgets.append(getattr(evt, name)(self.analysis, **KINDS[name]))

    @rule(place=PLACES, change=CHANGES)
    def change(self, place, change):
        with suppress(Planned):
            self.assign(place, *change)

    @rule(
        place=PLACES,
        change=CHANGES,
        watcher=PLACES,
        reaction=st.sampled_from(["read", "raise", "set", "close"]),
        other=CHANGES,
    )
    def change_while_observed(self, place, change, watcher, reaction, other):
        def observer(_):
            watched.unobserve(observer, change[0])
            if reaction == "raise":
                raise Planned
            try:
                if reaction == "set":
                    self.assign(watcher, *other)
                elif reaction == "close" and self.widgets:
                    self.close(watcher)
                self.compare()
            except Exception as fault:  # it may be on a worker thread
                self.faults.append(fault)

        watched = self.member(watcher, change[0])
        if watched is not None and watched.has_trait(change[0]):
            watched.observe(observer, change[0])
            self.change(place, change)
            self.read()
            with suppress(ValueError):
                watched.unobserve(observer, change[0])

    @rule()
    def read(self):
        with suppress(Planned):
            self.analysis.k  # noqa: B018  (it waits for a filter)
        self.compare()

    @precondition(lambda self: self.widgets)
    @rule(place=PLACES)
    def close(self, place):
        self.widgets.pop(place % len(self.widgets)).close()

    @invariant()
    def no_observer_saw_a_fault(self):
        for fault in self.faults:
            raise fault

    def teardown(self):
        for widget in getattr(self, "widgets", []):
            widget.close()


@pytest.mark.parametrize("runs", [3, pytest.param(12, marks=pytest.mark.exhaustive)])
def test_linked_widgets_agree_with_the_core(runs):
    limits = settings(max_examples=runs, stateful_step_count=12)
    run_state_machine_as_test(LinkedWidgets, settings=limits)
