from engine import minimax
from engine.study import examples, links


def address(screen):
    return {name: value if isinstance(value, str) else value[-1] for name, value in screen.app.query_params.items()}


def test_a_newcomer_gets_a_minimax_value_at_once_and_nothing_is_stored(show, store):
    screen = show("what_if")
    assert f"Assume a correlation of {minimax(2, 8000, (4000, 60_000)).rho:.3f}".rstrip("0") in screen.text
    assert "Illustrative figures" in screen.text
    assert not store.listings()


def test_a_link_reproduces_every_setting(show):
    screen = show("what_if").type("Exposure (hours)", "1 200").type("Error factor", "5").click("Pin this")
    screen.choose("The true correlation", (0.2, 0.7)).choose("View", "surface").choose("Chart", "lines")
    screen.choose("Show", "mse").choose("Lines for", [0.1, 0.9])
    other = show("what_if", **address(screen))
    assert other.text == screen.text
    assert other.widget("Lines for", "multiselect").value == [0.1, 0.9]
    assert "Against the pinned scenario" in other.choose("View", "safest").text
    assert other.text == screen.choose("View", "safest").text


def test_it_starts_from_the_study_and_offers_the_way_back(show):
    screen = show("what_if", examples.two_rates())
    assert "“New compressor” borrows from “Old compressor” under the bivariate gamma" in screen.text
    before, stored = screen.text, screen.study
    screen.type("Exposure (years)", "3")
    assert "Not the study's figures" in screen.text
    assert not [button for button in screen.app.button if "Settle" in button.label]
    assert "Not the study's figures" in screen.go("home").go("what_if").text
    assert screen.click("Back to the study's").text == before
    assert screen.study == stored


def test_settling_records_the_minimax_value_and_keeps_the_range(show):
    screen = show("what_if", examples.two_rates()).click("Settle on")
    settled = links.correlation_in_use(screen.study, "new", "old")
    assert abs(settled.value - minimax(2.3506, 0.13513, (0.25, 2), (0.3, 0.85)).rho) < 6e-4
    assert "the study's own figures" in screen.text
    assert "from 0.3 to 0.85" in screen.text


def test_a_pinned_scenario_is_kept_in_the_study(show):
    screen = show("what_if", examples.two_rates()).type("Exposure (years)", "3").click("Pin this")
    assert screen.study.borrowing.pinned.target.exposure == 3
    again = show("what_if", screen.app.session_state["open_study"])
    assert "Target: exposure 0.25 years 3 years" in again.text
    assert again.click("Unpin").study.borrowing.pinned is None
