import numpy as np
from gallery import control
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings


def test_a_rule_jumps_once_and_shows_its_curve(sp500):
    explorer = evt.ThresholdExplorer(sp500, rule="amse")
    viewer = evt.TailFitViewer(explorer.analysis)
    assert viewer.k == evt.select_threshold(sp500, "amse").k
    explorer.rule = "hall"
    hall = evt.select_threshold(sp500, "hall")
    assert viewer.k == hall.k
    assert "evt-chosen" in explorer._rule_buttons["hall"]._dom_classes
    explorer.k = 900
    assert "evt-chosen" not in explorer._rule_buttons["hall"]._dom_classes
    frame = explorer.to_frame()
    assert viewer.k == 900 and "Behind the choice: Hall" in frame["chart"].to_numpy()
    assert set(frame.loc[frame["series"] == "Hall", "x"]) == {hall.threshold}
    explorer._rule_buttons["hall"].click()
    assert viewer.k == hall.k


def test_block_viewer_matches_its_code(sp500):
    viewer, names = evt.BlockMaximaViewer(sp500), {}
    assert "12.9% is expected once in 40 years; 95% interval 8.23 to 27.9" in repr(viewer)
    assert "Partial blocks" in repr(viewer)
    viewer.drop_partial, viewer.block = True, 100
    exec(viewer.code(), names)
    assert names["gev"].shape == viewer.fit.shape and control(viewer, "block").label == "100 values"


def test_gev_overlay_speaks_in_years_with_or_without_dates(sp500):
    dated, undated = (
        evt.ReturnLevelPlot(x, years=40, block=125) for x in (sp500, sp500.to_numpy())
    )
    with collect_warnings():
        level = evt.fit_gev(sp500, 125).return_level(40)
    for plot in (dated, undated):
        assert f"Block maxima say {level:.1f}" in repr(plot)
    menu = control(dated, "block")
    menu.label = "None"
    assert dated.block is None and "GEV" not in dated.to_frame()["series"].to_numpy()


def test_both_tails(sp500):
    viewer = evt.TailFitViewer(sp500, k=1029, both_tails=True)
    assert "A loss above" in repr(viewer) and "A gain above 5.0" in repr(viewer)
    assert viewer.to_frame()["chart"].nunique() == 4


def test_shape_explorer_draws_scipys_densities():
    explorer = evt.ShapeExplorer()
    for family, law in (("gev", lambda s: stats.genextreme(-s)), ("gpd", stats.genpareto)):
        for shape in np.array([-0.7, 0, 1]):
            explorer.family, explorer.shape = family, shape
            drawn = explorer.to_frame().query("chart == 'Density' and series == 'Your ξ'")
            assert drawn["y"].tolist() == approx(law(shape).pdf(drawn["x"]))
            exec(explorer.code(), {})
