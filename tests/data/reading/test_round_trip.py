"""A series written in a random layout is read back exactly."""

import csv
import io

import numpy as np
import pandas as pd
from babel.dates import format_date
from babel.numbers import format_decimal
from hypothesis import given, settings
from hypothesis import strategies as st

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings

#: A locale's code page, and its headings for the date, the open and the close.
LOCALES = {
    "en_US": ("cp1252", "Date", "Open", "Adj Close"),
    "en_GB": ("cp1252", "Date", "Volume", "Last"),
    "en_IN": ("cp1252", "Date", "Prev Close", "Close Price"),
    "de_DE": ("cp1252", "Datum", "Eröffnung", "Schluss"),
    "de_CH": ("cp1252", "Datum", "Hoch", "Schlusskurs"),
    "fr_FR": ("cp1252", "Date", "Ouverture", "Clôture"),
    "es_ES": ("cp1252", "Fecha", "Apertura", "Último"),
    "es_PE": ("cp1252", "Fecha", "Máximo", "Cierre"),
    "pt_BR": ("cp1252", "Data", "Abertura", "Fechamento"),
    "it_IT": ("cp1252", "Data", "Apertura", "Chiusura"),
    "nl_NL": ("cp1252", "Datum", "Open", "Slot"),
    "ru_RU": ("cp1251", "Дата", "Откр.", "Цена"),
    "ja_JP": ("cp932", "日付", "始値", "終値"),
}
DATE_FORMS = ["short", "medium", "long", "full", "yyyy-MM-dd", "yyyyMMdd", "d-MMM-yy", "ddMMyyyy"]
DATE_FORMS += ["yyyy/M/d' 0:00'", "yyyy-MM-dd'T23:00:00-08:00'"]
one_of = st.sampled_from


@settings(max_examples=400)
@given(st.data())
def test_round_trip(data):
    draw = data.draw
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    days = pd.bdate_range(draw(one_of(["1985-03-05", "1999-11-20", "2011-05-02"])), periods=70)
    prices = pd.Series(
        draw(one_of([3, 990, 150_000])) * np.exp(rng.normal(0, 0.01, 70).cumsum()), days
    ).round(2)
    locale, form = draw(one_of(list(LOCALES))), draw(one_of(DATE_FORMS))
    page, *headings = LOCALES[locale]
    pattern = draw(one_of([None, "0.##", "0.00", "#,##0.00", "$0.00", "0.00 EUR"]))
    missing = draw(one_of(["", "NA", "#N/A", "null", ".", "-", "n.d."]))
    gaps = draw(st.sets(st.integers(0, 69), max_size=3))

    def cells(i):
        value = format_decimal(prices.iloc[i], pattern, locale)
        return [format_date(days[i], form, locale), str(i % 7), missing if i in gaps else value]

    order = draw(st.permutations(range(3)))
    rows = [headings, *[cells(i) for i in range(70)][:: draw(one_of([1, -1]))]]
    text, ending = io.StringIO(), draw(one_of(["\n", "\r\n", "\r"]))
    writer = csv.writer(
        text,
        delimiter=draw(one_of(",;\t|")),
        lineterminator=ending,
        quoting=draw(one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    writer.writerows(
        draw(one_of([[], [["Daily prices, 2 series"], []], [["Created", "2021-03-04"]]]))
    )
    writer.writerows([[row[i] for i in order] for row in rows])
    writer.writerows(draw(one_of([[], [[], ["Source: an exchange, 2021"]], [["", "", ""]]])))
    encoding = draw(one_of([page, "utf-8", "utf-8-sig", "utf-16"]))
    content = text.getvalue().replace("\u202f", "\xa0").encode(encoding)

    expected = prices.drop(days[list(gaps)])
    assert evt.read_prices(content).to_dict() == expected.to_dict()


@settings(max_examples=300)
@given(
    st.lists(
        one_of([*'0123456789,;.-/ \t\n\n"%:', "2020-01-", "Date", "Close", "Jan", "é"]), max_size=60
    )
)
def test_any_text_is_read_or_refused_with_our_error(pieces):
    with collect_warnings():
        try:
            series = evt.read_prices("".join(pieces).encode())
        except evt.DataError as error:
            assert str(error).endswith(".")
        else:
            assert len(series) and np.isfinite(series).all()
