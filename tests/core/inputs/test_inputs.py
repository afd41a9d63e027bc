import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import evtwidgets as evt

VALUES = stats.t.rvs(4, size=1000, random_state=0)
DAYS = pd.date_range("2001-01-01", periods=1000)


@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        pd.Series,
        pd.DataFrame,
        lambda x: x[:, None],
        lambda x: pd.Series(x, dtype="Float64"),
    ],
)
def test_every_form_gives_the_same_fit_and_is_left_alone(form):
    data = form(VALUES.copy())
    assert evt.fit_gpd(data, k=100).shape == evt.fit_gpd(VALUES, k=100).shape
    assert np.array_equal(np.ravel(data), VALUES)


@pytest.mark.parametrize(
    "index",
    [
        DAYS.tz_localize("Asia/Tokyo"),
        DAYS.tz_localize("America/Lima"),
        DAYS.to_period("D"),
        DAYS.date,
    ],
)
def test_dates_keep_their_local_day(index):
    fit = evt.fit_gpd(pd.Series(VALUES, index), k=100)
    assert fit.exceedances.idxmax() == DAYS[VALUES.argmin()]


def test_default_tail():
    assert evt.fit_gpd(VALUES).tail == "lower"
    assert evt.fit_gpd(np.abs(VALUES)).tail == "upper"
    assert evt.fit_gpd(VALUES, k=100).threshold == -np.sort(VALUES)[100]


def test_each_clean_up_is_reported():
    series = pd.Series(VALUES, DAYS)
    with pytest.warns(evt.DataWarning, match="1 of 1,000, the first at 2001-01-03"):
        assert evt.fit_gpd(series.mask(DAYS == "2001-01-03")).n == 999
    with pytest.warns(evt.DataWarning, match="oldest first"):
        assert evt.fit_gpd(series[::-1]).exceedances.index.is_monotonic_increasing
    with pytest.warns(evt.DataWarning, match="log_returns"):
        evt.summarize(evt.load_prices("yen"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "no values"),
        ("sp500", "load_returns"),
        (["a", "b"], "not all numbers"),
        ([1, np.inf], "row 1 is infinite"),
        ([[1, 2], [3]], "unequal"),
        (np.ones((9, 2)), "single column"),
        (pd.DataFrame(np.ones((9, 2))), "Choose one"),
        (pd.Series(DAYS), "real numbers"),
    ],
)
def test_bad_data_are_named(data, message):
    with pytest.raises(evt.DataError, match=message):
        evt.fit_gpd(data)


def test_returns():
    prices = pd.Series([100.0, 110, 99], DAYS[:3])
    assert evt.simple_returns(prices).tolist() == approx([10, -10])
    assert evt.log_returns(prices, percent=False).to_dict() == approx(
        {DAYS[1]: np.log(1.1), DAYS[2]: np.log(0.9)}
    )
    with pytest.raises(evt.DataError, match="-1 at 2001-01-02"):
        evt.log_returns(prices.replace(110, -1))


def test_core_imports_no_widget_or_plotting_library():
    program = (
        "import sys, evtwidgets as evt; evt.compare_methods(evt.load_returns('sp500'));"
        "print({'matplotlib', 'bqplot', 'ipywidgets', 'traitlets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


def test_dates_as_text_cannot_turn_losses_into_gains():
    prices = evt.load_prices("sp500", "1987", np.int64(1987))[::-1]
    with pytest.warns(evt.DataWarning, match="oldest first"):
        assert evt.log_returns(prices.set_axis(prices.index.astype(str)))["1987-10-19"] < -22


def test_forecasts_by_position_follow_their_returns_into_order():
    returns, var = pd.Series(VALUES, DAYS), np.linspace(1, 4, 1000)
    with pytest.warns(evt.DataWarning, match="oldest first"):
        assert evt.backtest_var(returns[::-1], var[::-1]).var("own VaR").tolist() == var.tolist()
    with pytest.raises(evt.EvtError, match="one level"):
        evt.cluster_test(returns, [0.99, 0.95])
