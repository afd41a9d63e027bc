import os

import pytest
from browser_lab import CHROMIUM_FLAGS, find_chromium, jupyter
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)
QUICK = "test_dragging_the_threshold_moves_the_linked_plots"
IN_CI = {
    QUICK,
    "test_a_saved_notebook_keeps_its_last_pictures",
    "test_a_step_fits_the_screen_and_a_guess_waits_for_nobody[0-start-here]",
    "test_from_an_upload_to_money_a_report_and_back",
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()) and item.name != QUICK:
            item.add_marker(pytest.mark.slow)
            if item.name not in IN_CI:
                item.add_marker(pytest.mark.exhaustive)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        refuse = pytest.fail if os.environ.get("EVTWIDGETS_REQUIRE_BROWSER") else pytest.skip
        refuse("needs Chromium on PATH, or its location in EVTWIDGETS_CHROMIUM")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with jupyter(browser, tmp_path_factory.mktemp("lab")) as lab:
        yield lab
