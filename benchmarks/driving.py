"""Starting Tertile on loopback and driving it in Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from playwright.sync_api import Browser, Locator, Page, Playwright
from playwright.sync_api import TimeoutError as PlaywrightTimeoutError

ROOT = Path(__file__).parent.parent
NO_CHROMIUM = "Chromium is not on PATH. Install it (apt-get install chromium), or set TERTILE_CHROMIUM to its path."
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_IDLE = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && document.querySelector('[data-testid=stApp]').dataset.testConnectionState === 'CONNECTED'
    && document.querySelector('[data-testid=stElementContainer]')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton], [data-testid=stAppSkeleton]')"""


def chromium_path() -> str | None:
    names = (os.environ.get("TERTILE_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=chromium_path(), args=[*_QUIET, "--enable-unsafe-swiftshader"])


class Server:
    """A server process of our own on a free loopback port. `{port}` in `command` stands for that port."""

    def __init__(
        self, folder: Path, flags: Sequence[str] = (), command: Sequence[str] = (), env: Mapping[str, str] | None = None
    ) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.folder, self.url, self.log = folder, f"http://127.0.0.1:{self.port}", folder / "server.log"
        usual = (sys.executable, str(ROOT / "cli.py"), "--port", "{port}")
        self._command = [word.replace("{port}", str(self.port)) for word in (*(command or usual), *flags)]
        self._env = {**os.environ, "TERTILE_DATA_DIR": str(folder), "OPENBLAS_NUM_THREADS": "1", **(env or {})}

    def start(self) -> Self:
        self.folder.mkdir(parents=True, exist_ok=True)
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log, env=self._env, cwd=self.folder)
        deadline = time.monotonic() + 120
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", self.port), timeout=1).close()
            except OSError:
                time.sleep(0.02)
            else:
                return self
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self) -> None:
        """As `kill -9` does."""
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.kill()


class Tab:
    """One browser tab with cookies of its own, used as a person would. Each step waits for the page to settle."""

    def __init__(self, browser: Browser, server: Server, width: int = 1366, height: int = 900, **options: Any) -> None:
        self.server = server
        self.page: Page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
        self.page.set_default_timeout(60_000)
        self.requested: list[str] = []
        self.page.on("request", lambda request: self.requested.append(request.url))

    @property
    def main(self) -> Locator:
        return self.page.get_by_test_id("stMain")

    def visit(self, address: str = "") -> Self:
        """Load a page afresh, such as "tertiles?study=…", or a whole URL."""
        self.page.goto(address if address.startswith("http") else f"{self.server.url}/{address}")
        return self.settle()

    def settle(self) -> Self:
        # A run starts a moment after the input that causes it, and one run can ask for another.
        for _ in range(2):
            self.page.wait_for_timeout(150)
            self.page.wait_for_function(_IDLE)
        return self

    def go(self, group: str, title: str) -> Self:
        """Switch page by the menu at the top."""
        self.page.get_by_test_id("stTopNavSection").filter(has_text=group, visible=True).click()
        self.page.get_by_test_id("stTopNavDropdownLink").filter(has_text=title).first.click()
        self.main.get_by_role("heading", level=1).first.wait_for()
        return self.settle()

    def field(self, label: str, nth: int = 0) -> Locator:
        return self.page.get_by_role("textbox", name=label).nth(nth)

    def type(self, label: str, entry: str, nth: int = 0) -> Self:
        field = self.field(label, nth)
        field.fill(entry)
        field.press("Control+Enter" if field.evaluate("field => field.tagName") == "TEXTAREA" else "Enter")
        return self.settle()

    def click(self, label: str, nth: int = 0) -> Self:
        """Press the button, or open the tab or expander, whose label contains `label`."""
        pressable = self.page.locator("button, summary, [role=tab], [data-testid=stPageLink] a")
        pressable.filter(has_text=label, visible=True).nth(nth).click()
        return self.settle()

    def tick(self, label: str, nth: int = 0) -> Self:
        """Choose the radio option, or flip the toggle, whose label contains `label`."""
        options = self.main.locator("label:has(input[type=radio]), label:has(input[type=checkbox])")
        options.filter(has_text=label, visible=True).nth(nth).click()
        return self.settle()

    def select(self, label: str, option: str, nth: int = 0) -> Self:
        menu = self.page.get_by_role("combobox", name=label).nth(nth)
        # A menu closes when the page scrolls, as it may while the menu is brought into view.
        for wait in (2_000, 10_000, 40_000):
            menu.click()
            with suppress(PlaywrightTimeoutError):
                self.page.get_by_role("option", name=option, exact=True).click(timeout=wait)
                return self.settle()
            self.page.keyboard.press("Escape")
        raise LookupError(f"The menu {label!r} has no option {option!r}.")

    def upload(self, path: Path, nth: int = 0) -> Self:
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator("input[type=file]").nth(nth).set_input_files(path)
        return self.settle().settle()

    def download(self, label: str, nth: int = 0) -> bytes:
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).nth(nth).click()
        return started.value.path().read_bytes()

    def sees(self, words: str) -> Self:
        """Wait until the page shows `words`."""
        self.main.get_by_text(words).filter(visible=True).first.wait_for()
        return self

    def screenshot(self, path: Path | str) -> Self:
        """The whole page. Streamlit scrolls inside the window, so the window is made as tall as the page."""
        size = self.page.viewport_size
        assert size is not None
        height = max(self.main.evaluate("main => main.scrollHeight"), size["height"])
        self.page.set_viewport_size({"width": size["width"], "height": min(height, 6000)})
        self.page.wait_for_timeout(800)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
        return self
