"""The workbench from one file to the next, and its report as a boss reads it."""

import re

import numpy as np
import pandas as pd
import pytest
from gallery import control, html_of
from pytest import approx

import evtwidgets as evt
from evtwidgets.charts.wording import number

PRICES = evt.load_prices("sp500", "2003", "2008")
TWO = PRICES.to_frame("A").assign(B=evt.load_prices("nasdaq"))
RETURNS = 100 * TWO.pct_change().dropna().round(6)


def csv(table):
    return table.to_csv().encode()


def test_a_newer_file_keeps_the_weights_and_exclusions_and_says_what_as_of_hides():
    wrong = TWO.copy()
    wrong.loc["2005-02-22", "B"] /= 10
    wrong.loc["2003-06-03", "A"] *= 10
    bench, weights = evt.Workbench(), {"A": 0.7, "B": 0.3}
    picker = bench["data"]
    picker.load(csv(wrong[:"2007"]))
    picker.weights = weights
    picker.excluded, bench["risk"].as_of, bench.per_year = [1], "2007-12-31", 252
    picker.load(csv(wrong["2004":]))
    assert (picker.weights, picker.excluded, bench.per_year) == (weights, (0,), 252)
    bench["risk"].panels = ["figures"]
    assert "to 2008-12-31, are not used" in str(bench["risk"])


def test_another_series_inherits_neither_the_unit_nor_the_year():
    bench = evt.Workbench()
    bench["data"].load(csv(RETURNS["A"]))
    risk = bench["risk"]
    risk.panels, risk.position, risk.returns_in = ["figures"], 1e6, "simple percent"
    bench.unit, bench.per_year = "%", 252
    bench["data"].load(csv(RETURNS["B"] / 100))
    assert (bench.unit, bench.per_year, risk.position) == (None, 250, 1e6)
    assert "needs the unit" in str(risk) and "returns_in" not in risk._final().status_html()


def test_a_banks_own_sheet_is_tested_and_comes_back_with_its_report():
    sheet = pd.DataFrame({"PnL": 1e4 * RETURNS["A"], "VaR 99": -25_000.5})[-500:]
    bench = evt.Workbench()
    bench["data"].load(csv(sheet))
    bench["data"].column = "PnL"
    control(bench["data"], "var_column").label = "VaR 99"
    seen = f"Seen: your model {(sheet['PnL'] < -25_000.5).sum()} (too many)"
    assert "In 500 days" in str(bench) and seen in str(bench) and bench.section == "backtest"
    assert seen in str(evt.Workbench.from_report(bench.report()))
    bench["data"].load(csv(PRICES))
    assert bench["backtest"].window == 1000 and "gjr-evt" in bench["backtest"].models


def test_a_file_of_returns_makes_a_portfolio(tmp_path):
    RETURNS.to_csv(tmp_path / "returns.csv")
    picker, names = evt.DataPicker(), {}
    picker.load(tmp_path / "returns.csv")
    assert "The menu “Column”" in html_of(picker) and "column=" not in html_of(picker)
    picker.weights = {"A": 0.7, "B": 0.3}
    exec(picker.code(), names)
    assert picker.data.to_numpy() == approx(RETURNS @ [0.7, 0.3]) == names["data"].to_numpy()


def test_a_position_with_a_dot_for_thousands_is_asked_about():
    with pytest.raises(evt.EvtError, match="Write 10000"):
        evt.RiskViewer(RETURNS["A"], position="10.000")


def test_the_first_page_has_one_day_and_the_horizon_in_money_and_reopens_on_its_section():
    bench = evt.Workbench(PRICES, section="fit")
    viewer, returns = bench["risk"], evt.log_returns(PRICES)
    viewer.position, viewer.currency, viewer.horizon = 1e7, "EUR", 10
    bench["backtest"].models = ["normal"]
    report = bench.report()
    first, rest = report.split("</section>", 1)
    day, ten = (evt.forecast_risk(returns, position=1e7, horizon=n).var() for n in (1, 10))
    worst = -1e7 * np.expm1(returns.rolling(10).sum().min() / 100)
    assert all(f"{number(x)} EUR" in first for x in (day, ten, day * np.sqrt(10), worst))
    assert "Next VaR" not in rest and len(re.findall("<h2>", rest)) == 4
    again = evt.Workbench()
    again["data"].load(report.encode())
    assert (str(again), again["risk"].currency) == (str(bench), "EUR")


def test_a_report_on_claims_has_the_100_year_claim_and_no_backtest():
    days = pd.date_range("1990", periods=1100, freq="9D")
    report = evt.Workbench(pd.Series(np.random.default_rng(0).pareto(3, 1100), days)).report()
    shown = report.partition("<template")[0]
    assert "once in 100 years" in shown.partition("</section>")[0] and "garch" not in shown.lower()
