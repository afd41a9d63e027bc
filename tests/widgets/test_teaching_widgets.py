import numpy as np
import pytest
import traitlets
from arch import arch_model
from gallery import control, offered_tables, returns
from pytest import approx
from scipy import stats

import evtwidgets as evt


def test_var_and_es_are_numpys_and_scipys():
    losses = -returns().iloc[:2000]
    table = offered_tables(evt.VaRExplorer(-losses, level=0.99))["var-and-es"].set_index("Method")
    var = np.quantile(losses, 0.99, method="hazen")
    assert table.loc["Historical"].tolist() == approx([var, losses.nlargest(20).mean(), 20])
    assert table.iloc[1, 0] == approx(stats.norm.ppf(0.99, losses.mean(), losses.std()))


def test_the_bars_change_colour_at_the_var():
    drawn = evt.VaRExplorer(returns(), level=0.99, log_counts=True).to_frame().groupby("series")
    var = drawn.get_group("VaR (drag ◆)")["x"].item()
    assert drawn.get_group("Other days")["high"].max() == var
    assert drawn.get_group("Beyond the VaR")["low"].min() == var


@pytest.mark.parametrize(("size", "level"), [(3, 0.979), (-50, 0.6), (500, 0.9996)])
def test_dragging_the_var_sets_a_round_level(size, level):
    explorer = evt.VaRExplorer(returns())
    explorer._dragged("var", size)
    assert explorer.level == approx(level, abs=0.002) and explorer.level == round(explorer.level, 5)
    assert "VaR is" in str(explorer)


def test_the_sentence_follows_the_convergence():
    explorer = evt.LimitExplorer(law="uniform", kind="maxima", block=1)
    assert "do not yet follow the GEV with shape −1.00" in str(explorer)
    explorer.block = 250
    assert "cannot be told from the GEV" in str(explorer)


def test_controls_hides_the_others_and_changes_no_result():
    whole, bare = evt.TailFitViewer(returns()), evt.TailFitViewer(returns(), controls=["level"])

    def shown():
        names = ("tail", "threshold", "level", "interval")
        return [x for x in names if "evt-hidden" not in control(bare, x)._dom_classes]

    assert shown() == ["level"] and str(bare) == str(whole)
    bare.controls = None
    assert len(shown()) == 4
    with pytest.raises(traitlets.TraitError, match="level"):
        bare.controls = ["levle"]


def test_the_garch_explorer_simulates_the_model_that_arch_finds_again():
    explorer = evt.GarchExplorer(alpha=0.05, beta=0.8, gamma=0.2, omega=0.1)
    found = arch_model(explorer.returns, mean="Zero", o=1).fit(disp="off")
    assert (abs(found.params - [0.1, 0.05, 0.2, 0.8]) < 3 * found.std_err).all()
    assert "0.1 / (1 − 0.95) = 2" in str(explorer) and "after 14 days" in str(explorer)
    explorer.beta = 0.85
    assert "no long-run variance" in str(explorer)
