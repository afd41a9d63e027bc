"""From prices to a sum of money, a report, and back."""

import hashlib
import html
import json
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from gallery import control, html_of, returns
from known import ROOT
from pytest import approx

import evtwidgets as evt
from evtwidgets.charts.wording import number
from evtwidgets.core.backtesting import models
from evtwidgets.core.errors import collect_warnings
from evtwidgets.widgets.bench.sections import OPTIONAL

PRICES = evt.load_prices("sp500", "2003", "2009")
SAMPLE = ROOT / "tests" / "released" / "report-1.html"


def short_report(bench):
    bench.left_out = OPTIONAL
    return bench.report()


@cache
def any_report():
    return short_report(evt.Workbench(PRICES[:400]))


def test_the_viewer_gives_the_cores_money_and_a_verdict_from_no_later_day():
    viewer = evt.RiskViewer(returns(), as_of="2008-10-10")
    control(viewer, "position").value = "-2.5m"
    risk = evt.forecast_risk(returns(), position=-2.5e6, as_of="2008-10-10")
    assert f"VaR of {number(risk.var(0.99))}" in str(viewer) and viewer.tail == "upper"
    assert f"97.5% ES of {number(risk.es(0.975))}" in str(viewer)
    known = evt.backtest(returns()[:"2008-10-10"], [risk.model]).violations("gjr-evt", tail="upper")
    assert f"<th>{len(known):,} days</th><td>{known.sum()} (" in html_of(viewer)
    control(viewer, "position").value = "1,5"
    assert "Write the position as" in html_of(viewer) and viewer.position == -2.5e6


def test_money_waits_for_the_unit():
    viewer = evt.RiskViewer(returns().to_numpy() / 100, position=1e6, panels=["figures"])
    assert "needs the unit" in str(viewer)
    control(viewer, "returns_in").label = "Log, as decimals"
    assert viewer.risk.var() == approx(evt.forecast_risk(returns(), position=1e6).var(), rel=1e-6)


def test_what_was_built_is_forecast_and_tested_once(monkeypatch):
    bench, runs, run = evt.Workbench(PRICES, section="filter"), [], models.run
    bench["filter"].asymmetric = bench["filter"].filtered = True
    bench["filter"].fit  # noqa: B018
    bench["threshold"].percentile = 92
    monkeypatch.setattr(models, "run", lambda job, x: runs.append(job.model.name) or run(job, x))
    model = bench["risk"].risk.model
    assert (model.asymmetric, model.k, model.name) == (True, 80, "your model")
    tested = bench["backtest"].result.tomorrow().loc[("your model", "lower", 0.99), "var"]
    assert tested == approx(bench["risk"].risk.var(), rel=5e-3) and runs.count("your model") == 1
    bench["risk"].model, bench["risk"].horizon = "fhs", 2
    assert "fhs" in bench["backtest"].models and bench["backtest"].horizon == 2


def test_one_period_and_one_level():
    bench = evt.Workbench(PRICES, section="overview")
    bench["overview"].start, bench["fit"].level = "2005", 0.995
    assert (
        bench["fit"].fit.n
        == len(evt.log_returns(PRICES)["2005":])
        == len(bench["overview"].returns)
    )
    assert bench["overview"].to_frame()["x"].iloc[0].year == 2003  # so it can be dragged back
    assert {bench[name].level for name in ("risk", "threshold", "clusters", "backtest")} == {0.995}
    bench["data"].start = None
    assert bench["overview"].start is None


def test_new_data_lead_to_the_risk_unless_a_flag_needs_a_look():
    bench = evt.Workbench()
    bench["data"].load(PRICES.mask(PRICES.index == "2005-02-22", 120).to_csv().encode())
    assert bench.section == "data"
    bench["data"].load(PRICES.to_csv().encode())
    assert bench.section == "risk"


def test_the_picker_makes_a_portfolio_and_excludes_one_holdings_misprint(tmp_path):
    clean = PRICES.to_frame("AAA").assign(BBB=evt.load_prices("nasdaq"))
    wrong = clean.copy()
    wrong.loc["2005-02-22", "BBB"] /= 10
    wrong.to_csv(tmp_path / "two.csv")
    picker = evt.DataPicker()
    picker.load(tmp_path / "two.csv")
    boxes = picker._weight_list
    boxes._start.click()
    boxes._boxes["AAA"].value, boxes._boxes["BBB"].value = 0.7, 0.3
    boxes._use.click()
    assert picker.flags["note"].item().startswith("BBB: ")
    picker.excluded, names = [0], {}
    expected = evt.portfolio_returns(clean.drop("2005-02-22"), {"AAA": 0.7, "BBB": 0.3})
    with pytest.warns(evt.DataWarning, match="misprints"):
        exec(picker.code(), names)
    assert picker.data.to_numpy() == approx(expected) and names["data"].equals(picker.data)


def test_the_first_page_and_the_whole_backtest():
    bench = evt.Workbench(PRICES, title="Desk <7>")
    bench["risk"].position, bench["risk"].model, bench["risk"].panels = 1e7, "normal", ["figures"]
    bench["backtest"].models, bench["backtest"].start = ["normal"], "2009-06"
    assert "do not rely" not in str(bench["backtest"])
    report = short_report(bench)
    first, rest = report.split("</section>", 1)
    facts = ["<h1>Desk &lt;7&gt;", "S&amp;P 500", "2009-12-31", "long position of 10,000,000"]
    for text in (*facts, number(bench["risk"].risk.es()), "do not rely on normal", "Caveats"):
        assert text in first
    assert "In 762 days" in rest and "do not rely on normal" in rest
    assert re.findall("<h2>(.*?)</h2>", rest) == ["Backtest", "Reopening this report"]
    assert bench["backtest"].start == "2009-06"


def built_up(data, **of_picker):
    bench = evt.Workbench(level=0.975, title="Q3")
    if isinstance(data, pd.DataFrame):
        bench["data"].load(data.to_csv().encode())
    else:
        bench.data = data
    for name, value in of_picker.items():
        setattr(bench["data"], name, value)
    bench["filter"].dist, bench["filter"].filtered = "t", True
    bench["filter"].fit  # noqa: B018
    bench["threshold"].k = 90
    bench["risk"].returns_in, bench["risk"].position, bench["risk"].horizon = "decimal", -3e6, 2
    bench["backtest"].models = ["normal", evt.BacktestModel("hill", k=40, name="EVT")]
    return bench


@pytest.mark.parametrize(
    ("data", "of_picker"),
    [
        (
            PRICES.mask(PRICES.index == "2005-02-22", 120),
            {"excluded": [0], "start": pd.Timestamp("2005-01-03")},
        ),
        (returns().to_numpy()[:1150] / 100, {}),
        (evt.simple_returns(PRICES[:1150].tz_localize("Asia/Tokyo")), {}),
        (
            PRICES[:1150].to_frame("A").assign(B=evt.load_prices("nasdaq")),
            {"weights": {"A": 2, "B": -1}},
        ),
    ],
    ids=["prices", "bare", "zoned", "portfolio"],
)
@pytest.mark.slow
def test_a_report_opens_again_as_it_was(data, of_picker):
    bench = built_up(data, **of_picker)
    report = short_report(bench).encode()
    uploaded = evt.Workbench(evt.load_prices("yen")[:300], per_year=12)
    uploaded["data"].load(report)
    for again in (evt.Workbench.from_report(report), uploaded):
        assert again.data.equals(bench.data) and (again.title, again.section) == (
            "Q3",
            bench.section,
        )
        for name in ("data", "risk", "filter", "fit", "backtest"):
            assert str(again[name]) == str(bench[name])


def test_a_threshold_that_was_moved_on_from_a_rule_comes_back_and_short_data_have_a_backtest():
    bench = evt.Workbench(PRICES[:800], section="threshold")
    bench["threshold"].rule = "hall"
    str(bench)
    bench["threshold"].k = 77
    report = short_report(bench)
    again = evt.Workbench.from_report(report.encode())
    assert "77 losses" in str(again) and "In 400 days" in report


def test_a_report_of_format_1_opens():
    bench = evt.Workbench.from_report(SAMPLE)
    assert bench.data.to_numpy() == approx(
        evt.log_returns(evt.load_prices("yen", "2019"))["2019-03":]
    )
    assert (bench.title, bench.level, bench.section) == ("Yen desk", 0.975, "risk")
    assert (bench.analysis.k, bench.analysis.tail, bench["filter"].asymmetric) == (
        90,
        "upper",
        True,
    )
    risk = bench["risk"].risk
    assert (risk.position, risk.horizon, risk.model.name) == (-5e6, 5, "your model")
    assert bench["backtest"].models[1] == evt.BacktestModel("hill", k=40, name="EVT")
    assert f"VaR of {number(risk.var(0.975))} " in SAMPLE.read_text("utf-8")


def rewritten(change):
    """Change a report's state as someone who knows the format could."""

    def edit(found):
        whole = json.loads(html.unescape(found[2]))
        change(whole)
        text = json.dumps(whole["state"], sort_keys=True)
        whole["sha256"] = hashlib.sha256(text.encode()).hexdigest()
        return found[1] + html.escape(json.dumps(whole)) + "</template>"

    return lambda report: re.sub("(<template.*?>)(.*)</template>", edit, report)


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda report: report[:-200], "damaged"),
        (lambda report: report[:30_000], "damaged"),
        (lambda report: report.replace('"values":[9', '"values":[8'), "damaged"),
        (rewritten(lambda whole: whole.update(version=3)), "version 3.*Upgrade"),
        (rewritten(lambda whole: whole["state"].pop("data")), "damaged"),
        (rewritten(lambda whole: whole["state"]["picker"].update(source="rts")), "damaged"),
        (rewritten(lambda whole: whole["state"]["picker"].update(weights="all")), "damaged"),
        (rewritten(lambda whole: whole["state"]["sections"]["risk"].update(horizon=-1)), "damaged"),
        (lambda _: "<h1>Tail risk report</h1><p>Made with evtwidgets 0.1.0.", "data.csv"),
    ],
)
def test_a_report_that_cannot_be_opened_is_refused_and_the_work_stays(harm, message):
    content, bench = harm(any_report()).encode(), evt.Workbench(PRICES[:200], title="Mine")
    with pytest.raises(evt.DataError, match=message):
        evt.Workbench.from_report(content)
    with pytest.raises(evt.DataError, match=message):
        bench["data"].load(content)
    assert (len(bench.data), bench.title) == (199, "Mine")


def test_a_report_on_claims_leads_with_their_tail_and_stores_no_function():
    def mine(past, levels, tail):
        return np.quantile(past, levels)

    bench = evt.Workbench(np.random.default_rng(0).pareto(3, 1100))
    bench["backtest"].models = ["gpd", mine]
    report = short_report(bench)
    assert bench.section == "data" and "Position" not in report and "are not stored" in report
    with collect_warnings():
        assert evt.Workbench.from_report(report.encode())["backtest"].models == ("gpd",)


def test_a_short_record_with_no_violation_condemns_nothing():
    assert "too short to judge" in str(evt.RiskViewer(evt.load_returns("sp500", "2008", "2012")))


def test_what_the_picker_warned_of_stands_under_the_forecast():
    bench = evt.Workbench()
    bench["data"].load(pd.DataFrame({"A": PRICES, "B": PRICES**2})[:400].to_csv().encode())
    bench["data"].weights = {"A": 0.7, "B": 0.7}
    str(bench)
    assert bench.section == "risk" and "The weights sum to 1.4" in html_of(bench)
    assert evt.Workbench.from_report(short_report(bench))["data"].weights == {"A": 0.7, "B": 0.7}
