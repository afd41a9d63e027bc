"""The widgets for several holdings, and the workbench with a file of them."""

import json
from html import unescape

import pytest
from books import Market
from gallery import chart_of, control, drag, hover, html_of, offered_tables

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.tables import number

PRICES = Market.of(0, size=12, days=1150).prices.round(3).rename_axis("date")
HOLDINGS = {"S0": 3e6, "S1": 2e6, "S2": -1e6}
HOLDINGS_FILE = b"name,value\nS0,3000000\nS1,2000000\nS2,-1000000\nCash,500000"


def test_a_holding_is_changed_on_the_page():
    viewer = evt.PortfolioViewer(evt.Portfolio(PRICES, HOLDINGS), horizon=10)
    control(viewer, "selected").value = "S1"
    control(viewer, "holdings").value = "-1.5m"
    risk = evt.Portfolio(PRICES, HOLDINGS | {"S1": -1.5e6}).forecast(horizon=10)
    table = risk.contributions()
    assert f"ES of {number(risk.es())}" in str(viewer)
    drawn = viewer.to_frame().query("series == 'Contribution'")["y"]
    assert drawn.tolist() == table["es"].tolist()
    assert hover(chart_of(viewer), 0.5)[:2] == ["S1", f"Contribution: {number(table['es']['S1'])}"]
    control(viewer, "holdings").value = "0"
    assert viewer.risk.contributions().loc["S1"].tolist() == [0, 0, 0]
    control(viewer, "holdings").value = "lots"
    assert "Write the value of S1 as" in html_of(viewer)


def test_many_holdings_are_summed_in_the_plot_and_whole_in_the_file():
    viewer = evt.PortfolioViewer(PRICES, holdings=dict.fromkeys(PRICES, 1e6))
    drawn = viewer.to_frame().query("series == 'Contribution'")["y"]
    assert len(drawn) == 10 and drawn.sum() == pytest.approx(viewer.risk.es())
    assert len(offered_tables(viewer)["contributions"]) == 12


def test_the_other_tabs_and_their_code(capsys):
    book = evt.Portfolio(PRICES, HOLDINGS)
    viewer = evt.PortfolioViewer(book, view="crises", as_of="2009-04")
    cost = number(abs(book.replay("Lehman 2008").sum()))
    assert f"them {cost}" in str(viewer) and "are not used" in str(viewer)
    viewer.crisis = "Covid 2020"
    assert "do not cover Covid 2020" in str(viewer)
    viewer.view, viewer.level = "backtest", 0.95
    assert "Verdict" in str(viewer)
    with collect_warnings():
        exec(viewer.code("mine"), names := {"mine": book})
    assert names["result"].var("portfolio", 0.95).equals(viewer.backtest.var("portfolio", 0.95))


def test_the_corner_is_dragged():
    x, y = evt.load_returns("euro"), evt.load_returns("aussie")
    viewer = evt.JointTailViewer(evt.tail_dependence(x, y, 0.9, tail="upper"))
    for handle in (0, 1):
        drag(chart_of(viewer), 0.75 - handle / 20, handle)
        found = evt.tail_dependence(x, y, viewer.level, tail="upper")
        assert viewer.level > 0.97 and f"share {found.n_joint} of" in str(viewer)
        assert len(viewer.to_frame().query("series == 'Both past the level'")) == found.n_joint
    drag(chart_of(viewer), 1)
    assert viewer.dependence.n_exceedances == 5
    exec(viewer.code().replace("level=", "level=0.95 or "), names := {})
    assert names["pair"].n == len(x)


def stored(report):
    return json.loads(unescape(report.split("'evtwidgets-workbench'>")[1].split("</template>")[0]))


@pytest.mark.parametrize("is_long", [False, True])
def test_from_two_files_to_a_report_and_back(is_long, tmp_path, monkeypatch):
    def content(prices):
        long = prices.stack().rename("close").rename_axis(["date", "ticker"])
        return (long if is_long else prices).to_csv().encode()

    prices = PRICES.copy()
    prices.loc["2008-03-03":, "S1"] /= 2
    bench = evt.Workbench()
    picker = bench["data"]
    steps = [lambda: picker.load(content(prices[:-1])), lambda: picker.load_holdings(HOLDINGS_FILE)]
    for step in steps[:: -1 if is_long else 1]:
        step()
    assert picker.flags["note"].str.startswith("S1: ").all() and bench.section == "data"
    picker.excluded, bench.section = [0], "risk"
    bench["risk"].holdings = bench["risk"].holdings | {"S2": -2e6}
    bench["risk"].currency = "EUR"
    picker.load(content(prices))
    assert picker.excluded == (0,) and picker.holdings["S2"] == -2e6
    risk = bench["risk"].risk
    clean = evt.Portfolio(PRICES, picker.holdings).forecast()
    assert risk.as_of == PRICES.index[-1] and risk.es() == pytest.approx(clean.es(), rel=0.02)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "prices.csv").write_bytes(content(prices))
    with collect_warnings():
        exec(bench.code(), names := {})
    assert names["risk"].es() == risk.es()

    report = bench.report()
    first = report.split("</section>")[0]
    assert f"{number(risk.es())} EUR" in first and "Lehman 2008" in first and "Verdict" in first
    assert number(risk.contributions().loc["S0", "es"]) in first
    again = evt.Workbench.from_report(report)
    assert str(again) == str(bench) and stored(report)["version"] == 2

    picker.load(PRICES["S5"].rename("close").to_csv().encode())
    assert picker.holdings is None and isinstance(bench["risk"], evt.RiskViewer)
    assert stored(bench.report())["version"] == 1
