"""`evtwidgets risk`, as it is typed."""

import subprocess
import sys

import pandas as pd
import pytest
from books import Market

import evtwidgets as evt
from evtwidgets.course.command import main

PRICES = Market.of(0, size=3, days=1100).prices.round(3).rename_axis("date")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PRICES.rename(columns={"S2": "=S2"}).to_csv("wide.csv")
    PRICES["S0"].to_csv("S0.csv")
    PRICES["S1"].iloc[:-3].to_csv("S1.csv")
    (tmp_path / "bad.csv").write_text("Page not found")


def test_files_one_of_which_is_bad(capsys, tmp_path):
    assert main(["risk", "S*.csv", "bad.csv", "wide.csv", "--horizon=5", "--out=t.csv"]) == 1
    table, returns = pd.read_csv("t.csv", index_col=0), evt.log_returns(PRICES["S0"])
    row, day = table.loc["S0"], evt.forecast_risk(returns)
    assert row["es975_5d"] == pytest.approx(evt.forecast_risk(returns, horizon=5).es())
    assert row["var99_1d_change"] == pytest.approx(
        day.var() - evt.forecast_risk(returns[:-1]).var()
    )
    tested = evt.backtest(returns, [day.model]).summary(tail="lower")["zone"]
    assert (row["date"], row["light"]) == ("2009-03-20", tested.iloc[2]) and pd.isna(row["flags"])
    assert "older than" in table.loc["S1", "flags"]
    assert "No column of numbers" in table.loc["bad", "error"]
    assert "--positions" in table.loc["wide", "error"]
    printed = capsys.readouterr()
    assert "bad: Failed." in printed.out and "[4/4]" in printed.err

    assert main(["risk", "S0.csv", "--out", "t.csv"]) == 0
    before = (tmp_path / "S1.csv").read_bytes()
    assert main(["risk", "S0.csv", "--out", "S1.csv"]) == 1
    assert (tmp_path / "S1.csv").read_bytes() == before


def test_holdings_one_of_which_has_no_prices(tmp_path):
    (tmp_path / "held.csv").write_text("S0,2000000\n=S2,-1000000\nS9,5")
    assert main(["risk", "wide.csv", "--positions", "held.csv", "--out", "t.csv"]) == 1
    table = pd.read_csv("t.csv", index_col=0)
    assert table["error"].notna().to_dict() == {"S0": 0, "'=S2": 0, "S9": 1, "Portfolio": 1}


@pytest.mark.slow
def test_holdings_with_a_report_on_two_cores(tmp_path):
    (tmp_path / "held.csv").write_text("S0,2000000\n=S2,-1000000\ncash,5")
    options = "risk wide.csv --positions held.csv --out t.csv --reports out --jobs 2"
    subprocess.run([sys.executable, "-m", "evtwidgets.course", *options.split()], check=True)
    table = pd.read_csv("t.csv", index_col=0)
    risk = evt.Portfolio(PRICES, {"S0": 2e6, "S2": -1e6, "cash": 5}).forecast(horizon=10)
    expected = risk.contributions()
    assert table["contribution_10d"].tolist() == pytest.approx([*expected["es"], risk.es()])
    assert table["es975_10d"].tolist() == pytest.approx([*expected["alone"], risk.es()])
    report = evt.Workbench.from_report(tmp_path / "out" / "Portfolio-2009-03-20.html")
    assert report["risk"].risk.es() == pytest.approx(risk.es())


@pytest.mark.slow
def test_an_earlier_report_stays(tmp_path):
    for _ in range(2):
        assert main(["risk", "S0.csv", "--reports", "out", "--horizon", "1"]) == 0
    names = {path.name for path in (tmp_path / "out").iterdir()}
    assert names == {"S0-2009-03-20.html", "S0-2009-03-20-2.html"}
