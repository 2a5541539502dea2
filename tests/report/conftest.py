"""A browser that fails a test on any console error or network request."""

import shutil

import pytest

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        pytest.skip("there is no chromium on PATH to drive the reports with")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for a module, far from Greenwich: a time must not move with the reader's zone."""
    page = browser.new_page(timezone_id="Pacific/Auckland")
    page.set_default_timeout(60_000)
    # Drawing in idle time would double these tests' cost; scrolling and printing still draw the charts.
    page.add_init_script("window.requestIdleCallback = () => {}")
    page.faults = []
    page.on("console", lambda message: message.type == "error" and page.faults.append(message.text))
    page.on("pageerror", lambda error: page.faults.append(error.stack))
    page.on("request", lambda request: request.url.startswith("file:") or page.faults.append(request.url))
    return page


@pytest.fixture
def open_report(tab, tmp_path_factory):
    def open_(html, width=1280):
        # At one address, Chromium compiles Plotly only once.
        file = tmp_path_factory.getbasetemp() / "report.html"
        file.write_text(html, encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(file.as_uri())
        return tab

    tab.faults.clear()
    yield open_
    assert tab.faults == []
