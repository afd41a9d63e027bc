"""A result opens its viewer, a viewer draws on the user's axes, and a result shows as a table."""

import re

import pytest
from gallery import returns
from matplotlib.figure import Figure
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings


@pytest.mark.parametrize("options", [{}, {"k": 77, "tail": "upper"}, {"threshold": 2.5}])
def test_a_fit_opens_its_viewer(options):
    fit = evt.fit_gpd(returns(), per_year=260, **options)
    for opened in (evt.TailFitViewer(fit), evt.ReturnLevelPlot(fit), evt.TailAnalysis(fit)):
        assert repr(opened.fit) == repr(fit)
        assert opened.fit.return_level(5) == fit.return_level(5)
    assert "%" in str(evt.TailFitViewer(fit)).split("is expected")[0]
    assert evt.TailFitViewer(fit, k=200).fit.n_exceedances == 200


def test_a_fit_of_storms_opens_only_where_storms_are_counted():
    fit = evt.fit_gpd(returns(), k=200, decluster=5)
    assert repr(evt.ReturnLevelPlot(fit).fit) == repr(fit)
    with pytest.raises(evt.EvtError, match="ReturnLevelPlot"):
        evt.TailFitViewer(fit)


def test_a_result_that_the_viewer_would_change_is_refused():
    with pytest.raises(evt.EvtError, match="method='pwm'"):
        evt.TailFitViewer(evt.fit_gpd(returns(), method="pwm"))
    with collect_warnings(), pytest.raises(evt.EvtError, match="family='gumbel'"):
        evt.BlockMaximaViewer(evt.fit_gev(returns(), family="gumbel"))


@pytest.mark.parametrize(
    "options", [{"block": "quarter", "tail": "upper"}, {"block": 60, "drop_partial": True}]
)
def test_a_gev_fit_opens_its_viewer(options):
    with collect_warnings():
        fit = evt.fit_gev(returns(), **options)
        opened = evt.BlockMaximaViewer(fit).fit
    assert repr(opened) == repr(fit) and opened.return_level(5) == fit.return_level(5)


def test_given_maxima_open_too():
    maxima = evt.block_maxima(returns(), "quarter").set_index("when")["maximum"]
    fit = evt.fit_gev(maxima, block=None)
    opened = evt.BlockMaximaViewer(fit).fit
    assert repr(opened) == repr(fit) and opened.return_level(5) == approx(fit.return_level(5))


@pytest.mark.parametrize(
    ("bare", "options"),
    [
        (False, {"horizon": 5, "position": -2e6, "as_of": "2008-10-10", "seed": 3, "paths": 5000}),
        (False, {"position": 1e6, "unit": "simple percent", "model": "historical"}),
        (True, {"position": 1e6, "unit": "percent", "as_of": 1500}),
        (True, {"tail": "upper", "model": "garch-t"}),
    ],
)
def test_a_forecast_opens_its_viewer(bare, options):
    risk = evt.forecast_risk(returns().to_numpy() if bare else returns(), **options)
    viewer = evt.RiskViewer(risk, panels=["figures"])
    assert (viewer.risk.var(), viewer.risk.es()) == (risk.var(), risk.es())
    assert len(viewer.data) == len(returns())


def test_one_panel_goes_on_the_users_axes():
    viewer, figure = evt.TailFitViewer(returns(), view="qq"), Figure()
    left, right = figure.subplots(1, 2)
    assert viewer.figure(ax=left) is viewer.figure(right, panel="density") is figure
    titles = list(viewer.to_frame()["chart"].unique())
    assert figure.axes == [left, right] and left.get_title("left") == titles[0]
    assert left.lines and right.get_title("left") not in titles
    with pytest.raises(evt.EvtError, match="holds no plot"):
        viewer.figure(ax=left, panel="risk")
    with pytest.raises(evt.EvtError, match=r"axes\[0\]"):
        viewer.figure(ax=[left, right])


def cells(result):
    return re.findall(r">([^<]+)</t[hd]>", result._repr_html_())


def test_results_show_as_rounded_tables_with_units():
    data = returns()
    fit, risk = evt.fit_gpd(data, 2.0), evt.forecast_risk(data)
    assert {"2.00%", f"{fit.scale:.3f}%", f"{fit.shape:.3f}"} <= set(cells(fit))
    assert f"{risk.var():.2f}%" in cells(risk)
    held = evt.forecast_risk(data, position=1e7)
    assert f"{round(held.var(), -3):,.0f}" in cells(held)
    tested = evt.backtest(data, ["normal"])
    rate = tested.summary(tail="lower", level=0.99)["rate"].iloc[0]
    assert f"{100 * rate:.2f}%" in cells(tested)
    others = [evt.fit_hill, evt.fit_garch, evt.fit_normal, evt.fit_historical, evt.summarize]
    others += [evt.select_threshold, evt.cluster_test, lambda x: evt.fit_gev(x, "quarter")]
    for make in others:
        with collect_warnings():
            result = make(data)
        assert len(cells(result)) > 4 and not re.search(r"\.\d{7}", result._repr_html_())
