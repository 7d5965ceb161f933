import pytest

from engine.inversion.spec import Observable, PointsSetting
from engine.study import paths
from engine.study.examples import two_rates
from engine.study.inversions import editing, forecasts, solving
from engine.study.inversions.examples import example_study
from tests.studies.inversions import fill

PICTURES = ("each", "pairs", "correlations", "region", "checks")


def spec_of(screen):
    return screen.study.inversions.models[0]


def start(show, study=None):
    return show("observables", study).type("Name of a new model", "Wear").click("Start the model")


def add_parameter(screen, name, low, high):
    screen.type("Parameter name", name).type("Lowest value", low).type("Highest value", high)
    return screen.click("Add the parameter")


def add_observable(screen, name, formula):
    return screen.type("Observable name", name).type("Formula", formula).click("Add the observable")


@pytest.fixture
def asking(show):
    screen = add_observable(add_parameter(start(show), "x", "0", "1"), "square", "x^2")
    return screen.click("Next: ask")


def charts_on(screen):
    return len(screen.charts)


def test_an_example_opens_as_a_new_study_and_says_what_is_ours(show):
    screen = show("observables", two_rates()).click("Two coins")
    assert screen.study.name == "Two coins" and "Ours: both answers" in screen.text
    assert "the chance is 65%" in screen.choose("Step", "predictions").text


def test_an_example_does_not_open_on_the_question_last_seen_in_another(show):
    screen = show("observables", two_rates(), **{"question-model": "a2"}).click("Two coins").click("Next: ask")
    assert screen.widget("what is the chance", "text_input").value == ""


def test_every_kind_of_background_can_be_typed(show):
    screen = start(show, two_rates())
    screen.type("Parameter name", "rate").choose("Background", "quantity")
    assert "in the unit “per year”" in screen.text
    screen.click("Add the parameter").type("Parameter name", "n").choose("Background", "finite")
    screen.type("Its values", "1; 2,5; 4").click("Add the parameter")
    screen.type("Parameter name", "z").choose("Background", "normal").type("Mean", "1").type("Standard dev", "0,5")
    screen.type("Never below", "0").click("Add the parameter")
    for words in ("“New compressor”: a prior", "one of 1, 2.5 or 4", "normal with mean 1 and sd 0.5, cut off at 0"):
        assert words in screen.text
    screen.choose("Which parameter", "z").type("Parameter name", "load").click("Save the parameter")
    screen.choose("Which parameter", "n").click("Remove the parameter")
    assert [one.name for one in spec_of(screen).parameters] == ["rate", "load"]


def test_a_bad_parameter_is_explained_and_stays_in_its_fields(show):
    screen = add_parameter(start(show), "x", "2", "lots")
    assert "Highest value: “lots” is not a number" in screen.errors[0]
    assert "upper bound must be above" in screen.type("Highest value", "1").click("Add the parameter").errors[0]
    assert spec_of(screen).parameters == ()
    assert "uniform from 2 to 3" in screen.type("Highest value", "3").click("Add the parameter").text
    assert screen.widget("Parameter name", "text_input").value == ""


def test_a_faulty_formula_is_pointed_at_or_located(show):
    screen = add_observable(add_parameter(start(show), "wear", "-1", "1"), "depth", "2 * waer")
    assert "Did you mean 'wear'" in screen.errors[0]
    assert screen.app.code[0].value == "2 * waer\n    ^"
    assert "undefined at points where wear is from -1 to" in add_observable(screen, "depth", "log(wear)").text
    assert "infinite everywhere" in add_observable(screen, "huge", "9**9**9").text
    assert "undefined at points" in screen.click("Next: ask").errors[0]


def test_the_implied_value_and_the_pictures_wait_for_the_answer(asking):
    assert "are still feasible" in asking.text and "0.333" not in asking.text and not charts_on(asking)
    assert asking.widget("what value do you expect", "text_input").value == ""
    assert "implies 0.3333" in asking.choose("Show what the model implies", True).text
    asking.type("what value do you expect", "0.2")
    assert "Before it, the model implied 0.333" in asking.text and charts_on(asking) == 1
    assert "Effective sample size" in asking.text


def test_answers_are_refused_changed_reordered_and_withdrawn(asking):
    asking.choose("Ask about", "x").type("what value do you expect", "0.2").type("Your reason", "Seen on site")
    asking.click("Ask another question").choose("Ask about", "x")
    assert "has an answer already" in asking.text
    asking.choose("Ask for", "probability").type("above which value", "0.5").type("what is the chance", "90")
    assert "from 0% to 40% are still feasible" in asking.errors[0]
    assert "Answer 2 is flagged" in asking.click("Move earlier").text and not asking.errors
    assert "meets the one answer" in asking.click("Withdraw").text
    assert "meets both answers" in asking.type("what is the chance", "10%").text
    chance, mean = spec_of(asking).answers
    assert [one.value for one in (*chance.earlier, chance)] == [0.9, 0.9, 0.1] and mean.reason == "Seen on site"


def test_a_quantile_of_any_formula_can_be_asked(asking):
    asking.choose("Ask about", "(other)").type("Formula to ask about", "x + square").choose("Ask for", "quantile")
    assert "between 0 and 100" in asking.type("Which quantile", "150").errors[0]
    assert "25% at or below it" in asking.type("Which quantile", "25").type("no higher", "1").text


def test_an_answer_near_the_edge_offers_more_points(asking):
    assert "Few points carry" in asking.type("what value do you expect", "0.9999").text
    assert "of 262 144 points" in asking.click("Use more points").text


def test_a_slow_setting_waits_for_its_button(show, monkeypatch):
    monkeypatch.setattr(solving, "_QUICK_WORK", 1000)
    monkeypatch.setattr(solving, "_SLOW_WORK", 1000)
    study = editing.set_points(example_study("plume"), "model", PointsSetting(kind="grid", count=11))
    screen = show("observables", study, step="results")
    assert not charts_on(screen)
    assert "meets all 4 answers" in screen.click("Solve on 14\xa0641 points").text
    assert charts_on(screen.choose("Picture", "pairs")) == 1


def test_points_that_no_longer_fit_can_be_put_back(show):
    too_fine = PointsSetting(kind="grid", count=100)
    screen = show("observables", paths.put(example_study("plume"), (*editing.MODELS, 0, "points"), too_fine))
    assert "grid points" in screen.choose("Step", "results").errors[0]
    assert "meets all 4 answers" in screen.click("usual points").text


@pytest.mark.parametrize("study", [example_study("coins"), fill(two_rates())], ids=["coins", "every feature"])
def test_every_picture_and_prediction_is_drawn_also_under_other_backgrounds(show, study):
    screen = show("observables", study, step="results")
    for picture in PICTURES:
        assert charts_on(screen.choose("Picture", picture)) == (picture != "checks")
    screen.choose("Step", "predictions").click("Try other backgrounds")
    for target in forecasts.targets(spec_of(screen)):
        screen.choose("Prediction", f"{target.label}: {target.formula}")
        assert charts_on(screen) == 1 and not screen.errors and f"Formula: {target.formula}" in screen.text
        assert "backgrounds matter" in screen.text or "nothing to compare" in screen.text


def test_a_curve_and_a_hazard_can_be_added(show):
    screen = add_parameter(start(show), "rate", "0", "1").choose("Step", "predictions")
    screen.type("Prediction name", "Count").type("Formula to predict", "rate * t")
    assert "there is no name 't'" in screen.click("Add the prediction").errors[0]
    screen.choose("Predict", "curve").type("Over the variable", "t").type("Starting at", "1").type("Ending at", "4")
    assert "expect 0.5 where t is 1, and 2 where t is 4" in screen.click("Add the prediction").text
    screen.type("Prediction name", "Pump").type("Formula to predict", "rate").choose("Predict", "hazard", nth=1)
    screen.type("Up to the age", "2")
    # The mean of exp(-2 rate) is (1 - exp(-2)) / 2.
    assert "43.2% chance of lasting" in screen.click("Add the prediction").text


@pytest.mark.parametrize("name", ["=1+1", "@sum", "-x", "a,b", "a\n=b"])
def test_a_name_that_a_spreadsheet_would_run_never_reaches_the_samples(show, name):
    study = example_study("coins")
    spec = study.inversions.models[0]
    for part, sample in (("parameters", spec.parameters[0]), ("observables", Observable(name="x", formula="1"))):
        added = paths.append(study, (*editing.MODELS, spec.id, part), sample.replace(name=name))
        screen = show("observables", added, step="results")
        assert "cannot be a name" in screen.errors[0]
        assert not screen.app.get("download_button")


def test_a_background_whose_prior_is_gone_is_explained_at_every_step(show):
    screen = show("observables", paths.put(fill(two_rates()), ("quantities", "new", "prior"), None))
    for step in ("model", "questions", "results", "predictions"):
        assert "no prior in use" in screen.choose("Step", step).errors[0]


@pytest.mark.parametrize(("low", "high"), [("1e-300", "1e-290"), ("-1e300", "1e300"), ("1e9", "1000000001")])
def test_extreme_ranges_are_drawn(show, low, high):
    screen = add_parameter(add_parameter(start(show), "a", low, high), "b", low, high).choose("Step", "results")
    for picture in PICTURES:
        assert not screen.choose("Picture", picture).errors
