"""What a program sees when it observes the widgets, and that slow work holds nobody up."""

import threading
from dataclasses import dataclass

import pytest
import traitlets
from gallery import control, returns
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.backtesting.result import Run
from evtwidgets.widgets import workbench
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.state.settings import Number
from evtwidgets.widgets.state.store import Choices, Store


def held_back(monkeypatch, owner, name):
    """Make a function wait at a gate. Return the gate, and an event for its arrival there."""
    gate, has_arrived, work = threading.Event(), threading.Event(), getattr(owner, name)

    def held(*arguments, **options):
        has_arrived.set()
        assert gate.wait(60)
        return work(*arguments, **options)

    monkeypatch.setattr(owner, name, held)
    return gate, has_arrived


def test_an_observer_reads_the_new_result_of_slow_work():
    viewer, seen = evt.RiskViewer(returns(), panels=["figures"]), []
    viewer.analysis.observe(lambda _: seen.append(viewer.risk.var(0.99)), "data")
    viewer.observe(lambda _: seen.append(viewer.risk.var(0.99)), "horizon")
    viewer.data = 5 * returns()
    viewer.model = "fhs"
    viewer.horizon = 10
    later = evt.forecast_risk(5 * returns(), model="fhs", horizon=10)
    assert seen == approx([evt.forecast_risk(5 * returns()).var(0.99), later.var(0.99)])


def test_an_observer_that_raises_stops_no_other_and_no_redraw():
    explorer, seen = evt.ThresholdExplorer(returns(), show_rules=False), []
    viewer = evt.TailFitViewer(explorer.analysis, panels=["qq"])
    explorer.observe(lambda _: 1 / 0, "k")
    viewer.observe(lambda change: seen.append(change.new), "k")
    with pytest.raises(ZeroDivisionError):
        explorer.k = 77
    assert seen == [77] and explorer._page.status.value.count("77 losses") == 1


def test_a_link_both_ways_keeps_the_form_that_was_chosen():
    one, other = (evt.TailFitViewer(returns(), panels=["qq"]) for _ in range(2))
    traitlets.link((one, "k"), (other, "k"))
    one.threshold = 2
    assert one.threshold == 2 and other.k == one.k == (returns() < -2).sum()


def test_held_notifications_redraw_once():
    viewer, sentences = evt.ReturnLevelPlot(returns()), []
    viewer._page.status.observe(lambda change: sentences.append(change.new), "value")
    with viewer.hold_trait_notifications():
        viewer.k, viewer.years = 90, 7
    assert len(sentences) == 1 and str(viewer) == str(evt.ReturnLevelPlot(returns(), k=90, years=7))


def test_a_new_level_of_a_backtest_shows_progress_and_blocks_no_other_widget(monkeypatch):
    viewer = evt.BacktestViewer(returns(), models=["riskmetrics"], horizon=10)
    explorer = evt.ThresholdExplorer(viewer.analysis, show_rules=False)
    str(viewer)
    gate, has_arrived = held_back(monkeypatch, Run, "prepare")
    control(viewer, "level").value = 0.975
    assert has_arrived.wait(60) and "evt-hidden" not in viewer._page.progress._dom_classes
    explorer.k = 77
    assert "77 losses" in explorer._page.status.value and "Scoring" in repr(viewer)
    gate.set()
    assert "97.5% VaR" in str(viewer) and "evt-hidden" in viewer._page.progress._dom_classes


def test_an_observer_may_read_the_workbench_while_a_report_is_written(monkeypatch):
    bench, seen = evt.Workbench(returns(), section="fit"), []
    gate, has_arrived = held_back(monkeypatch, workbench, "report_html")
    bench.analysis.observe(lambda _: seen.append(str(bench["fit"])), "k")
    bench.analysis.observe(lambda _: seen.append(str(bench)), "k")
    bench._ask_for_report()
    assert has_arrived.wait(60)
    bench.analysis.k = 200
    gate.set()
    assert seen == [str(bench["fit"]), str(bench)] and "download=" not in str(bench.children)


@dataclass(frozen=True, eq=False, kw_only=True)
class Book(Choices):
    long: float = 1.0
    short: float = 0.0

    def shown(self):
        return self, {"long": self.long, "short": self.short}


class Net(EvtWidget):
    long: Number = Number(0.0, shared=True)
    short: Number = Number(0.0, shared=True)

    def _initialize(self, store):
        self._open(store, {})

    def _describe(self):
        return View(f"{self.long - self.short:g}")


def test_other_kinds_of_choices_need_no_second_mechanism():
    store, seen = Store(Book()), []
    one, other = Net(store), Net(store)
    other.observe(lambda _: seen.append((str(one), str(other))), "short")
    one.short = 3
    assert seen == [("Net: -2", "Net: -2")] and store.current.short == 3
