import numpy as np
import pytest
from known import R_VALUES
from pytest import approx
from scipy import signal, stats

import evtwidgets as evt
from evtwidgets.course import published


@pytest.mark.filterwarnings("ignore::evtwidgets.ReliabilityWarning")
@pytest.mark.parametrize(("n", "level"), [(2500, 0.95), (2500, 0.995), (10_000, 0.99)])
@pytest.mark.slow
def test_size_on_independent_data(n, level):
    rng = np.random.default_rng(0)
    pvalues = np.array([evt.cluster_test(rng.standard_t(4, n), level).pvalue for _ in range(1000)])
    assert 0.03 <= np.mean(pvalues <= 0.05) <= 0.07


def test_statistic_against_scipy(sp500):
    result = evt.cluster_test(sp500, 0.99)
    gaps = np.diff(np.flatnonzero(-sp500 > np.sort(-sp500)[-161]))
    edges = np.append(result.bins["shortest"], np.inf)
    expected = len(gaps) * np.diff(stats.geom.cdf(edges - 1, 160 / len(sp500)))
    theirs = stats.chisquare(np.histogram(gaps, edges)[0], expected, ddof=1)
    assert (result.statistic, result.pvalue) == approx(tuple(theirs), rel=1e-9, abs=0)
    assert expected == approx(len(gaps) / 10, rel=0.06)
    assert evt.cluster_test(result.extremes).pvalue == result.pvalue


def test_grid_mostly_agrees_with_the_papers_table_2(sp500):
    periods = {"all": (None, "1999-07")}
    periods |= {str(y): (f"{y}-08", f"{y + 10}-07") for y in range(1949, 1999, 10)}
    ours = evt.cluster_grid(sp500, periods).to_numpy() <= 0.05
    theirs = published("danielsson", "clusters_in_returns").to_numpy() != ""
    assert (ours == theirs).mean() > 0.75


def test_too_few_extremes(sp500):
    with pytest.raises(evt.FitError, match="at least 5"):
        evt.cluster_test([False] * 300 + [True])
    assert evt.cluster_grid(sp500["2008"], stars=True).iloc[0, 3] == "n/a"
    assert evt.cluster_test(sp500["2004":"2008"]).method == "permutation"


def test_evenly_spaced_extremes_are_not_called_clustered():
    returns = np.random.default_rng(0).normal(size=5000) - 9 * (np.arange(5000) % 100 == 0)
    with pytest.warns(evt.ReliabilityWarning, match="more regular"):
        assert evt.cluster_test(returns).stars == ""
    assert evt.cluster_grid(returns)["lower", 0.99].item() == 1
    assert "more regularly than by chance" in str(evt.ClusterTest(returns))


def test_extremal_index_matches_r(sp500):
    expected = R_VALUES["extremal_index"]["sp500_lower"]
    assert evt.extremal_index(sp500, 2) == approx(expected["intervals"], abs=1e-7)
    assert evt.extremal_index(sp500, 2, method="runs") == approx(expected["runs_5"], abs=1e-7)
    clusters = evt.decluster(sp500, 2)
    assert len(clusters) / clusters["exceedances"].sum() == approx(expected["runs_5"])
    assert clusters.loc["1987-10-19", "peak"] == -sp500.min()


def test_extremal_index_of_a_known_process():
    # An AR(1) with heavy-tailed noise has index 1 - phi^alpha.
    series = signal.lfilter([1], [1, -0.5], stats.pareto.rvs(1, size=200_000, random_state=0))
    assert evt.extremal_index(series, k=1000) == approx(0.5, abs=0.05)
