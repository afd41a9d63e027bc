"""The year, the unit and the doubts that a widget shows are those of the core."""

import numpy as np
import pytest
from gallery import WIDGETS, build, control, returns

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings

MONTHS = evt.load_returns("sp500").resample("ME").sum()


def test_the_year_is_shown_and_can_be_set_and_unset():
    plot = evt.ReturnLevelPlot(MONTHS)
    assert "above 19.8% is" in str(plot) and "a year is 12 months" in str(plot)
    control(plot, "per_year").value = 24
    assert plot.fit.per_year == plot.analysis.per_year == 24 and "24 months" in str(plot)
    plot.data = returns()
    assert plot.per_year == 24
    plot.per_year = None
    assert control(plot, "per_year").value == 250 and "250 trading days" in str(plot)
    plot.data = MONTHS.to_numpy()
    assert "assumed to be 250" in str(plot)
    plot.per_year = 250
    assert "assumed" not in str(plot)


def test_undated_blocks_become_years_once_the_year_is_given():
    viewer = evt.BlockMaximaViewer(MONTHS.to_numpy(), block=12)
    assert "once in 40 blocks" in str(viewer)
    viewer.per_year = 12
    assert f"{evt.fit_gev(MONTHS).return_level(40):.1f} is expected once in 40 years" in str(viewer)


def test_storms_or_days(sp500):
    plot, names = evt.ReturnLevelPlot(sp500, threshold=2), {}
    assert "Every such day counts" in str(plot)
    control(plot, "decluster").index = 1
    level = evt.fit_gpd(sp500, 2, decluster=5).return_level(100)
    assert f"A storm with a loss above {level:.1f}%" in str(plot) and "5 calm days" in str(plot)
    exec(plot.code(), names)
    assert names["level"] == plot.fit.return_level(100) == level


def test_a_large_loss_says_that_it_is_a_log_return():
    assert "−22.9% is a fall of 20.5% in price" in str(evt.SeriesOverview(evt.load_prices("sp500")))
    assert "As a log return" in str(evt.TailFitViewer(returns()))
    assert "As a log return" not in str(evt.TailFitViewer(returns(), level=0.95))
    assert "log return" not in str(evt.TailFitViewer(evt.load_returns("sp500", kind="simple")))
    assert "%" not in str(evt.TailFitViewer(5 * returns())).split(" is expected")[0]


def test_an_attribute_that_is_no_setting_is_named():
    explorer = evt.ThresholdExplorer(returns(), show_rules=False)
    for owner in (explorer, explorer.analysis):
        with pytest.warns(evt.EvtWarning, match="no setting 'treshold'.*mean 'threshold'"):
            owner.treshold = 2
    with pytest.warns(evt.EvtWarning, match="widget's analysis"):
        evt.BlockMaximaViewer(explorer.analysis).k = 50


@pytest.mark.parametrize("name", WIDGETS)
@pytest.mark.parametrize("length", [240, 1500])
def test_a_warning_of_a_widget_is_given_by_its_code_too(name, length):
    data = returns()[-length:].mask(lambda x: x.index.day == 13).to_numpy()
    widget = build(name, data)
    widget = widget["fit"] if name == "Workbench" else widget
    for setting, value in {"interval": "delta", "block": 20, "window": 200, "years": 99}.items():
        if widget.has_trait(setting):
            setattr(widget, setting, value)
    if name == "ClusterTest":
        widget.level = 0.95
    shown = [line.removeprefix("  Warning: ") for line in str(widget).split("\n")[1:]]
    with collect_warnings() as said:
        exec(widget.code("values"), {"values": data})
    assert shown or name == "DataPicker"
    assert set(shown) <= set(map(str, said))


def test_one_misprint_leaves_prices_prices():
    quotes = evt.load_prices("nasdaq").rename("ABC.L")
    quotes.iloc[700] *= 100
    assert len(evt.DataPicker(quotes).data) == len(quotes) - 1
    assert np.isclose(evt.SeriesOverview(quotes).returns.max(), 460, rtol=0.02)
