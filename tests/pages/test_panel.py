import re

import pytest

from engine.study import beliefs, judgements, settling
from engine.study.answers import Roulette
from engine.study.examples import two_rates
from engine.study.workshop.panel_example import example_panel
from pages.ui.panel import named_rows
from tests.support import REFERENCE, public_file


def upload(screen, answers, truths):
    screen.app.file_uploader[0].set_value(("panel.dtt", answers, "text/plain"))
    screen.app.file_uploader[1].set_value(("panel.rls", truths, "text/plain"))
    return screen.run().click("Import")


def pool_scores(screen):
    return [float(one) for one in re.search(r"calibration is (\S+) and its information (\S+)\. ", screen.text).groups()]


def test_roulette_asks_for_a_range_and_explains_chips_in_one_bin(show):
    screen = (
        show("percentiles", two_rates()).choose("Answer with", "roulette").type("so low", "10").type("so high", "5")
    )
    assert "must be above the lowest" in screen.errors[0]
    assert "Spread about 20 chips" in screen.type("so high", "50").text

    def with_chips(*chips):
        answer = Roulette(unit="per_year", low=0, high=40, chips=chips)
        study = judgements.record(two_rates(), judgements.Topic("roulette", ("new",)), answer)
        return show("percentiles", study).choose("Answer with", "roulette")

    assert "All the chips are in one bin" in with_chips(0, 20, 0, 0).text
    screen = with_chips(2, 9, 6, 3).click("Use this as the prior")
    assert "So you would bet 9 to 1" in screen.text
    assert screen.study.quantity("new").prior.source == "roulette"


@pytest.mark.parametrize("page", ["combine", "expert_scores"])
@pytest.mark.parametrize("study", [None, two_rates()], ids=["no study", "no experts"])
def test_an_empty_page_opens_the_example_in_one_click(show, page, study):
    assert "Expert D" in show(page, study).click("Open an example panel").text


def test_the_chosen_combination_is_the_prior_on_other_pages(show):
    screen = show("combine", example_panel()).choose("Curve for", "gamma").click("Use the logarithmic pool")
    assert "The logarithmic pool is in use" in screen.text
    assert beliefs.prior_in_use(screen.study, screen.study.quantity("new")).distribution.family == "gamma"
    assert "logarithmic pool of 4 experts" in screen.go("quantities").text
    assert "The consensus is in use" in screen.go("combine").click("Use the consensus").text
    assert "1 correlation is pooled" in screen.go("overview").text
    assert "pooled from 3 experts, 0.6" in screen.go("dependence").text


def test_typed_weights_move_the_pooled_correlation_and_bad_ones_are_explained(show):
    screen = show("combine", example_panel(), combine="new.old").choose("Weights", "typed").type("Expert B", "2")
    assert settling.correlation_in_use(screen.study, "new", "old").value == pytest.approx(0.65)
    assert "Not saved" in screen.type("Expert A", "-1").errors[0]
    for expert in "ABC":
        screen.type(f"Expert {expert}", "0")
    assert "has a weight of 0" in screen.text
    assert settling.correlation_in_use(screen.click("Use the consensus").study, "new", "old").value == 0.55


def test_a_typed_weight_redraws_the_pools_and_leaves_the_experts_chart(show):
    screen = show("combine", example_panel()).choose("Weights", "typed")
    experts, pools = screen.charts
    screen.type("Expert C", "50")
    assert screen.charts[0] == experts and screen.charts[1] != pools


def test_true_values_stay_hidden_until_asked_for(show):
    screen = show("expert_scores", example_panel()).unfold("Seed questions")
    assert "true value hidden" in screen.text
    assert not [field for field in screen.app.text_input if "True value" in field.label]
    assert "True value 5%" not in screen.choose("Show", "items").text
    assert " 140 " not in screen.text
    assert " 140 " in screen.choose("beside the pool", True).text
    screen.choose("to enter or check", True).type("True value of “Seal", "0")
    assert "does not suit a log scale" in screen.text
    assert "weighted pool's quantiles" in screen.choose("Scale of “Seal", False).text


def test_seeds_are_added_scored_left_out_and_adopted(show):
    screen = show("expert_scores", example_panel()).unfold("Seed questions")
    screen.type("A new seed", "Leaks").click("Add this seed")
    assert "Left out until a true value is entered: “Leaks”" in screen.text
    assert len(screen.click("Add the seeds to the workshop").study.room.questions) == 9
    assert screen.click("Use these weights").study.panel.weighting == "cooke"
    assert "No expert reaches the cut-off" in screen.type("Cut-off", "0.99").text
    assert "Not saved" in screen.type("Cut-off", "").errors[0]
    screen.type("Cut-off", "0")
    for view in ("expert", "seed"):
        assert "matters most" in screen.choose("Show", view).text
    layout = screen.charts[0]["layout"]
    assert layout["height"] - layout["margin"]["t"] - layout["margin"]["b"] >= 40 * len(layout["yaxis"]["ticktext"])
    assert "is written as" in screen.choose("Show", "files").text


@pytest.mark.parametrize("name", ["daniela", "atcep", "arkansas"])
def test_the_public_panels_give_the_reference_scores(show, name):
    answers, truths = (public_file(f"{name}.{ending}").read_bytes() for ending in ("dtt", "rls"))
    screen, expected = upload(show("expert_scores", panel="files"), answers, truths), REFERENCE["classical_model"][name]
    assert pool_scores(screen) == pytest.approx(expected["global_no_cutoff"], abs=1e-3)
    assert pool_scores(screen.choose("Optimise", True)) == pytest.approx(expected["global_optimised"], abs=1e-3)
    assert pool_scores(screen.choose("Weights", "item")) == pytest.approx(expected["item_optimised"], abs=1e-3)
    assert pool_scores(screen.choose("Weights", "equal")) == pytest.approx(expected["equal"], abs=1e-3)
    before = screen.study
    assert upload(screen, truths, answers).errors
    assert screen.study == before


def test_long_names_that_begin_alike_keep_their_ends_on_two_short_lines():
    labels = named_rows.axis([f"Rotating equipment engineer {number}" for number in (1, 2)])["ticktext"]
    assert labels == ["Rotating…\nengineer 1", "Rotating…\nengineer 2"]
    crowd = [f"Rotating equipment engineer {number}" for number in range(30)]
    assert len(set(named_rows.axis(crowd)["ticktext"])) == 30 and named_rows.height(crowd, 22) <= 800
