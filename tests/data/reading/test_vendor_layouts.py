"""Stacked tables, declared marks for missing values, an extra field, and East Asian months."""

import pandas as pd
import pytest

import evtwidgets as evt

MONTHS = pd.period_range("2001-01", periods=24, freq="M")
ROWS = [
    f"{month.strftime('%Y%m')}, {i - 9.25}, {i / 2 - 3.1:.2f}" for i, month in enumerate(MONTHS)
]


def content(*lines):
    return "\n".join(lines).encode()


@pytest.mark.parametrize("between", [["", "  Equal weights", ",Lo,Hi"], ["Equal weights"]])
def test_stacked_tables_are_not_pooled(between):
    with pytest.raises(evt.DataError, match=r"Another table begins .* 'Equal weights'"):
        evt.read_values(content("Value weights", ",Lo,Hi", *ROWS, *between, *ROWS), column="Lo")


def test_nor_are_they_without_dates():
    rows = [row.partition(",")[2] for row in ROWS]
    with pytest.raises(evt.DataError, match="Another table"):
        evt.read_values(content("Lo,Hi", *rows, "", "Equal weights", "Lo,Hi", *rows), column="Hi")


def test_headings_that_are_repeated_on_each_page_are_one_table():
    pages = content(",Lo,Hi", *ROWS[:12], "Page two", ",Lo,Hi", *ROWS[12:])
    assert len(evt.read_values(pages, column="Lo")) == 24


@pytest.mark.parametrize(
    "note",
    ["Missing data are indicated by -99.99 or -999.", "# missing value: -999", "NoData=-999"],
)
def test_a_declared_mark_is_missing(note):
    rows = [*ROWS[:-1], "200212, -999, 1.5"]
    assert len(evt.read_values(content(note, "", ",Lo,Hi", *rows), column="Lo")) == 23
    assert evt.read_values(content(",Lo,Hi", *rows), column="Lo").min() == -999


def test_an_extra_field_at_the_end_is_no_fault_unless_a_number_was_split():
    days = pd.bdate_range("2021-03-01", periods=20)
    rows = [f"{day:%Y-%m-%d},0.5,{400.25 + i},7.75" for i, day in enumerate(days)]
    assert evt.read_prices(content("Date,Change,Close", *rows)).iloc[-1] == 419.25
    split = [f"{day:%Y-%m-%d},0.5,1,{400.25 + i}" for i, day in enumerate(days)]
    with pytest.raises(evt.DataError, match="4 fields"):
        evt.read_prices(content("Date,Change,Close", *split))


@pytest.mark.parametrize("form", ["{}년 {}월", "{}년{:02}월", "{}年 {}月", "{}年{}月", "{}. {}."])
def test_months_of_east_asia(form):
    rows = [f"{form.format(x.year, x.month)},{100.5 + i}" for i, x in enumerate(MONTHS)]
    prices = evt.read_prices(content("Date,Close", *rows[::-1]))
    assert list(prices.index) == list(MONTHS.to_timestamp()) and prices.iloc[0] == 100.5
