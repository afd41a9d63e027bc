import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evtwidgets.charts.axis import Axis, axis_over
from evtwidgets.charts.description import Band, Chart, Line, Points, to_frame
from evtwidgets.charts.geometry import SPAN, path
from evtwidgets.charts.lettering import lettered
from evtwidgets.charts.live import LiveChart
from evtwidgets.charts.reading import read
from evtwidgets.charts.static import draw, png
from evtwidgets.charts.wording import number

NASTY = np.array([1, np.nan, np.inf, -np.inf, 0, -5, 3e9, 10])
LOG = Axis("y", 1, 100, "log")


def test_values_that_break_bqplot_never_reach_it():
    days = np.array(["NaT", *(f"1914-01-0{d}" for d in range(1, 8))], dtype="datetime64[D]")
    marks = [
        Line("line", days, NASTY),
        Points("points", days, NASTY, [f"note {i}" for i in range(8)]),
        Band("band", days, NASTY, NASTY + 1),
    ]
    chart = Chart("$ a $\\bad{", axis_over("x", days, kind="date"), LOG, marks)
    live = LiveChart(None)
    live.show(chart)
    for line in live._paths:
        assert np.isfinite(line.x).all() and not np.isinf(line.y).any()
        assert np.isfinite(line.y[..., -1]).all()
    assert read(chart, float(chart.x.position(days[7])), 0.5, 800, 200).heading == "note 7"
    for x in np.linspace(0, 1, 30):
        read(chart, x, 0.2, 800, 200)
    assert png(draw([chart])).startswith(b"\x89PNG")


def test_the_three_outputs_agree():
    x, y = np.array([0.0, 1, 2]), np.array([1.0, 10, 100])
    chart = Chart("title", Axis("x", 0, 2), LOG, [Line("line", x, y)])
    assert path(chart.marks[0], chart)[1].tolist() == [0, SPAN / 2, SPAN]
    assert draw([chart]).axes[0].lines[0].get_ydata().tolist() == to_frame([chart])["y"].tolist()


def test_thinning_keeps_every_spike():
    y = np.random.default_rng(0).uniform(-1, 1, 100_000)
    y[[5, 50_001, 99_990]] = 10, -10, 10
    chart = Chart("", Axis("", 0, 1e5), Axis("", -10, 10), [Line("", np.arange(1e5), y)])
    _, drawn = path(chart.marks[0], chart)
    assert len(drawn) < 2000
    assert drawn[(drawn == 0) | (drawn == SPAN)].tolist() == [SPAN, 0, SPAN]


@given(st.floats(-8, 9), st.floats(0.01, 9), st.sampled_from(["linear", "log"]))
def test_ticks_are_few_distinct_and_inside(start, decades, kind):
    axis = axis_over("", 10**start, 10 ** (start + decades), kind=kind)
    values, texts = zip(*axis.ticks(6), strict=True)
    assert 2 <= len(set(texts)) == len(texts) <= 7
    assert (abs(axis.position(values) - 0.5) <= 0.5 + 1e-9).all()


@pytest.mark.parametrize("days", [3, 30, 200, 800, 3000, 30_000])
def test_date_ticks(days):
    assert 2 <= len(Axis("", -7000, days - 7000, "date").ticks(6)) <= 7


def test_a_reading_follows_the_line_as_it_is_drawn():
    x = np.array([0.0, 2])
    marks = [Line("line", x, np.array([1.0, 100])), Band("band", x, x + 1, x + np.inf)]
    found = read(Chart("", Axis("x", 0, 4), Axis("y (%)", 1, 100, "log"), marks), 0.25, 0, 400, 200)
    assert (found.heading, found.values[0]) == ("x: 1", ("ink", "line: 10%"))
    assert found.values[1][1] == "band: 1.73% upward, with no upper end"
    assert read(Chart("", Axis("x", 0, 4), LOG, marks), 0.9, 0, 400, 200) is None


def test_a_figure_touches_no_global_setting(monkeypatch):
    def refuse(*_):
        raise AssertionError("matplotlib's settings were written to")

    chart = Chart("$5 or $6", LOG, LOG, [Line("$a^{", np.ones(2), np.ones(2))])
    for writing in ("__setitem__", "_set", "_update_raw"):
        monkeypatch.setattr(matplotlib.RcParams, writing, refuse, raising=False)
    assert png(draw([chart], "$x^{$"))


@pytest.mark.parametrize("name", ["日経平均株価", "코스피", "Индекс РТС", "ดัชนี"])
def test_no_letter_becomes_a_box(name):
    # matplotlib warns of each missing letter, which fails the test.
    axis = Axis(name, 1, 100)
    figure = draw([Chart(f"{name} 225", axis, axis, [Line(name, np.ones(2), np.ones(2))])], name)
    assert png(figure) and figure.axes[0].get_title("left") in (f"{name} 225", "[name] 225")
    assert lettered("Индекс", 9)[0] == "Индекс"


def test_numbers_in_words():
    values = [0.0123456, 9.996, 1234567, -2.5, 0]
    assert [number(v) for v in values] == ["0.0123", "10.0", "1,230,000", "−2.50", "0"]
