"""Files of holdings, and the prices of several instruments in one file."""

import pandas as pd
import pytest
from books import Market

import evtwidgets as evt
from evtwidgets.data.holdings import read_holdings
from evtwidgets.data.reading.several import read_several

PRICES = Market.of(0, size=3, days=60).prices.round(2).rename_axis("date")
LONG = PRICES.stack().rename("close").rename_axis(["date", "ticker"])


@pytest.mark.parametrize(
    "text",
    [
        "AAA,1250\nBBB,-1000",
        "\ufeffname,value\r\nAAA,1250\r\n\r\nBBB,-1e3\r\nTotal,250\r\n",
        "Depot\n\nTicker;Name;Stück;Kurs;Marktwert\n"
        "AAA;A AG;100;12,5;1.250,00\nBBB;B;-10;100;-1.000,00",
        'a,b\nAAA,"1,250"\nBBB,"(1,000)"',
        "name\tposition\nAAA\t$1,250.00\nBBB\t-$1,000.00",
        "symbol,side,amount,ccy\nAAA,Long,1250,USD\nBBB,Short,1000,USD",
        "date,value,weight,ticker\n2020-01-02,1250,5,AAA\n2020-01-02,-1000,-4,BBB",
    ],
)
def test_ways_to_write_holdings(text):
    assert read_holdings(text.encode()) == {"AAA": 1250, "BBB": -1000}


def test_lots_are_added_and_codes_stay_text():
    with pytest.warns(evt.DataWarning, match="0005 has several lines"):
        assert read_holdings(b"ticker,value\n0005,1\nNA,2\n0005,3") == {"0005": 4, "NA": 2}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ticker,shares\nAAA,100", "no count of shares"),
        ("ticker,share\nAAA,60%\nBBB,40%", "no weight"),
        ("AAA;10.000\nBBB;20.000", "decimal mark or a thousands mark"),
        ("name,value\nAAA,1,000\nBBB,500\nC,3\nD,4", "line 2 seems to hold commas"),
        ("name,value\nAAA,\nBBB,3", "Line 2 of the holdings lacks"),
        ("AAA,n/a\nBBB,3", "Line 1 of the holdings lacks"),
        ("name,value\nAAA,7m\nBBB,3", "'7m'"),
        ("name,value,currency\nA,1,USD\nB,2,EUR", "EUR, USD"),
        ("name,value", "No line"),
    ],
)
def test_doubtful_holdings_are_refused(text, cause):
    with pytest.raises(evt.DataError, match=cause):
        read_holdings(text.encode())


@pytest.mark.parametrize(
    "text",
    [
        PRICES.to_csv(),
        PRICES[::-1].to_csv(sep=";", decimal=",", date_format="%d.%m.%Y"),
        pd.concat({"Close": PRICES, "Volume": 0 * PRICES + 7}, axis=1).to_csv(),
        LONG.to_csv(),
        LONG.sort_index(level=1).to_csv(),
    ],
)
def test_wide_and_long_files(text):
    found = read_several(text.encode(), ["S2", "S0", "S7"])
    assert "no single series" in str(found.outcomes.pop("S7").error)
    assert pd.DataFrame(found.prices()).to_dict() == PRICES[["S2", "S0"]].to_dict()


@pytest.mark.parametrize("table", [PRICES, LONG])
def test_a_bad_cell_stops_only_its_own_series(table):
    text = table.to_csv().replace(f",{PRICES['S1'].iloc[30]}", ",1x2")
    outcomes = read_several(text.encode(), ["S0", "S1"]).outcomes
    assert len(outcomes["S0"].value) == 60 and "'1x2'" in str(outcomes["S1"].error)
