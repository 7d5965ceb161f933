import os

import pytest
from playwright.sync_api import sync_playwright

from benchmarks import driving


@pytest.fixture(scope="module")
def browser():
    if driving.chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(driving.NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield driving.launch(playwright)


@pytest.fixture
def start_server(tmp_path):
    """Starts servers on an empty store. The test fails if one of them logs a traceback."""
    servers = []

    def start(*flags, **options):
        servers.append(driving.Server(tmp_path / "data", flags, **options).start())
        return servers[-1]

    yield start
    for server in servers:
        server.kill()
        assert "Traceback" not in server.log.read_text(), server.log.read_text()


@pytest.fixture
def open_tab(browser):
    """Opens tabs. The test fails if one of them asks anything of another host, or a chart's script fails."""
    tabs, faults = [], []

    def open_one(server, **options):
        tabs.append(driving.Tab(browser, server, **options))
        tabs[-1].page.on("pageerror", lambda error: faults.append(error.stack))
        return tabs[-1]

    yield open_one
    for tab in tabs:
        tab.page.context.close()
        assert [url for url in tab.requested if not url.startswith((tab.server.url, "blob:", "data:"))] == []
    assert [stack for stack in faults if "plotly.js" in stack or "st-bidi" in stack] == []


@pytest.fixture
def tab(start_server, open_tab):
    return open_tab(start_server())
