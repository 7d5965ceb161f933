"""From a changed input to its redrawn chart, on each analysis page, beside a bare page with the same kind of input."""

import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import sync_playwright

from .bench_launch import bare
from .driving import Server, Tab, launch
from .harness import Figure
from .page_cases import CASES, Change

_CHANGES = 18
_WARM_UP = 3
_FLOORS = {
    "slide": Change("slide", "Slide", "0.1", 0.03),
    "type": Change("type", "Type", "2"),
    "tick": Change("tick", "One", "Three"),
}

# Timed inside the browser: from the key or button that commits the input, to the frame after a chart has new data.
_WATCH = """() => {
    const drawn = () => [...document.querySelectorAll('.js-plotly-plot')].filter(plot => plot._fullLayout && plot.data);
    const known = new WeakSet(drawn().map(plot => plot.data));
    const before = new Set(drawn().map(plot => JSON.stringify([plot.data, plot.layout.shapes])));
    let start;
    const mark = () => { start = performance.now(); };
    for (const name of ['keydown', 'pointerup']) window.addEventListener(name, mark, {capture: true, once: true});
    window.redrawn = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error('no chart was redrawn')), 30000);
        const look = () => {
            const fresh = drawn().filter(plot => !known.has(plot.data));
            fresh.forEach(plot => known.add(plot.data));
            if (fresh.some(plot => !before.has(JSON.stringify([plot.data, plot.layout.shapes])))) {
                requestAnimationFrame(() => resolve(performance.now() - start));
            } else requestAnimationFrame(look);
        };
        look();
    });
}"""


def figures() -> Iterator[Figure]:
    """The variable PAGES, such as "posterior what-if", picks some of the pages."""
    wanted = os.environ.get("PAGES", "").split()
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        Server(Path(folder, "tertile")) as server,
        Server(Path(folder, "bare"), command=bare("chart_page.py")) as bare_server,
    ):
        browser = launch(playwright)
        tab, floor_tab = Tab(browser, server), Tab(browser, bare_server)
        for case in CASES:
            if wanted and case.page not in wanted:
                continue
            case.open(tab)
            # Loaded afresh too, so that the browser has had as long to compile the scripts of each.
            floor_tab.visit()
            # Turn and turn about, so that a busy spell slows both alike.
            pairs = [
                (time_change(tab, case.change, turn), time_change(floor_tab, _FLOORS[case.change.kind], turn))
                for turn in range(_CHANGES)
            ]
            ours, floor = map(statistics.median, zip(*pairs[_WARM_UP:], strict=True))
            beside = f"{ours:.0f} ms against {floor:.0f} ms"
            yield Figure(
                f"{case.page}: {case.change.kind} “{case.change.label}”", ours / floor, "times", 2, beside=beside
            )


def time_change(tab: Tab, change: Change, turn: int) -> float:
    """Make the change. A typed or slid value is new on each turn, so no cache can answer for it."""
    value = 0 if change.kind == "tick" else float(change.value) + change.step * (turn + 1)
    if change.kind == "type":
        field = tab.field(change.label)
        field.fill(f"{value:.10g}")
        tab.page.evaluate(_WATCH)
        field.press("Enter")
    elif change.kind == "slide":
        slider = tab.main.get_by_test_id("stSlider").filter(has_text=change.label)
        slider.get_by_test_id("stSliderThumbValue").first.locator("..").hover()
        track = slider.bounding_box()
        assert track is not None
        tab.page.mouse.down()
        tab.page.mouse.move(track["x"] + value * track["width"], track["y"] + track["height"] / 2, steps=2)
        tab.page.evaluate(_WATCH)
        tab.page.mouse.up()
    else:
        options = tab.main.locator("label:has(input[type=radio]:not(:checked))")
        option = options.filter(has_text=change.label).or_(options.filter(has_text=change.value)).first
        option.hover()
        tab.page.evaluate(_WATCH)
        option.click()
    taken: float = tab.page.evaluate("() => window.redrawn")
    tab.settle()
    return taken
