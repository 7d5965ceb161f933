import pytest

from engine.study.examples import two_rates
from engine.study.plant import datasets, example
from engine.study.quantity import Exposure
from tests.two_rate_studies import WEARING_OUT, changed, pairs_table, with_table

# Synthetic: a unit's two counts are as unlike as they can be.
OPPOSED = [(1, 20), (19, 2), (2, 25), (24, 1), (0, 15), (16, 0), (3, 30), (28, 2)]


def with_costs(page):
    return page.type("Running until", "4000").type("Cost of a spare", "200").type("Cost of a stop", "5000")


def test_spares_ask_for_what_they_lack_in_turn(show):
    page = show("spares").click("Open the synthetic log")
    assert "Give the running until" in page.text
    assert "Give the cost of a spare" in page.type("Running until", "4000").text
    assert "Give the service level" in page.choose("Stock for", "service").text
    assert "below 100%" in page.type("Service level", "100").errors[0]
    assert "lasts with a chance of 95%" in page.type("Service level", "95%").text
    assert page.study.plant.decisions.stock.horizon.unit == "hours"


def test_a_rate_adopted_from_data_needs_no_second_running(show):
    page = with_costs(show("pool", example.two_machines(), pool="use").click("Use the fitted prior").go("spares"))
    assert not page.app.dataframe and len(page.unfold("The stock for all 42 causes").app.dataframe[0].value) == 42
    text = page.choose("Work from", "prior").text
    assert "for “One cause (Machine A)” for the next 4000 hours" in text and "as given for spares from a pool" in text


def test_a_cause_takes_costs_of_its_own(show):
    page = with_costs(show("spares", example.two_machines(), view="row"))
    assert "Hold no spares for" in page.type("Its own cost of a spare", "6000").text
    assert "Hold no spares" not in page.type("Its own cost of a spare", "").text
    assert page.study.plant.decisions.stock.own_costs == ()


def test_spares_work_from_a_prior_alone_and_compare_the_estimators(show):
    page = with_costs(show("spares", two_rates())).type("Running until", "1").choose("Work from", "prior")
    assert "from the prior of “New compressor” alone" in page.text
    assert "Classical, n/t" in page.choose("Look at", "estimators").text


@pytest.mark.parametrize(
    ("label", "entry"), [("Cost of a spare", "0"), ("Cost of a stop", "1e300"), ("Running until", "1e300")]
)
def test_impossible_figures_are_explained(show, label, entry):
    assert with_costs(show("spares", example.two_machines())).type(label, entry).errors


@pytest.mark.parametrize("name", ["spares", "validation"])
def test_a_trend_is_carried_to_the_page(show, name):
    study = with_table(WEARING_OUT)
    assert " ".join(datasets.data_in_use(study).trend_warning.split()) in show(name, study).text


def test_the_page_says_so_when_borrowing_did_not_help(show):
    page = show("validation", with_table(pairs_table(OPPOSED))).type("Number of folds", "2")
    assert "did not help" in page.click("Compare the estimators").text
    assert "Fitted shape" in page.unfold("The MSE in each block").text
    assert "No elicited value is marked" in page.choose("Look at", "correlation").text
    assert page.charts[0]["data"][0]["y"][0] == pytest.approx(100)
    assert "Shape at its lower end" in page.choose("Look at", "priors").click("Check the ranking").text
    assert "did not help" not in page.type("Seed", "1").text


def test_a_design_that_cannot_work_is_explained(show):
    assert "has only one" in show("validation", with_table(WEARING_OUT)).errors[0]
    assert (
        "20 folds need" in show("validation", with_table(pairs_table(OPPOSED))).type("Number of folds", "20").errors[0]
    )
    page = show("validation", example.two_machines())
    assert page.type("Number of blocks", "1").errors
    assert "must lie between" in page.choose("Hold back", "split").type("Split at", "1900-01-01").errors[0]
    assert "is not a date" in page.type("Split at", "soon").errors[0]


def test_a_log_leads_to_the_value_of_eliciting_without_a_rate(show):
    page = with_costs(show("what_if", example.two_machines()).go("spares"))
    before = page.study
    assert "stocks for least cost over 4000 hours" in page.click("Price the value of eliciting").text
    assert page.study == before


def test_spares_say_what_pricing_lacks_and_whose_running_counts(show):
    page = show("failure_log", example.two_machines()).choose("Compare", "nothing").choose("Units", [])
    text = with_costs(page.go("spares")).text
    assert "Compare two units or two periods" in text and "The 2 units share one stock" in text


def test_a_horizon_in_another_datasets_unit_is_asked_for_again(show):
    study = changed(with_table(pairs_table(OPPOSED)), plant__decisions__stock__horizon=Exposure(amount=9, unit="km"))
    page = show("spares", study)
    assert "The running is in km" in page.text and not page.errors
    assert "spares for the next 4000" in with_costs(page).text


def test_spares_warn_of_events_with_no_cause(show):
    causes = ["Seal", "", "Seal", "Motor", "", "Seal"]
    log = "Date,Cause\n" + "".join(f"2024-0{month}-15,{cause}\n" for month, cause in enumerate(causes, 1))
    assert "includes a stock for “Not stated”" in with_costs(show("spares", with_table(log))).text


@pytest.mark.parametrize("name", ["spares", "validation"])
def test_unlike_levels_are_carried_to_the_page(show, name):
    study = with_table(pairs_table([(first, 10 * second) for first, second in OPPOSED]))
    assert "Consider estimating this homogenisation factor" in show(name, study).text


def test_a_cost_of_its_own_that_stops_the_plan_can_be_taken_back(show):
    page = with_costs(show("spares", example.two_machines(), view="row")).type("Its own cost of a stop", "1e300")
    assert page.errors
    assert not page.click("Go back to the usual costs").errors and "spares for" in page.text


def test_a_trend_stays_beside_the_stock_in_every_view(show):
    page = with_costs(show("spares", with_table(WEARING_OUT)))
    assert page.text.count("is not constant") == 1
    assert "Expected failures with no spare" in page.unfold("The figures at each stock").app.dataframe[0].value
    assert page.choose("Look at", "estimators").text.count("is not constant") == 1
