"""From the command to a first page that can be used, beside a bare Streamlit page."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from .driving import ROOT, Server, Tab, launch
from .harness import Figure

_LAUNCHES = 5
_SHOWN = "words => document.body?.innerText.includes(words) && !document.querySelector('[data-testid=stSkeleton]')"


def bare(script: str) -> tuple[str, ...]:
    """The command for a bare page, with the same settings that make Tertile quick and keep it off the network."""
    settings = (
        "--server.address=127.0.0.1 --server.headless=true --server.fileWatcherType=none "
        "--browser.gatherUsageStats=false --logger.hideWelcomeMessage=true --runner.postScriptGC=false"
    )
    path = str(ROOT / "benchmarks" / "bare" / script)
    return (sys.executable, "-m", "streamlit", "run", path, "--server.port={port}", *settings.split())


def figures() -> Iterator[Figure]:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        pairs = [
            (_launch(browser, (), "Studies are kept"), _launch(browser, bare("text_page.py"), "A bare page"))
            for _ in range(_LAUNCHES)
        ]
    ours, floor = map(statistics.median, zip(*pairs, strict=True))
    beside = f"{ours:.2f} s against {floor:.2f} s"
    yield Figure("Launch to a usable first page, against a bare text page", ours / floor, "times", 1.5, beside=beside)


def _launch(browser: Browser, command: Sequence[str], last_words: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder), command=command)
        tab = Tab(browser, server)
        start = time.perf_counter()
        with server:
            tab.page.goto(server.url, wait_until="commit")
            tab.page.wait_for_function(_SHOWN, arg=last_words, polling=20)
            taken = time.perf_counter() - start
        tab.page.context.close()
    return taken
