"""What every widget promises."""

import gc
import re
import threading
import weakref
from html import escape

import ipywidgets as ipw
import numpy as np
import pytest
from gallery import OF_SEVERAL, WIDGETS, build, data_for, html_of, returns
from ipywidgets.widgets.widget import _instances

import evtwidgets as evt
from evtwidgets.charts.static import png
from evtwidgets.core.errors import collect_warnings
from evtwidgets.widgets.notebook import presence

pytestmark = pytest.mark.parametrize("name", [*WIDGETS, *OF_SEVERAL])
SCRIPT = "<script>alert('$x$')</script>\n=1+1"


def test_hands_its_work_back(name):
    widget = build(name)
    frame = widget.to_frame()
    assert list(frame.columns) == ["chart", "series", "x", "y", "low", "high"]
    assert len(frame) > (4 if name == "PortfolioViewer" else 20)
    figure = widget.figure()
    assert [axes.get_title("left") for axes in figure.axes] == list(frame["chart"].unique())
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figure.axes)
    names = {"mine": widget.data}
    with collect_warnings():
        exec(widget.code("mine" if name in OF_SEVERAL else None), names)
    if name == "PortfolioViewer":
        assert names["risk"].es() == widget.risk.es()
    elif name == "JointTailViewer":
        assert names["pair"].chi == widget.dependence.chi
    else:
        assert len(names["data"]) > 2000
    assert widget._repr_mimebundle_()["text/plain"] == repr(widget)
    assert any(character.isdigit() for character in repr(widget))


def test_the_page_offers_the_same_three(name):
    widget = build(name)
    widget.to_frame()
    widget = widget["fit"] if name == "Workbench" else widget
    offers = widget._page.export.buttons.children
    for button, expected in zip(
        offers, ["text/csv", "image/png", "import evtwidgets"], strict=False
    ):
        button.click()
        assert expected in widget._page.export.output.value


def test_close_frees_what_it_made_and_nothing_else(name):
    analysis, layout = evt.TailAnalysis(returns()), ipw.Layout(width="700px")
    other = evt.ThresholdExplorer(analysis, show_rules=False)
    other.to_frame()
    before = set(_instances)
    widget = build(name, None if name in OF_SEVERAL else analysis, layout=layout)
    widget.to_frame()
    widget.close()
    analysis.k = 77
    assert set(_instances) == before
    assert other.fit.n_exceedances == 77


def test_what_nothing_refers_to_is_freed(name):
    before, widget = set(_instances), build(name)
    widget.to_frame()
    left = weakref.ref(widget)
    del widget
    for thread in threading.enumerate():
        if thread.name == "evtwidgets":
            thread.join()
    gc.collect(), gc.collect()  # the workbench goes first, and then its sections
    assert left() is None and set(_instances) <= before


def test_off_the_page_it_answers_and_it_wakes_when_shown_again(name):
    widget, other = build(name), evt.load_returns("nasdaq", "2000", "2009")
    widget._view_count = 1
    widget._view_count = 0
    presence._free_what_is_gone()
    assert widget.children == ()
    widget.data = data_for(name, other)
    assert str(widget) == str(build(name, other)) and widget.children == ()
    widget._view_count = 1
    if name != "Workbench":
        assert escape(widget._final().headline) in html_of(widget)


def test_a_failure_is_shown_and_recovered(name):
    data, cause = np.ones(2000), "Every value is 1: a constant"
    if name == "PortfolioViewer":
        data, cause = returns()[:50], "A forecast needs 100 returns"
    widget = build(name, data)
    with pytest.raises(evt.EvtError, match=cause):
        widget.to_frame()
    assert re.search(f"evt-failure' role='alert'>✖ (x: )?{cause}", html_of(widget))
    widget.data = data_for(name, returns())
    widget.to_frame()
    assert str(widget) == str(build(name))


def test_names_stay_text(name):
    data = returns().rename(SCRIPT)
    label = {"PortfolioViewer": {"currency": SCRIPT}, "JointTailViewer": {}}
    widget = build(name, data, **label.get(name, {"unit": SCRIPT}))
    png(widget.figure())
    assert "<script" not in html_of(widget)
    compile(widget.code(), "code", "exec")
    assert data.name == SCRIPT and data.equals(returns())


def test_an_unknown_setting_is_refused(name):
    with pytest.raises(TypeError, match="no setting 'treshold'"):
        build(name, treshold=2)
