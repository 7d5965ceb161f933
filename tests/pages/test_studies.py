import pytest

from engine.study import examples
from engine.study.database import DATA_DIR_VARIABLE, FILE_NAME
from engine.study.document import study_to_json
from engine.study.model import Study


@pytest.mark.parametrize("button", ["Two related failure rates", "Revie's three MTBFs"])
def test_an_example_opens_in_one_click_and_says_what_is_published(show, button):
    screen = show("home").click(button)
    assert screen.app.title[0].value == screen.study.name == button
    assert "Published" in screen.text
    assert "Illustrative" in screen.text


def test_create_rename_copy_delete_and_undo(show, store):
    def names():
        return sorted(listing.name for listing in store.listings())

    screen = show("home").click("Create study")
    assert "Give the study a name" in screen.errors[0]
    screen.widget("Name of a new study", "text_input").set_value("Pumps")
    screen.click("Create study").go("home").type("New name", "Feed pumps").click("Save the name").click("Copy")
    assert names() == ["Feed pumps", "Feed pumps (copy)"]
    screen.click("Delete")
    assert names() == ["Feed pumps"]
    screen.click("Undo")
    assert names() == ["Feed pumps", "Feed pumps (copy)"]


def test_import_adds_a_study_and_a_damaged_file_adds_none(show, store):
    study = examples.revie()
    screen = show("home")
    screen.app.file_uploader[0].set_value(("study.json", study_to_json(study)[:500], "application/json"))
    assert "not valid JSON" in screen.run().click("Import").errors[0]
    assert store.listings() == []
    screen.app.file_uploader[0].set_value(("study.json", study_to_json(study), "application/json"))
    assert screen.run().click("Import").study == study


def test_a_damaged_store_is_explained_and_what_if_still_works(show, tmp_path, monkeypatch):
    folder = tmp_path / "damaged"
    folder.mkdir()
    (folder / FILE_NAME).write_bytes(b"not a database" * 50)
    monkeypatch.setenv(DATA_DIR_VARIABLE, str(folder))
    assert "is damaged" in show("home").errors[0]
    assert "is damaged" in show("tertiles").errors[0]
    assert show("what_if").errors == []


def test_a_link_to_a_study_that_is_not_there_opens_no_other(show, store):
    store.add(examples.revie())
    screen = show("quantities", "0123456789")
    assert "no such study" in screen.errors[0]
    assert "Revie" not in screen.text


def test_a_typed_prior_that_is_no_gamma_shows_the_nearest_and_the_gap(show):
    screen = show("quantities", Study(name="Pumps")).type("Name of a new quantity", "Pump").click("Add quantity")
    screen.choose("What do you have?", "error_factor").choose("Family", "lognormal")
    screen.type("Mean", "3e-6").type("Error factor", "10").click("Use this as the prior")
    assert screen.study.quantities[0].prior.source == "typed"
    assert "it uses the nearest, Gamma(shape" in screen.text
    assert "against 3e-6 per hour" in screen.text


def test_bounds_that_cross_are_refused_and_a_removed_quantity_comes_back(show):
    screen = show("quantities", examples.two_rates()).type("Upper bound", "50").type("Lower bound", "60")
    assert "60 per year, must be below the upper bound, 50 per year" in screen.errors[0]
    before = set(screen.study.judgements)
    assert len(screen.click("Remove this quantity").study.quantities) == 1
    assert set(screen.click("Undo").study.judgements) == before


def test_a_new_rate_is_offered_the_unit_of_the_last(show):
    screen = show("quantities", examples.two_rates()).type("Name of a new quantity", "Third").click("Add quantity")
    assert screen.study.quantities[-1].exposure_unit == "years"


def test_percentiles_are_all_there_for_tab_to_reach_and_take_extra_quantiles(show):
    screen = show("percentiles", examples.two_rates())
    assert [field.value for field in screen.app.text_input] == ["", "", ""]
    screen.type("so low", "4").type("so high", "40").type("as likely", "15")
    assert "Mean (per year) 17.59" in screen.text
    screen.type("Take any other value", "25").type("What is the chance", "75%").click("Add this quantile")
    assert " 25 75 " in screen.text.partition("You said")[2]
    assert (
        screen.choose("Family", "lognormal").click("Use this as the prior").study.quantities[0].prior.family
        == "lognormal"
    )


def test_answers_at_a_second_supposed_value_stand_beside_the_first(show):
    screen = show("dependence", examples.revie(), x="prototype", y="test").choose("Step", "strength")
    screen.choose("several supposed values", "1").type("Pick a value", "4000").type("what would you expect now", "2200")
    assert "correlations from 0.329 to 0.82" in screen.click("Next: compare").text
    assert "They disagree" in screen.text


def test_dependence_leads_to_the_posterior_only_from_two_rates(show):
    for study, page in ((examples.two_rates(), "posterior"), (examples.revie(), "network")):
        assert [link.proto.page for link in show("dependence", study).app.main.get("page_link")] == [page]


def test_each_percentile_of_a_direct_calculation_says_what_is_known(show):
    screen = show("dependence", examples.revie()).choose("Step", "strength")
    for question in ("so low", "so high", "as likely"):
        assert "You know that “Prototype MTBF” is 2000 hours." in screen.widget(question, "text_input").label


def test_dependence_opens_at_the_step_that_the_work_has_reached(show):
    def step(screen):
        return screen.widget("Step", "radio").value

    screen = show("dependence", examples.two_rates().replace(judgements=()))
    assert step(screen) == "relation"
    assert not screen.app.button
    assert step(screen.choose("Would learning", "positive")) == "relation"
    assert step(show("dependence", screen.study)) == "strength"
    assert step(screen.choose("Would learning", "none").click("Go straight to settling")) == "settle"
    assert "settled at 0." in screen.click("Take 0").text
    assert step(show("dependence", examples.two_rates())) == "settle"


def test_the_overview_sends_a_study_without_rates_past_the_posterior(show):
    assert "Observe one quantity" in show("overview", examples.revie()).text


def test_the_overview_gives_the_findings_and_points_to_work_off_the_main_path(show):
    assert "the estimate for “New compressor” is 10.4 per year" in show("overview", examples.two_rates()).text
    assert (
        "off the main path, on the page “Related counts”"
        in show("related_counts").click("piston rings").go("overview").text
    )
