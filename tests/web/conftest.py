import os
import re
import shutil
import subprocess
import sys

import pytest


@pytest.fixture(scope="module")
def address():
    server = subprocess.Popen(
        [sys.executable, "-m", "wattworth", "serve", "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True
    )
    with server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not on the PATH, nor named by CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, address):
    """The page, loaded. It fails the test on a script error, or on a request to anywhere else."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: address in request.url or faults.append(request.url))
    page.goto(address)
    page.locator("#answer svg").first.wait_for(timeout=60_000)
    yield page
    page.close()
    assert faults == []
