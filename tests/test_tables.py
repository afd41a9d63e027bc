"""One entry in a table is all that a new model, rule or interval method needs."""

import pandas as pd
import pytest
from gallery import control, returns
from pytest import approx

import evtwidgets as evt
from evtwidgets.charts.plots.backtest import model_colors
from evtwidgets.charts.plots.rules import rule_color
from evtwidgets.core.backtesting import forecasters
from evtwidgets.core.backtesting.models import METHODS, Method
from evtwidgets.core.thresholds.proposal import Proposal
from evtwidgets.core.thresholds.rules import RULES, ThresholdRule
from evtwidgets.core.uncertainty.methods import INTERVALS, IntervalMethod


def test_a_model(monkeypatch):
    monkeypatch.setitem(METHODS, "far", Method(forecasters.gpd, tail_share=0.05))
    viewer = evt.BacktestViewer(returns(), models=["gpd"])
    control(viewer, "models").children[-1].value = True
    same = evt.backtest(returns(), [evt.BacktestModel("gpd", k=50)])
    assert viewer.result.var("far").tolist() == same.var("gpd").tolist()
    assert "violations of far" in str(evt.ClusterTest(returns(), source="violations", model="far"))
    assert len(set(model_colors(["far", "gpd", "garch-evt"]).values())) == 3


def test_a_rule(monkeypatch):
    curve = pd.DataFrame({"error": [2.0, 1, 2]}, [50, 77, 100])
    rule = ThresholdRule("Seventy-seven", lambda *_: Proposal(77, curve), "Error")
    monkeypatch.setitem(RULES, "fixed", rule)
    explorer = evt.ThresholdExplorer(returns(), rule="fixed")
    assert explorer.k == 77 and "Behind the choice: Seventy-seven" in set(explorer.to_frame().chart)
    assert len({rule_color(name) for name in RULES}) == len(RULES)


def test_an_interval_method(monkeypatch):
    def halved_and_doubled(estimate, quantity, confidence, seed):
        value = quantity(*estimate.parameters)[..., 0]
        return value / 2, 2 * value

    monkeypatch.setitem(INTERVALS, "rough", IntervalMethod(halved_and_doubled))
    viewer = evt.TailFitViewer(returns())
    control(viewer, "interval").label = "Rough"
    with pytest.warns(evt.ReliabilityWarning, match="clusters"):
        high = viewer.fit.var_interval(0.999, method="rough").high
    assert high == approx(2 * viewer.fit.var(0.999)) and f"to {high:.1f}" in str(viewer)
