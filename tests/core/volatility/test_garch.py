import numpy as np
import pytest
from arch import arch_model
from hypothesis import given, settings
from hypothesis import strategies as st
from known import R_VALUES, r_data
from pytest import approx
from scipy import integrate, optimize, signal, stats
from statsmodels.regression.quantile_regression import QuantReg

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.volatility.likelihood import evaluate, workspace
from evtwidgets.core.volatility.parameters import Model
from evtwidgets.core.volatility.result import fitted_returns
from evtwidgets.data.shipped import TITLES

R_NAMES = {"alpha1": "alpha", "beta1": "beta", "shape": "nu"}


def arch_fit(returns, lags=0, **options):
    model = arch_model(returns, mean="AR", lags=lags, rescale=False, **options)
    return model.fit(disp="off", cov_type="classic", show_warning=False)


@pytest.mark.parametrize("name", R_VALUES["garch"])
def test_matches_r_fgarch(name):
    expected = R_VALUES["garch"][name]
    fit = evt.fit_garch(r_data(name)[0], dist=name.split("_")[1], start="sample")
    assert fit.converged and fit.loglik == approx(expected["loglik"], abs=1e-3)
    for theirs, value in expected["params"].items():
        ours = R_NAMES.get(theirs, theirs)
        assert fit.params[ours] == approx(value, rel=5e-5 if "mark" in name else 5e-4)
        assert fit.std_errors[ours] == approx(expected["se"][theirs], rel=0.03)  # R's are numerical


@pytest.mark.parametrize("name", TITLES)
@pytest.mark.parametrize(
    ("lags", "asymmetric", "dist"),
    [(0, False, "normal"), (0, False, "t"), (2, True, "normal"), (1, True, "t")],
)
def test_likelihood_is_no_lower_than_archs(name, lags, asymmetric, dist):
    returns = evt.load_returns(name)
    with collect_warnings():
        ours = evt.fit_garch(returns, arma=(lags, 0), asymmetric=asymmetric, dist=dist)
    theirs = arch_fit(returns, lags, o=int(asymmetric), dist=dist)
    # On some processors arch ends a few millionths past its own limit on the persistence.
    allowed = theirs.params.copy()
    persistence = allowed["alpha[1]"] + allowed.get("gamma[1]", 0) / 2 + allowed["beta[1]"]
    allowed["beta[1]"] -= max(persistence - 1, 0)
    assert persistence < 1 + 1e-4
    assert ours.converged and ours.loglik >= theirs.model.fix(allowed).loglikelihood - 1e-4
    order = [
        *ours.params.index[: lags + 3],
        *["gamma"] * asymmetric,
        "beta",
        *["nu"] * (dist == "t"),
    ]
    at_ours = theirs.model.fix(ours.params[order].to_numpy())
    assert ours.loglik == approx(at_ours.loglikelihood, abs=1e-3)


def test_forecast_and_errors_against_arch(sp500):
    ours = evt.fit_garch(sp500, arma=(1, 0), asymmetric=True, dist="t")
    theirs = arch_fit(sp500, 1, o=1, dist="t")
    forecast = theirs.forecast(horizon=1)
    assert ours.next_volatility**2 == approx(forecast.variance.iloc[-1, 0], rel=1e-3)
    assert ours.next_mean == approx(forecast.mean.iloc[-1, 0], rel=1e-3)
    assert (ours.aic, ours.bic) == approx((theirs.aic, theirs.bic), abs=0.01)
    assert ours.std_errors["nu"] == approx(theirs.std_err["nu"], rel=0.01)
    assert ours.volatility.to_numpy() == approx(theirs.conditional_volatility[1:], rel=2e-3)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {}),
        ({"arma": (1, 0), "asymmetric": True, "dist": "t"}, {"lags": 1, "o": 1, "dist": "t"}),
        ({"model": "egarch"}, {"vol": "EGARCH"}),
    ],
)
def test_robust_errors_against_arch(sp500, ours, theirs):
    fit = evt.fit_garch(sp500, **ours)
    errors = arch_model(sp500, mean="AR", rescale=False, **theirs).fit(disp="off").std_err
    order = [*fit.params.index.drop(["beta", "nu"], errors="ignore"), "beta", "nu"][: len(errors)]
    assert fit.robust_std_errors[order].to_numpy() == approx(errors.to_numpy(), rel=0.02)
    assert fit.robust_std_errors["beta"] > 1.1 * fit.std_errors["beta"]


def test_ljung_box_of_squares_keeps_its_degrees_of_freedom():
    tests = evt.dependence_tests(stats.norm.rvs(size=2000, random_state=0), fitted_terms=6)
    assert "Ljung-Box (5)" not in tests.index
    for name, freedom in (("Ljung-Box (10)", 4), ("Ljung-Box of squares (5)", 5)):
        assert tests["pvalue"][name] == approx(stats.chi2.sf(tests["statistic"][name], freedom))


def test_zeros_that_break_a_t_fit_are_named(sp500):
    thin = sp500["2005":].where(lambda x: np.random.default_rng(9).random(len(x)) > 0.4, 0)
    for fit in (lambda: evt.fit_garch(thin, dist="t"), lambda: evt.backtest(thin, ["garch-t"])):
        with collect_warnings() as said:
            fit()
        assert any("of the returns are zero" in str(warning) for warning in said)


@settings(max_examples=20)
@given(
    st.integers(0, 2), st.integers(0, 2), st.booleans(), st.booleans(), st.sampled_from([-1.0, 0.8])
)
def test_derivatives_against_differences(p, q, asymmetric, student, backcast):
    model, y = Model(p, q, asymmetric, student), stats.t.rvs(5, size=300, random_state=p + q)
    x = np.array(
        [
            0.1,
            *[0.2, -0.1][:p],
            *[0.3, 0.1][:q],
            0.2,
            0.1,
            0.7,
            *[0.1] * asymmetric,
            *[0.15] * student,
        ]
    )

    def at(point):
        grad, hess = np.empty(len(x)), np.empty((len(x), len(x)))
        return (
            evaluate(point, y, model, backcast, workspace(model, 300 - p), grad, hess),
            grad,
            hess,
        )

    for order in (0, 1):
        slopes = [(at(x + h)[order] - at(x - h)[order]) / 2e-6 for h in 1e-6 * np.eye(len(x))]
        assert at(x)[order + 1] == approx(np.array(slopes), rel=1e-5, abs=1e-4)


def test_recovers_a_simulated_arma_garch_and_its_order():
    shocks = arch_model(None, mean="Zero", o=1)
    shocks.distribution = type(shocks.distribution)(seed=1)
    e = shocks.simulate([0.05, 0.04, 0.1, 0.85], 12_000)["data"]
    returns = signal.lfilter([1, 0.4], [1, -0.5, 0.3], e)
    fit = evt.fit_garch(returns, arma=(2, 1), asymmetric=True)
    truth = [0, 0.5, -0.3, 0.4, 0.05, 0.04, 0.85, 0.1]
    assert (abs(fit.params - truth) < 3 * fit.std_errors).all()
    shares = []
    assert evt.search_arma(returns, range(4), progress=shares.append).index[0] == (2, 1)
    assert shares == sorted(shares) and len(shares) == 16


@pytest.mark.parametrize(
    "options",
    [
        {"arma": (1, 1)},
        {"model": "egarch"},
        {"model": "figarch"},
        {"model": "riskmetrics"},
        {"dist": "skewt"},
    ],
)
def test_any_unit(options):
    returns = evt.load_returns("nasdaq", end="2006")
    with collect_warnings():
        percent, decimal = (evt.fit_garch(returns * unit, **options) for unit in (1, 0.01))
    assert decimal.converged
    assert decimal.standardized.to_numpy() == approx(percent.standardized, abs=2e-3)
    assert 100 * decimal.next_es(0.99) == approx(percent.next_es(0.99), rel=1e-3)
    assert decimal.loglik == approx(
        percent.loglik + len(percent.volatility) * np.log(100), abs=0.01
    )


def test_archs_models_come_back_in_the_datas_unit():
    returns = evt.load_returns("wti")
    ours = evt.fit_garch(returns, model="egarch", asymmetric=True)
    theirs = arch_fit(returns, vol="EGARCH", o=1)
    assert ours.params.to_numpy() == approx(theirs.params.to_numpy(), abs=1e-3)
    assert ours.std_errors.to_numpy() == approx(theirs.std_err.to_numpy(), rel=0.03)
    average = (returns**2).ewm(alpha=0.06).mean().iloc[-1]
    assert evt.fit_garch(returns, model="riskmetrics").next_volatility ** 2 == approx(average)


@pytest.mark.parametrize("dist", ["t", "skewt"])
@pytest.mark.parametrize("tail", ["lower", "upper"])
def test_tomorrows_var_and_es_against_archs_quantiles(sp500, dist, tail):
    fit = evt.fit_garch(sp500, dist=dist)
    law, shape = arch_model(None, dist=dist).distribution, fit.params.iloc[4:].to_numpy()

    def size(share):
        z = law.ppf(share if tail == "lower" else 1 - share, shape)
        return abs(fit.next_mean + fit.next_volatility * z)

    assert fit.next_var(0.99, tail=tail) == approx(size(0.01))
    assert fit.next_es(0.99, tail=tail) == approx(integrate.quad(size, 0, 0.01)[0] / 0.01, 1e-5)


def test_conditional_tail_and_applying_the_filter(sp500):
    fit = evt.fit_garch(sp500, arma=(1, 1))
    z = evt.fit_gpd(fit.standardized, k=500)
    assert fit.next_tail(k=500).es(0.99) == approx(
        -fit.next_mean + fit.next_volatility * z.es(0.99)
    )
    longer = fit.apply(evt.load_returns("sp500"))
    assert longer.loc["2013-05-29", "volatility"] == approx(fit.next_volatility)
    assert longer.loc["1960":"2013-05-28", "standardized"].to_numpy() == approx(
        fit.standardized["1960":]
    )


def test_aboura_recomputed(sp500):
    fit = evt.fit_garch(sp500, arma=(1, 1), asymmetric=True, start="sample")
    z = fit.standardized
    assert fit.params[["ar1", "ma1"]].tolist() == approx([-0.078, 0.182], abs=5e-4)
    assert fit.params.iloc[3:].tolist() == approx([0.00947, 0.0309, 0.9147, 0.0891], abs=6e-5)
    assert (z.min(), z.max()) == approx((-13.16, 7.019), abs=1e-3)
    lower, upper = evt.fit_gpd(z, 1.3735), evt.fit_gpd(z, 0.9388, tail="upper")
    assert (lower.n_exceedances, lower.shape, lower.scale) == approx(
        (1278, 0.1347, 0.5170), abs=1e-4
    )
    assert (upper.n_exceedances, upper.shape, upper.scale) == approx(
        (2440, -0.0417, 0.5681), abs=1e-4
    )
    assert lower.var([0.99, 0.999, 0.9999]) == approx([2.6166, 4.4709, 7.0068], rel=0.005)
    assert lower.return_level([1, 10, 100]) == approx([3.2857, 5.3854, 8.2564], rel=0.005)
    assert upper.return_level([1, 10, 100]) == approx([2.8586, 3.9307, 4.9057], rel=0.005)
    for quantile, expected in ((0.0802, (-0.327, 0.848, 0.5977)), (0.8468, (0.225, 0.782, 0.6187))):
        # The expected lines are where statsmodels stops by default on decimal returns: short of
        # the minimum, which it reaches with a tighter tolerance.
        design = np.column_stack([np.ones(len(z)), z])
        early = QuantReg(fitted_returns(fit) / 100, design).fit(quantile)
        assert (*(100 * early.params), early.prsquared) == approx(expected, abs=1e-3)
        converged = QuantReg(fitted_returns(fit), design).fit(quantile, p_tol=1e-9, max_iter=9999)
        line = fit.quantile_regression(quantile)
        assert (line.intercept, line.slope) == approx(converged.params, abs=1e-5)
        assert line.pseudo_r2 == approx(converged.prsquared, abs=1e-6)
        assert line.pseudo_r2 > early.prsquared
    regimes = fit.regimes(1.5)
    assert regimes["days"].tolist() == [744, 14475, 732]
    assert regimes["volatility"].tolist() == approx([21.88, 12.92, 22.80], abs=0.005)
    raw = evt.fit_gpd(sp500, 1.3)
    assert (raw.return_level(100), raw.var(0.9999)) == approx((13.57, 10.60), abs=0.005)
    assert fit.diagnostics().loc["Ljung-Box (20)"].tolist() == approx([20.09, 0.328], rel=0.03)


@pytest.mark.parametrize("quantile", [0.001, 0.1, 0.5, 0.85])
@pytest.mark.parametrize("start", ["1990", "2009"])
def test_quantile_line_solves_the_linear_programme(start, quantile):
    fit = evt.fit_garch(evt.load_returns("sp500", start, "2010", percent=False))
    x, y = fit.standardized.to_numpy(), fitted_returns(fit)
    bounds = (quantile - 1, quantile)
    dual = optimize.linprog(-100 * y, A_eq=[np.ones(len(x)), x], b_eq=[0, 0], bounds=bounds)
    line = fit.quantile_regression(quantile)
    assert [line.intercept, line.slope] == approx(-dual.eqlin.marginals / 100, rel=1e-8)


NOISE = stats.norm.rvs(size=1000, random_state=0)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.zeros(500), {}, "constant"),
        (NOISE[:30], {}, "at least 100"),
        (NOISE * 1.01 ** np.arange(1000), {}, "explosive"),
        (NOISE, {"arma": 1}, "pair"),
        (NOISE, {"arma": (0, 1), "model": "egarch"}, "MA terms"),
        (NOISE, {"asymmetric": True, "model": "figarch"}, "no asymmetric"),
    ],
)
def test_what_cannot_be_fitted_says_why(data, options, message):
    with pytest.raises(evt.EvtError, match=message):
        evt.fit_garch(data, **options)


def test_doubtful_series_are_flagged():
    flat = np.concatenate([NOISE, np.zeros(60), NOISE])
    for data, message in ((flat, "flat for 60"), (NOISE * 1.004 ** np.arange(1000), "never die")):
        with collect_warnings() as caught:
            evt.fit_garch(data)
        assert any(message in str(warning) for warning in caught)
