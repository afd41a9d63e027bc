from browser_lab import handle_of, jupyter
from playwright.sync_api import expect


def test_linked_widgets_in_notebook_7(browser, tmp_path):
    cells = [
        "import evtwidgets as evt",
        "explorer = evt.ThresholdExplorer(evt.load_returns('sp500'), threshold=2)",
        "display(explorer, evt.TailFitViewer(explorer.analysis))",
    ]
    with jupyter(browser, tmp_path, "notebook") as server, server.notebook(*cells) as notebook:
        explorer, viewer = notebook.widget("ThresholdExplorer"), notebook.widget("TailFitViewer")
        count = viewer.get_by_role("row", name="Exceedances k")
        expect(count).to_contain_text("438")
        notebook.drag(handle_of(explorer), 40)
        expect(count).not_to_contain_text("438")
