"""Nothing typed is lost, whatever stops it from being saved."""

import pytest

from engine.study import examples
from engine.study.judgements import Topic, answer_to, history

THIRDS = Topic("tertiles", ("new",))
LOWER = "true one is lower"


def entry(screen, label=LOWER):
    return screen.widget(label, "text_input", "text_area").value


@pytest.mark.parametrize(("typed", "stored"), [("3e-6", 3e-6), ("0,5", 0.5), ("1 200", 1200)])
def test_a_typed_number_is_stored_and_the_old_one_kept(show, typed, stored):
    screen = show("tertiles", examples.two_rates()).type(LOWER, typed)
    assert [version.answer.lower for version in history(screen.study, THIRDS)] == [11, stored]


def test_an_ambiguous_number_is_asked_about(show):
    screen = show("tertiles", examples.two_rates()).type(LOWER, "1,200")
    assert "could mean 1200 or 1.2" in screen.text
    assert answer_to(screen.study, THIRDS).lower == 11
    assert answer_to(screen.click("I mean 1.2").study, THIRDS).lower == 1.2


def test_an_unreadable_entry_stays_in_its_field_across_a_page_switch(show):
    screen = show("tertiles", examples.two_rates()).type(LOWER, "inf").go("overview").go("tertiles")
    assert entry(screen) == "inf"
    assert "Not saved. “inf” is infinite" in screen.errors[0]
    assert entry(screen.click("Discard")) == "11"


def test_an_unordered_answer_is_kept_and_explained(show):
    screen = show("tertiles", examples.two_rates()).type(LOWER, "17")
    assert "The median is 15, which is below the lower tertile" in screen.errors[0]
    answer = answer_to(screen.study, THIRDS)
    assert (answer.lower, answer.median, answer.upper) == (17, 15, 20)


def test_two_tabs_that_change_different_fields_both_succeed(show, store):
    study_id = store.add(examples.two_rates())
    first, second = show("tertiles", study_id), show("tertiles", study_id)
    first.type(LOWER, "10")
    second.type("true one is higher", "22")
    answer = answer_to(second.study, THIRDS)
    assert (answer.lower, answer.upper, entry(second)) == (10, 22, "10")


@pytest.mark.parametrize(("button", "result"), [("Keep mine", 9), ("Take theirs", 10)])
def test_two_tabs_that_change_one_field_are_asked(show, store, button, result):
    study_id = store.add(examples.two_rates())
    first, second = show("tertiles", study_id), show("tertiles", study_id)
    first.type(LOWER, "10")
    second.type(LOWER, "9")
    assert "another tab or person set it to “10”" in second.text
    assert (answer_to(second.study, THIRDS).lower, entry(second)) == (10, "9")
    assert (answer_to(second.click(button).study, THIRDS).lower, entry(second)) == (result, str(result))


def test_a_number_typed_under_a_unit_that_another_tab_changed_is_not_misread(show, store):
    study_id = store.add(examples.two_rates())
    first, second = show("percentiles", study_id), show("percentiles", study_id)
    first.choose("Give and read it", "per_hour")
    second.type("so low", "4")
    assert "unit was changed" in second.errors[0]
    assert history(second.study, Topic("percentiles", ("new",))) == []


def test_a_full_disk_keeps_what_was_typed_until_it_can_be_saved(show, full_disk):
    screen, reason = show("tertiles", examples.two_rates()), "A long reason. " * 1000 + "End."
    with full_disk():
        screen.type("Your reason", reason)
    assert "disk is full" in screen.errors[0]
    assert entry(screen, "Your reason") == reason
    assert history(screen.click("Try again").study, THIRDS)[-1].reason == reason
