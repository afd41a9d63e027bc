"""What a year is."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from known import r_data
from pytest import approx

import evtwidgets as evt

pytestmark = pytest.mark.filterwarnings("ignore:A period of .* is far beyond")
RNG = np.random.default_rng(0)
WEEKDAYS, DAYS = pd.bdate_range("2001", "2015"), pd.date_range("2001", "2015")


def on(dates):
    return pd.Series(np.random.default_rng(1).standard_t(4, len(dates)), dates)


def without(dates, *years):
    return dates[~dates.year.isin(years)]


def bars(days, count, minutes, first="09:30:00"):
    times = pd.timedelta_range(first, periods=count, freq=f"{minutes}min")
    return pd.DatetimeIndex((days.to_numpy()[:, None] + times.to_numpy()).ravel())


def events(count, years, seed=2):
    days = np.sort(np.random.default_rng(seed).integers(0, round(365.25 * years), count))
    return pd.Timestamp("1980") + pd.to_timedelta(days, "D")


CALENDARS = {
    "weekdays": (WEEKDAYS, 250),
    "weekdays with holidays": (WEEKDAYS[RNG.random(len(WEEKDAYS)) > 0.07], 250),
    "weekdays with years missing": (without(WEEKDAYS, 2004, 2005, 2009), 250),
    "Sunday to Thursday": (DAYS[~DAYS.day_of_week.isin([4, 5])], 250),
    "closes at 16:00 in New York": (
        (WEEKDAYS + pd.Timedelta("16h")).tz_localize("US/Eastern"),
        250,
    ),
    "seven days": (DAYS, 365.25),
    "seven days with holes": (without(DAYS[RNG.random(len(DAYS)) > 0.1], 2007), 365.25),
    "weeks": (pd.date_range("1990", "2015", freq="W-FRI"), 365.25 / 7),
    "months": (pd.period_range("1950", "2015", freq="M"), 12),
    "last weekdays of months": (without(pd.date_range("1950", "2015", freq="BME"), 1960), 12),
    "quarters": (pd.date_range("1900", "2015", freq="QE"), 4),
    "years as numbers": (pd.Index(np.r_[1801:1914, 1920:2000]), 1),
    "hours round the clock": (pd.date_range("2020", periods=9000, freq="h", tz="CET"), 8766),
    "five-minute bars": (bars(WEEKDAYS[:60], 78, 5), 78 * 250),
    "three days of bars": (bars(WEEKDAYS[:3], 390, 1), 390 * 250),
    "summers": (DAYS[DAYS.month.isin([6, 7, 8])], 92),
}


@pytest.mark.parametrize("name", CALENDARS)
def test_a_calendar_gives_its_year(name):
    dates, per_year = CALENDARS[name]
    fit = evt.fit_gpd(on(dates))
    assert fit.per_year == approx(per_year, rel=1e-12)
    assert fit.return_level(30) == approx(fit.var(1 - 1 / (30 * per_year)))
    assert evt.fit_hill(on(dates)).per_year == fit.per_year


@pytest.mark.parametrize(
    ("dates", "per_year"),
    [
        (DAYS[DAYS.day_of_week < 6], 313),
        (WEEKDAYS[::2], 130.4),
        (events(200, 20), 10),
        (events(2167, 11), 197),
        (events(30_000, 10), 3000),
        (without(events(600, 30), *range(1990, 2000)), 20),
    ],
)
def test_other_dates_give_their_own_rate(dates, per_year):
    assert evt.fit_gpd(on(dates).abs()).per_year == approx(per_year, rel=0.04)


@given(st.integers(0, 9999), st.integers(30, 400))
def test_chance_gaps_between_events_are_kept(seed, count):
    dates = events(count, 25, seed)
    seen = 365.25 * (count - 1) / (dates[-1] - dates[0]).days
    assert evt.fit_hill(on(dates).abs(), 0.01).per_year == approx(seen, rel=0.03)


def test_coles_rainfall_from_its_dates_alone():
    rain = r_data("rain")[0]
    dated = rain.set_axis(pd.date_range("1914-01-01", periods=len(rain)))
    assert evt.fit_gpd(dated, 30).return_level(100) == approx(106.3, abs=0.06)


def test_danish_fire_losses():
    losses = r_data("danish")[0]
    fit = evt.fit_gpd(losses, 10)
    assert (fit.var(0.99), fit.es(0.99)) == approx((27.3, 58.2), abs=0.05)
    # They span 1980 to 1990. The copy at hand has no dates, so these are drawn.
    dated = losses.set_axis(events(len(losses), 11))
    for claims in (dated, dated[dated > 10]):
        assert evt.fit_gpd(claims, 10).return_level(100) == approx(429, rel=0.02)


def test_monthly_returns_count_in_months_everywhere():
    months = evt.load_returns("sp500").resample("ME").sum()
    assert evt.fit_gpd(months).return_level(100) == approx(19.8, abs=0.05)
    assert evt.fit_gev(months, 12).return_level(40) == evt.fit_gev(months).return_level(40)
    garch = evt.fit_garch(months)
    assert garch.regimes(99)["volatility"].item() == approx(garch.volatility.mean() * 12**0.5)
    assert garch.next_tail().per_year == 12


def test_an_assumed_year_is_named_and_a_given_one_wins():
    values = on(WEEKDAYS).to_numpy()
    for ask in (evt.fit_gpd(values).return_period, evt.fit_garch(values).regimes):
        with pytest.warns(evt.DataWarning, match="assumed to be 250"):
            ask(5)
    for data in (values, on(WEEKDAYS)):
        fit = evt.fit_gpd(data, per_year=12)
        assert (
            fit.return_level(100)
            == fit.return_level(1, per_year=1200)
            == approx(fit.var(1 - 1 / 1200))
        )
        assert evt.fit_gev(data, 60, drop_partial=True, per_year=120).blocks_per_year == 2
    with pytest.raises(evt.EvtError, match="per_year must be above zero"):
        evt.fit_gpd(values, per_year=0)


@pytest.mark.parametrize(("block", "per_year"), [("year", 1), ("quarter", 4), ("month", 12)])
def test_dated_maxima_with_missing_years_keep_their_pace(sp500, block, per_year):
    maxima = evt.block_maxima(sp500[:"2012"], block).set_index("when")["maximum"]
    kept = maxima[~maxima.index.year.isin([*range(1960, 1975), 1981, 1999])]
    assert evt.fit_gev(kept, None).blocks_per_year == per_year
    raw = sp500[:"2012"][lambda x: ~x.index.year.isin(range(1960, 1975))]
    assert evt.fit_gev(raw, block).blocks_per_year == per_year


def test_a_block_in_which_nothing_came_still_takes_its_time():
    dates = events(1200, 200)
    claims = pd.Series(1 + np.random.default_rng(3).pareto(3, len(dates)), dates)
    monthly = evt.fit_gev(claims, "month")
    assert monthly.blocks_per_year == approx(12 * (1 - np.exp(-0.5)), rel=0.04)
    months = claims.resample("ME").max()
    assert monthly.n_blocks / monthly.blocks_per_year == approx(len(months) / 12)
