import pytest
from gallery import control, html_of, returns

import evtwidgets as evt
from evtwidgets.core.backtesting import models
from evtwidgets.core.errors import collect_warnings


@pytest.fixture
def runs(monkeypatch):
    names, run = [], models.run
    monkeypatch.setattr(
        models, "run", lambda job, report: names.append(job.model.name) or run(job, report)
    )
    return names


def test_only_new_models_and_windows_are_fitted(runs):
    viewer = evt.BacktestViewer(returns(), models=["garch-normal"])
    seen = {str(viewer)}
    for trait, value in {"tail": "upper", "level": 0.9975, "start": "2008"}.items():
        setattr(viewer, trait, value)
        seen.add(str(viewer))
    assert len(seen) == 4 and runs == ["garch-normal"]
    control(viewer, "models").children[0].value = True
    assert viewer.result.models == ["normal", "garch-normal"] and runs[1:] == ["normal"]
    viewer.window = 500
    assert len(viewer.result.returns) == len(returns()) - 500 and len(runs) == 4


def test_a_result_is_shown_as_it_is_and_its_code_gives_it_again(runs):
    hill = evt.BacktestModel("hill", window=1500, k=40, name="<b>EVT</b>")
    result = evt.backtest(returns(), ["normal", hill], window=500, start="2007")
    viewer, names = evt.BacktestViewer(result), {}
    assert viewer.result is result and len(runs) == 2 and "<b>" not in html_of(viewer)
    with collect_warnings():
        exec(viewer.code(), names)
    assert names["result"].summary().equals(result.summary())
    whole = repr(viewer)
    control(viewer, "zoom").label = "Crisis of 2008"
    assert repr(viewer) == whole
    viewer._score_view()
    count = result.violations("normal")["2008-06":"2009-06"].sum()
    assert f"normal {count} (too many)" in repr(viewer)


def test_own_var_series():
    data = returns()
    viewer = evt.BacktestViewer(evt.backtest_var(data, 0 * data + 3, 0.975))
    assert f"own VaR {(data < -3).sum()} " in repr(viewer)
    viewer.window = 500
    assert "cannot be refitted" in repr(viewer)


@pytest.mark.parametrize("source", ["returns", "residuals", "violations"])
def test_cluster_widget_matches_its_code(source):
    widget, names = evt.ClusterTest(returns(), source=source, level=0.95, start="2005"), {}
    exec(widget.code(), names)
    assert names["test"].pvalue == widget.result.pvalue
    frame = widget.to_frame()
    real, mixed = (frame.loc[frame["series"] == name, "x"] for name in ("As they came", "Shuffled"))
    assert len(real) == len(mixed) == widget.result.n_extremes and set(real) != set(mixed)


def test_the_light_of_a_short_period_looks_back_250_days():
    result = evt.backtest(returns(), ["normal"])
    assert result.violations("normal")[:"2009-06"].tail(250).sum() >= 10
    with pytest.warns(evt.ReliabilityWarning, match="under 10 violations"):
        short = result.summary(level=0.99, tail="lower", start="2009-05", end="2009-06")
    assert short["zone"].item() == "red"
