import pytest

from engine import minimax
from engine.study import examples, paths, settling
from engine.study.answers import Settled
from engine.study.borrowing.whatif_scenario import ILLUSTRATIVE
from engine.study.plant.decision_model import Costs
from engine.study.plant.model import Origin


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
    settled = settling.correlation_in_use(screen.study, "new", "old")
    assert abs(settled.value - minimax(2.3506, 0.13513, (0.25, 2), (0.3, 0.85)).rho) < 6e-4
    assert "the study's own figures" in screen.text
    assert "from 0.3 to 0.85" in screen.text


def test_a_pinned_scenario_is_kept_in_the_study(show):
    screen = show("what_if", examples.two_rates()).type("Exposure (years)", "3").click("Pin this")
    assert screen.study.borrowing.pinned.target.exposure == 3
    again = show("what_if", screen.app.session_state["open_study"])
    assert "Target: exposure 0.25 years 3 years" in again.text
    assert again.click("Unpin").study.borrowing.pinned is None


def test_a_link_works_where_its_study_is_unknown(show):
    here = show("what_if", examples.two_rates()).click("Pin this").type("Exposure (years)", "1")
    there = show("what_if", **(address(here) | {"study": "elsewhere"}))
    assert not there.errors
    assert here.charts[0] == there.charts[0]
    assert "Target: exposure 1 year 0.25 years" in there.text


def test_dropping_a_links_pin_leaves_the_studys_own(show):
    study = paths.put(examples.two_rates(), ("borrowing", "pinned"), ILLUSTRATIVE)
    assert show("what_if", study, pinned_exposure="7").click("Unpin").study.borrowing.pinned == ILLUSTRATIVE


def test_it_follows_the_study_until_the_user_moves_away(show, store):
    screen = show("what_if", examples.two_rates())
    store.update(
        screen.app.session_state["open_study"],
        lambda study: paths.put(study, ("quantities", "new", "exposure", "amount"), 5),
    )
    assert screen.run().widget("Exposure (years)", "text_input").value == "5"
    assert "the study's own figures" in screen.text


def test_a_study_with_no_rates_gets_the_illustrative_scenario_and_the_reason(show):
    screen = show("what_if", examples.revie())
    assert "The open study gives none yet. The study has no failure rate" in screen.text
    assert "Assume a correlation" in screen.text


def test_a_bad_link_is_explained_and_can_be_dropped(show):
    screen = show("what_if", mean="lots")
    assert "“lots” is not a number" in screen.errors[0]
    assert "Illustrative figures" in screen.click("Start without").text


@pytest.mark.parametrize(
    ("label", "entry", "words"),
    [
        ("Expected rate", "-3", "must be above 0, but is -3"),
        ("Expected rate", "", "needs a number"),
        ("Exposure", "inf", "infinite"),
        ("Exposure", "1,200", "could mean 1200 or 1.2"),
        ("Error factor", "1", "must be above 1"),
        ("Error factor", "1e40", "out of reach"),
    ],
)
def test_a_bad_entry_is_explained_and_the_result_stays(show, label, entry, words):
    screen = show("what_if").type(label, entry)
    assert words in screen.text
    assert "Assume a correlation of 0.775" in screen.text


def test_a_negative_range_is_explained_and_one_click_tries_a_copula(show):
    study = examples.with_answers(
        examples.two_rates(), (("new", "old"), Settled(correlation=-0.3, low=-0.5, high=-0.1), "")
    )
    screen = show("what_if", study)
    assert "cannot cover -0.5 to -0.1" in screen.text
    assert screen.widget("The true correlation", "slider").value == (-0.5, -0.1)
    screen.click("Try the Gaussian")
    assert "Assume a correlation of -0." in screen.text
    assert "Under the Gaussian copula" in screen.text


def test_the_studys_costs_give_money_and_its_logs_trend_is_carried(show):
    study = paths.put(examples.two_rates(), ("plant", "decisions", "stock", "costs"), Costs(part=200, stop=5000))
    study = paths.put(study, ("quantities", "old", "exposure", "amount"), 0.05)
    origin = Origin(quantity="old", dataset="Shed", what="counts", figures=(19, 0.05), warning="Its rate is rising.")
    screen = show("what_if", paths.append(study, ("plant", "origins"), origin), view="worth")
    assert "for this part over this horizon" in screen.text
    assert "from the log “Shed”. Its rate is rising." in screen.text
    assert address(screen)["stop_cost"] == "5000"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"view": "surface", "chart": "3d", "exposure": "1e9"}, "Approximate: "),
        ({"view": "surface", "chart": "lines", "measure": "mse", "exposure": "0"}, "makes no difference"),
        ({"view": "family", "family_measure": "bias"}, "By bias, the"),
        ({"view": "family", "across": "exposures", "spearman": "0"}, "makes no difference"),
        ({"view": "family", "exposure": "1e12"}, "Tertile's limit is 10 minutes"),
        ({"prior": "frank", "exposure": "1e12"}, "Tertile's limit is 10 minutes"),
        ({"view": "pool", "pairs": "500"}, "With a prior estimated from 20 pairs"),
        ({"view": "pool", "pool_question": "size", "pairs": "500"}, "pairs of comparable units"),
        ({"view": "pool", "prior": "frank", "low": "-0.5"}, "Start it at 0 or above"),
        ({"view": "design", "pairs": "1e9"}, "Use fewer pairs"),
    ],
)
def test_each_view_opens_from_a_link(show, settings, words):
    assert words in show("what_if", **settings).text


def test_the_published_design_is_sized_first_and_then_set_beside_the_thesis(show):
    screen = show("what_if", view="design")
    assert "This should take about" in screen.text
    screen.type("Pairs to simulate", "100").click("Rerun")
    assert "Published: MSE/α = 0.705 − 0.0478·ln m − 0.17·ρ² This rerun" in screen.text
    assert len(screen.charts) == 2
