"""The `evtwidgets workbench` command, from a vendor's file to a report."""

import sys

from browser_lab import free_port, new_page, serving, upload
from gallery import vendor_file
from playwright.sync_api import expect

import evtwidgets as evt

HEADING = "<img src=x onerror=alert(1)>"


def test_upload_to_var_and_report(browser, tmp_path):
    prices, origin = evt.load_prices("sp500", "2000", "2009"), f"http://127.0.0.1:{free_port()}"
    # The padding takes the file past Jupyter's usual limit on uploads, which the command raises.
    (tmp_path / "kurse.csv").write_bytes(
        vendor_file(prices, HEADING) + (b"\r\n" + b" " * 999) * 12_000
    )
    command = [sys.executable, "-m", "evtwidgets.course", "workbench", "--", "--no-browser"]
    command += [f"--port={origin.rsplit(':', 1)[1]}", "--Voila.token=test"]
    with serving(command, tmp_path, f"{origin}/api"):
        page, _ = new_page(browser, origin)
        dialogs = []
        page.on("dialog", lambda dialog: dialogs.append(dialog.dismiss()))
        page.goto(f"{origin}/?token=test")
        bench = page.locator(".evt-Workbench")
        expect(bench).to_contain_text("S&P 500: 18,366 returns")
        upload(page, tmp_path / "kurse.csv")
        expect(bench).to_contain_text(f"{HEADING}: 2,514 returns")

        bench.get_by_role("button", name="VaR and ES").first.click()
        var = evt.fit_gpd(evt.log_returns(prices)).var(0.999)
        expect(bench).to_contain_text(f"A loss above {var:.2f}% is expected on 1 day in 1,000")
        bench.get_by_role("button", name="Make a report").click()
        with page.expect_download() as download:
            bench.locator(".evt-download").click()
        report = download.value.path().read_text(encoding="utf-8")
        page.set_content(report)
        expect(page.locator("h1")).to_have_text(f"Tail risk report: {HEADING}")
        expect(page.locator("body")).to_contain_text(f"A loss above {var:.2f}%")
        expect(page.locator("img")).to_have_count(9)
        assert dialogs == []
        page.close()
