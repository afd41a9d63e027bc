"""Several holdings on a laptop's screen, from two uploads to a report."""

from books import Market
from browser_lab import drawing, handle_of, type_into, upload
from playwright.sync_api import expect

import evtwidgets as evt
from evtwidgets.core.tables import number

PRICES = Market.of(0, size=8, days=1200).prices.round(3).rename_axis("date")
HOLDINGS = dict.fromkeys(PRICES, 1e6) | {"S7": -2e6}
CELLS = [
    "import evtwidgets as evt",
    "evt.JointTailViewer(evt.load_returns('euro'), evt.load_returns('aussie'))",
    "bench = evt.Workbench()\nbench",
]


def test_a_corner_a_holding_and_a_report(lab):
    PRICES.to_csv(lab.folder / "wide.csv")
    (lab.folder / "held.csv").write_text("\n".join(f"{x},{y}" for x, y in HOLDINGS.items()))
    with lab.notebook(*CELLS, width=1366, height=768, sidebar=True) as notebook:
        joint = notebook.widget("JointTailViewer")
        notebook.drag(handle_of(joint, 0, 0), 40)
        expect(joint.locator(".evt-status")).not_to_contain_text("307")

        bench = notebook.widget("Workbench")
        upload(notebook.page, lab.folder / "wide.csv")
        expect(bench).to_contain_text("Several columns")
        upload(notebook.page, lab.folder / "held.csv", 1)
        viewer = notebook.widget("PortfolioViewer")
        before = drawing(viewer)
        type_into(viewer, "holdings", "4m")
        es = evt.Portfolio(PRICES, HOLDINGS | {"S0": 4e6}).forecast().es()
        expect(viewer).to_contain_text(f"ES of {number(es)}. S0 drives")
        notebook.drag(viewer.locator(".noUi-handle"), -200)
        expect(viewer.locator(".evt-status")).not_to_contain_text("S0 drives")
        assert drawing(viewer) != before
        for tab, text in {"Crises": "Lehman 2008", "Intervals and backtest": "Verdict"}.items():
            viewer.get_by_role("button", name=tab).click()
            expect(viewer).to_contain_text(text)
            assert bench.bounding_box()["height"] <= 640
        notebook.python("bench['risk'].horizon = 10; bench.report('held.html')")
        assert notebook.errors == []
    page = lab.browser.new_page(viewport={"width": 680, "height": 1000})  # A4 within its margins
    page.set_content((lab.folder / "held.html").read_text("utf-8"))
    page.emulate_media(media="print")
    expect(page.locator(".evt-first")).to_contain_text("Lehman 2008")
    assert page.locator(".evt-first").bounding_box()["height"] < 1000
    page.close()
