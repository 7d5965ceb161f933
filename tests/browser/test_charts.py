"""What the script that draws the charts adds to Plotly."""

from benchmarks.bench_pages import time_change
from benchmarks.page_cases import Change

PLOT = "document.querySelector('.js-plotly-plot')"
CUT_OFF = """() => [...document.querySelectorAll('.js-plotly-plot')].flatMap(plot => {
    const frame = plot.getBoundingClientRect();
    return [...plot.querySelectorAll('svg text')].filter(text => {
        const box = text.getBoundingClientRect();
        return box.width && (box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1);
    }).map(text => text.textContent);
})"""


def test_a_hidden_line_stays_hidden_while_a_slider_changes_the_chart(tab):
    tab.visit("posterior").click("Open the example").sees("Borrowing from")
    tab.main.locator(".legend .traces").first.click()
    tab.page.wait_for_function(f"{PLOT}.data[0].visible === 'legendonly'")
    before = tab.page.evaluate(f"{PLOT}.data[2].y")
    time_change(tab, Change("slide", "Try another correlation", "0.1", 0), 0)
    assert tab.page.evaluate(f"{PLOT}.data[2].y") != before
    assert tab.page.evaluate(f"{PLOT}._fullData[0].visible") == "legendonly"


def test_a_chart_follows_the_window_and_the_theme_and_cuts_off_no_words(start_server, open_tab):
    phone = open_tab(start_server(), color_scheme="dark").visit("posterior").click("Open the example")
    assert phone.main.get_by_role("figure", name="The rate before and after the data").is_visible()
    phone.page.wait_for_function(f"{PLOT}?._fullLayout.width > 500")
    background = phone.page.evaluate(f"getComputedStyle({PLOT}.querySelector('.main-svg')).backgroundColor")
    assert background == phone.page.get_by_test_id("stApp").evaluate("app => getComputedStyle(app).backgroundColor")
    assert background != "rgb(255, 255, 255)"
    phone.page.set_viewport_size({"width": 360, "height": 800})
    phone.page.wait_for_function(f"{PLOT}._fullLayout.width < 360")
    assert phone.settle().page.evaluate(CUT_OFF) == []

    # A colour bar moves from below to the side, and back.
    phone.visit("what-if").tick("Cost of being wrong")
    for width, orientation in ((360, "h"), (1366, "v"), (360, "h")):
        phone.page.set_viewport_size({"width": width, "height": 800})
        phone.page.wait_for_function(f"{PLOT}?._fullData?.[0].colorbar.orientation === '{orientation}'")
        assert phone.settle().page.evaluate(CUT_OFF) == []


def test_a_chart_whose_script_cannot_be_fetched_says_so(tab):
    tab.page.route("**/plotly.js*", lambda route: route.abort())
    tab.visit("what-if")
    tab.sees("The chart could not be loaded")
    tab.page.unroute("**/plotly.js*")
    tab.visit("what-if").main.locator(".js-plotly-plot").wait_for()
    assert tab.main.get_by_text("could not be loaded").count() == 0


def test_a_chart_that_changes_while_its_script_is_loading_is_drawn(tab):
    held = []
    tab.page.route("**/plotly.js*", lambda route: held.append(route))
    tab.page.goto(f"{tab.server.url}/what-if", wait_until="commit")
    tab.sees("Assume a correlation").type("Exposure", "9000")
    held[0].continue_()
    tab.main.locator(".js-plotly-plot .scatterlayer .trace").first.wait_for(state="attached")
    assert tab.settle().main.locator(".js-plotly-plot .scatterlayer .trace").count() == 2
