"""Follows the viewer's links in Chromium, from the runs to an explained hour, wide and narrow.

Usage: browse.py PROGRAM. It finds `chromium` on the PATH.
"""

import json
import shutil
import subprocess
import sys
import tempfile

from playwright.sync_api import Page, expect, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
WAY = ["Run 2", "2014-06", "BIRCH-GEN", "CC-02", "2014-06-30 16:00 EDT"]


def walk(page: Page, site: str) -> None:
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(site)
    expect(page.locator(".verdict")).to_contain_text("The chain holds")
    for link in WAY:
        page.get_by_role("link", name=link, exact=True).first.click()
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), (
            f"{page.url} is wider than the window"
        )
    expect(page.locator(".verdict")).to_contain_text("The replay matches")
    expect(page.locator(".trace polyline")).to_be_visible()
    expect(page.locator(".step .name", has_text="retroactive_refund")).to_be_visible()
    assert all(url.startswith(site) for url in requests), requests


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        subprocess.run([program, "demo", folder, "--days=4"], check=True, stdout=subprocess.DEVNULL)
        with subprocess.Popen(
            [program, "serve", "--ledger", folder, "--port=0", "--format=json"], stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stdout
                site = json.loads("".join(server.stdout.readline() for _ in range(3)))["url"]
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
                for width in (1280, 380):
                    walk(browser.new_page(viewport={"width": width, "height": 900}), site)
            finally:
                server.terminate()
    print("Chromium reaches an explained hour.")


if __name__ == "__main__":
    main(sys.argv[1])
