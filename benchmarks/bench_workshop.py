"""Thirty experts on one server, with the facilitator's screen and a slider in Chromium."""

import asyncio
import random
import re
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AsyncExitStack
from pathlib import Path

from playwright.sync_api import sync_playwright

from engine.study import examples, judgements
from engine.study.model import Study
from engine.study.store import Store
from engine.study.workshop import answering, keys, rounds

from .bench_pages import time_change
from .driving import Server, Tab, launch
from .harness import Figure
from .page_cases import Change
from .phones import Phone

EXPERTS = 30
# How long an expert takes over each number, in seconds.
_THINKING = (3, 9)
_SLIDER = Change("slide", "Try another correlation", "0.02", 0.025)
_SLIDES = 18
_WARM_UP = 3
_WATCH_ATTENDANCE = """() => {
    window.seen = {};
    new MutationObserver(() => document.querySelectorAll('.tertile-attendance .answered').forEach(
        item => { window.seen[item.textContent.slice(2)] ??= Date.now() / 1000; }
    )).observe(document.body, {childList: true, subtree: true});
}"""


class Crowd:
    """The phones, in a thread of their own. All finish an answer in the same instant, and then keep revising it."""

    def __init__(self, port: int, issued: list[str]) -> None:
        self._phones = [Phone(port, key) for key in issued]
        self.connected, self.answered, self.revise, self.stop = (threading.Event() for _ in range(4))
        self.sent = self.confirmed = 0.0
        self.last_middle = [""] * len(issued)

    async def run(self) -> None:
        async with AsyncExitStack() as stack:
            for phone in self._phones:
                await stack.enter_async_context(phone)
            await asyncio.gather(*(phone.is_told("first question will appear") for phone in self._phones))
            self.connected.set()
            await asyncio.gather(*(self._extremes(place) for place in range(EXPERTS)))
            self.sent = time.time()
            await asyncio.gather(*(self._middle(place, 0) for place in range(EXPERTS)))
            self.confirmed = time.time()
            self.answered.set()
            while not self.revise.is_set():
                await asyncio.sleep(0.1)
            await asyncio.gather(*(self._keep_revising(place) for place in range(EXPERTS)))

    async def _extremes(self, place: int) -> None:
        phone = self._phones[place]
        await phone.is_told("Not answered yet")
        for label, entry in (("a rate so low", 2 + place / 10), ("a rate so high", 30 + place)):
            await phone.type(label, f"{entry:g}")
            await phone.is_told("Saved so far")

    async def _middle(self, place: int, turn: int) -> None:
        phone, entry = self._phones[place], f"{10 + place / 10 + turn / 100:g}"
        self.last_middle[place] = entry
        await phone.type("a rate that the true one is as likely", entry)
        if place % 3 == 0:
            # The second half of a double tap.
            await asyncio.sleep(0.1)
            await phone.rerun()
        await phone.is_told(f"50th {entry},")

    async def _keep_revising(self, place: int) -> None:
        chance, turn = random.Random(place), 0
        await asyncio.sleep(chance.uniform(0, statistics.fmean(_THINKING)))
        while not self.stop.is_set():
            await self._middle(place, turn := turn + 1)
            await asyncio.sleep(chance.uniform(*_THINKING))


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        store = Store(Path(folder))
        study = rounds.add_experts(examples.two_rates(), "\n".join(f"Expert {n + 1}" for n in range(EXPERTS)))
        study_id = store.add(rounds.add_question(study, "percentiles", ("new",), "asked"))
        issued = [keys.issue(store.database, keys.Holder(study_id, expert.id)) for expert in study.experts[1:]]
        with Server(Path(folder), ("--workshop", "--host", "127.0.0.1")) as server, ThreadPoolExecutor(1) as thread:
            browser, link = launch(playwright), f"{server.url}/join/{keys.issue(store.database, keys.FACILITATOR)}"
            analyst = Tab(browser, server).visit(link).visit("posterior")
            idle = _slide(analyst, 0)
            room = Tab(browser, server).visit(link).visit("workshop?step=run")
            crowd = Crowd(server.port, issued)
            running = thread.submit(asyncio.run, crowd.run())
            try:
                _wait_for(crowd.connected, running)
                room.page.evaluate(_WATCH_ATTENDANCE)
                room.click("Open round 1")
                _wait_for(crowd.answered, running)
                room.sees(f"{EXPERTS} of {EXPERTS} have answered")
                slowest = max(room.page.evaluate("() => Object.values(window.seen)")) - crowd.sent
                crowd.revise.set()
                busy = _slide(analyst.settle(), _SLIDES)
            finally:
                crowd.revise.set()
                crowd.stop.set()
            running.result()
            peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())
        assert peak is not None
        yield Figure("30 experts answering at once: answers lost", _lost(store.load(study_id), crowd), "", at_most=0)
        yield Figure("30 answers in one instant, until the facilitator sees the last", slowest, "s", at_most=3)
        yield Figure("the same, until the last phone shows its answer as saved", crowd.confirmed - crowd.sent, "s")
        beside = f"{busy:.0f} ms against {idle:.0f} ms idle"
        yield Figure("a slider while 30 experts each type a number every 6 s", busy / idle, "times", 2, beside=beside)
        yield Figure("the server's peak memory with 30 experts", int(peak[1]) / 1000, "MB", at_most=1000)


def _slide(tab: Tab, first_turn: int) -> float:
    return statistics.median([time_change(tab, _SLIDER, first_turn + turn) for turn in range(_SLIDES)][_WARM_UP:])


def _wait_for(event: threading.Event, running: Future[None]) -> None:
    while not event.wait(0.1):
        if running.done():
            running.result()


def _lost(study: Study, crowd: Crowd) -> int:
    topics = (answering.topic_for(study.room.question("asked"), expert.id, 1) for expert in study.experts[1:])
    stored = [judgements.answer_to(study, topic) for topic in topics]
    return sum(not one.complete or one.p50 != float(sent) for one, sent in zip(stored, crowd.last_middle, strict=True))
