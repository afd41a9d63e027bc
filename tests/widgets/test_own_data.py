import base64
import html
import re

import pytest
from gallery import control, html_of, vendor_file
from known import shared
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.course import PaperPicker
from evtwidgets.widgets import threshold_explorer

PRICES = evt.load_prices("sp500", "2003", "2009")


def test_a_flag_is_excluded_with_a_click_and_the_code_does_the_same(tmp_path):
    prices = PRICES.copy()
    prices["2005-02-22"] /= 10
    (tmp_path / "kurse.csv").write_bytes(vendor_file(prices))
    picker = evt.DataPicker()
    viewer = evt.TailFitViewer(picker.analysis)
    picker.load(tmp_path / "kurse.csv")
    assert "will sway a tail fit: 2005-02-22" in repr(picker) and viewer.fit.exceedances.max() > 200
    others = (evt.BacktestViewer, evt.BlockMaximaViewer, evt.FilterViewer, evt.ReturnLevelPlot)
    for widget in (viewer, evt.SeriesOverview(prices), *(kind(picker.analysis) for kind in others)):
        assert "2005-02-22. Check them" in str(widget), widget
    picker._flag_list.children[0].value = True
    picker.start = "2004"
    assert picker.excluded == (0,) and viewer.fit.exceedances.max() < 10
    assert "Flagged" not in str(viewer)
    names = {}
    with collect_warnings():
        exec(viewer.code(), names)
    assert names["fit"].shape == viewer.fit.shape and names["data"].index[0].year == 2004
    picker.source = "yen"
    assert (picker.excluded, picker.start, viewer.data.name) == ((), None, "Yen per dollar")


def test_an_ambiguous_file_offers_its_choices_and_no_old_result_stands():
    picker = evt.DataPicker()
    viewer = evt.TailFitViewer(picker.analysis)
    both = PRICES.to_frame("AAA").assign(BBB=evt.load_prices("nasdaq"))
    picker.load(both.to_csv().encode())
    assert "column='AAA' or column='BBB'" in repr(picker)
    with pytest.raises(evt.DataError, match="picker has no data"):
        viewer.to_frame()
    control(picker, "column").label = "BBB"
    assert viewer.fit.n == len(both) - 1 and viewer.data.name == "BBB"


def test_returns_and_claims_are_taken_as_they_are():
    picker, returns = evt.DataPicker(), evt.log_returns(PRICES)
    picker.load(returns.rename("r").to_csv().encode())
    assert picker.data.to_numpy() == approx(returns.to_numpy())
    picker.load("\n".join(["claim", *map(str, returns.abs())]).encode())
    assert picker.analysis.tail == "upper" and len(picker.data) == len(returns)


def test_the_workbench_computes_only_what_is_shown(monkeypatch):
    scans, scan = [], threshold_explorer.scan_thresholds
    monkeypatch.setattr(
        threshold_explorer, "scan_thresholds", lambda *a, **k: scans.append(1) or scan(*a, **k)
    )
    bench = evt.Workbench(PRICES)
    assert list(bench._sections) == ["data", "risk"]
    bench.section = "threshold"
    bench.section = "data"
    bench["data"].source = "yen"
    bench["data"].source = "nasdaq"
    assert len(scans) == 1
    bench.section = "threshold"
    assert len(scans) == 2 and bench["threshold"].fit.n == 5030


def test_the_report_is_whole_inert_and_reproducible(tmp_path, monkeypatch):
    name = "=cmd|' /C calc'!A0<script>alert(1)</script>"
    bench = evt.Workbench()
    bench["data"].load(vendor_file(PRICES, name), name=f"{name}.csv")
    bench["filter"].filtered = True
    bench["threshold"].k = 120
    bench.left_out = []
    report = bench.report(tmp_path / "report.html")
    assert html.escape(name) in report and "<script" not in report + html_of(bench)
    assert report.count("<img src='data:image/png") == 10 and "http" not in re.sub(
        "'data:.*?'|http-equiv", "", report
    )
    numbers = bench["data"]._offer_csv()
    for link in (numbers, report):
        content = base64.b64decode(re.search("text/csv;base64,(.*?)'", link)[1])
        assert not re.search(rb'(^|,)"?=', content, re.MULTILINE)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_bytes(content)
    blocks = map(html.unescape, re.findall("class='evt-code'>(.*?)</pre>", report, re.DOTALL))
    first, *others = (block for block in blocks if "read_prices" not in block)
    names = {}
    with collect_warnings():
        exec("\n".join([first, *others]), names)
    assert (
        names["fit"].shape == approx(bench["fit"].fit.shape) and names["fit"].n_exceedances == 120
    )
    with pytest.raises(evt.EvtError, match="another name"):
        bench.report(tmp_path / "report.html")


def test_the_rts_file_picked_in_lesson_1_shows_the_papers_figures(sp500):
    analysis = evt.TailAnalysis(sp500, threshold=2.0)
    viewer, picker = evt.TailFitViewer(analysis, level=0.99), PaperPicker("andreev", analysis)
    picker.load(shared("data/markets/rtsi_moex_1995_2021.csv"))
    assert picker.comparison["gpd"].loc["shape"].tolist() == [0.1492, 0.1492]
    assert picker.comparison["summary"].loc["n"].tolist() == [3447, 3447]
    assert "above 8.54%" in str(viewer) and "16.33" in html_of(picker)
    picker.source = "given"
    assert (analysis.threshold, len(analysis.data), picker.comparison) == (2.0, len(sp500), {})


@pytest.mark.parametrize(
    ("paper", "market", "table"),
    [
        ("andreev", "rts", "var"),
        ("calderon", "lima", "quarterly"),
        ("danielsson", "nikkei", "violations_topix"),
    ],
)
def test_a_kept_download_fills_in_the_comparison(tmp_path, sp500, paper, market, table):
    (tmp_path / "cache").mkdir()
    evt.load_prices("sp500", "1990").to_csv(tmp_path / "cache" / f"{market}.csv")
    picker = PaperPicker(paper, evt.TailAnalysis(sp500))
    picker.source = market
    assert table in picker.comparison and picker.data.index[0].year == 1990


def test_a_negative_price_is_shown_and_can_be_excluded():
    bench = evt.Workbench()
    bench["data"].load(vendor_file(PRICES.mask(PRICES.index == "2005-02-22", -37.6)))
    assert "-37.6 at 2005-02-22" in repr(bench) and "excluded below" in repr(bench)
    with pytest.raises(evt.DataError):
        bench.report()
    bench["data"].excluded = [0]
    assert "<td>The price is -37.6.</td><td>Excluded</td>" in bench.report()
