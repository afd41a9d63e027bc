"""Photograph the widgets in JupyterLab: docs/pictures, or every theme and width with --all DIR."""

import argparse
import itertools
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from browser_lab import CHROMIUM_FLAGS, Lab, find_chromium, jupyter  # noqa: E402
from gallery import PUBLIC_WIDGETS  # noqa: E402

START = "import evtwidgets as evt\nreturns = evt.load_returns('sp500')"
START += """
holdings = dict(sp500=3e6, euro=2e6, pound=2e6, aussie=2e6, franc=-1e6)
book = evt.Portfolio({name: evt.load_prices(name, '1999') for name in holdings}, holdings)"""
#: The arguments of each widget that is not shown on plain `returns`.
SHOTS = {
    "SeriesOverview": "evt.load_prices('sp500'), start='1980', end='1999'",
    "ThresholdExplorer": "returns, threshold=2",
    "TailFitViewer": "returns, threshold=2",
    "ReturnLevelPlot": "returns, threshold=2, block='year'",
    "ShapeExplorer": "",
    "SimulationLab": "",
    "GarchExplorer": "",
    "LimitExplorer": "block=25",
    "VaRExplorer": "returns, level=0.99, log_counts=True",
    "DataPicker": "'wti'",
    "Workbench": "evt.load_prices('nasdaq')",
    "RiskViewer": "returns['1990':], position=10_000_000, horizon=10",
    "BacktestViewer": "returns, start='2006', end='2012'",
    "PortfolioViewer": "book, currency='USD'",
    "JointTailViewer": "evt.load_returns('euro'), evt.load_returns('aussie')",
    "FilterViewer": "returns, arma=(1, 1), asymmetric=True",
}


def photograph(lab: Lab, names: list[str], pattern: str, theme: str, width: int) -> None:
    cells = [f"evt.{name}({SHOTS.get(name, 'returns')})" for name in names]
    with lab.notebook(START, *cells, run=False, width=width, height=2200) as notebook:
        notebook.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        notebook.command("notebook:run-all-cells")
        for name in names:
            widget = notebook.widget(name)
            widget.scroll_into_view_if_needed()
            notebook.page.wait_for_function("!document.querySelector('.evt-task:not(.evt-hidden)')")
            notebook.page.wait_for_timeout(1000)
            file = pattern.format(name)
            widget.screenshot(path=file)
            Image.open(file).convert("RGB").quantize(256).save(file, optimize=True)
        print(theme, width, "console errors:", set(notebook.errors) or "none")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=PUBLIC_WIDGETS)
    parser.add_argument("--all", type=Path, metavar="DIR")
    options = parser.parse_args()
    folder = options.all or ROOT / "docs" / "pictures"
    folder.mkdir(parents=True, exist_ok=True)
    looks = itertools.product(["Light", "Dark"], [700, 1366]) if options.all else [("Light", 1200)]
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        with jupyter(browser, Path(home)) as lab:
            for theme, width in looks:
                suffix = f"-{theme}-{width}" if options.all else ""
                photograph(lab, options.names, str(folder / f"{{}}{suffix}.png"), theme, width)


if __name__ == "__main__":
    main()
