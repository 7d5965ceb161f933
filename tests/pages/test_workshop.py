import pytest
from streamlit.testing.v1 import AppTest

from engine import InputError
from engine.study import examples, judgements, settling
from engine.study.answers import Percentiles
from engine.study.judgements import Topic, record
from engine.study.model import Study
from engine.study.quantity import PriorChoice
from engine.study.workshop import keys, rounds, sealing
from engine.study.workshop.hosting import Hosting
from engine.study.workshop.keys import FACILITATOR, Holder
from engine.study.workshop.room_example import half_way
from pages.ui import access, session
from pages.ui.binding import Wire
from pages.ui.workshop.forms import forms
from tests.pages.conftest import Screen
from tests.support import ROOT

A, B = "room-operator", "room-designer"
ENTRIES = {
    "percentiles": {"so low": "2", "so high": "30", "as likely": "9"},
    "tertiles": {"is lower": "11", "is higher": "20", "Between those": "15"},
    "c": {"What is the correlation": "0.5"},
    "ae": {"Pick a value": "25", "expect now": "20"},
    "au": {"so low": "8", "so high": "25", "as likely": "16"},
    "concordance": {"What is the chance": "70"},
    "dc": {"Pick a step": "5", "how much": "2", "for certain": "18", "so low": "6", "so high": "30", "as likely": "16"},
}


class Front(Screen):
    """Whatever the router gives this visitor."""

    def __init__(self):
        self.app = AppTest.from_file(str(ROOT / "pages" / "_router.py"), default_timeout=120)
        self.run()


@pytest.fixture
def hold(store, monkeypatch):
    """Makes the server one that needs keys. hold(holder) puts that holder's key in the visitor's cookie."""
    monkeypatch.setattr(access, "hosting", lambda: Hosting(workshop=True))

    def offer(holder):
        key = holder and keys.issue(store.database, holder)
        monkeypatch.setattr(access, "offered_key", lambda: key)

    return offer


@pytest.fixture
def phone(store, hold):
    def open_on(study):
        study_id = store.add(study)
        hold(Holder(study_id, A))
        return Front(), study_id

    return open_on


def asked(method):
    study = half_way().replace(room=half_way().room.replace(questions=(), current=None, last_closed=None))
    about = ("old",) if method in ("percentiles", "tertiles") else ("new", "old")
    return rounds.open_round(rounds.add_question(study, method, about, "q"), "q")


def with_sealed_answer():
    study = rounds.open_round(half_way(), "percentiles")
    return record(study, Topic("percentiles", ("new",), B, round=3), Percentiles(p05=1.0625, p50=7.375, p95=41.25))


def test_a_room_with_no_devices_from_an_empty_list_to_the_prior(show):
    screen = show("workshop", examples.two_rates()).click("Add this question").click("Add this question")
    assert "on the list already" in screen.errors[0]
    screen.choose("Step", "invite").click("Add these experts")
    assert "at least one name" in screen.errors[0] and "tertile --workshop" in screen.text.replace("\u2060", "")
    screen.type("Experts to add", "**Solo**").click("Add these experts").choose("Step", "run").click("Open round 1")
    study, state = screen.study, screen.app.session_state
    question = study.room.current

    def inside(expander, step, *arguments):
        state[expander] = True
        step(*arguments)

    typing = f"typing/{question}/1"
    inside(typing, screen.run)
    inside(typing, screen.choose, "Whose answer", study.experts[1].id)
    for label, entry in ENTRIES["percentiles"].items():
        inside(typing, screen.type, label, entry)
    assert "1 of 1 has answered" in screen.text and "✓ **Solo**" in screen.text
    assert "One expert gave a usable answer, with a middle value of 9 per year" in screen.click("Reveal").text
    agreeing = f"{state['open_study']}/consensus/{question}"
    inside(agreeing, screen.run)
    for label, entry in ENTRIES["percentiles"].items():
        inside(agreeing, screen.type, label, entry)
    inside(agreeing, screen.click, "Use this as the prior")
    assert screen.study.quantity("new").prior == PriorChoice(source="percentiles")


def test_each_step_leads_to_the_next_and_an_unready_room_leads_back(show):
    screen = show("workshop", examples.two_rates(), step="run").click("List the questions").click("Add this question")
    screen.choose("Step", "run").click("Add the experts").choose("Step", "prepare").click("Next: add the experts")
    screen.type("Experts to add", "Operator").click("Add these experts").click("Next: run the room")
    assert "New compressor, not asked yet" in screen.text


def test_a_phone_shows_the_reasons_and_a_form_says_which_definition_is_whose(phone):
    assert "95th 26 (per year) Reason: The rig had cleaner gas." in phone(half_way())[0].text
    assert forms(half_way())[2].preamble[1].startswith("Old compressor: Piston-ring")


def test_the_example_opens_on_its_reveal_by_name_or_by_letter(show):
    screen = show("workshop").click("illustrative workshop")
    assert "narrowed from 13 to 6" in screen.text and "Designer" in screen.text
    assert "Discussion: The room doubted" in screen.text
    screen.choose("as letters", True)
    assert "Expert B" in screen.text and "Designer" not in screen.text + str(screen.charts[0])


@pytest.mark.parametrize("page", ["workshop", "percentiles", "combine", "expert_scores", "quantities", "overview"])
def test_no_page_shows_a_sealed_answer(show, page):
    screen = show(page, with_sealed_answer(), expert=B)
    shown = screen.text + "".join(field.value for field in screen.app.text_input)
    shown += str(screen.charts)
    assert screen.errors == [] and "7.375" not in shown and "7.38" not in shown


def test_a_solo_page_corrects_the_revealed_answer_and_leaves_the_sealed_one(show):
    study = with_sealed_answer()
    screen = show("percentiles", study, expert=B).type("so low", "3")
    assert screen.errors == [] and not screen.app.warning
    assert sealing.sealed(screen.study) == sealing.sealed(study)


@pytest.mark.parametrize("method", ENTRIES)
def test_a_phone_takes_each_kind_of_answer_and_its_form_asks_as_much(phone, store, method):
    study = asked(method)
    screen, study_id = phone(study)
    assert "Not answered yet" in screen.text
    question = study.room.question("q")
    if question.is_dependence:
        screen.choose("Would learning", "positive")
    for label, entry in ENTRIES[method].items():
        assert "Complete and saved" not in screen.text
        screen.type(label, entry)
    assert "Complete and saved" in screen.text and screen.errors == []
    assert judgements.answer_to(store.load(study_id), Topic(method, question.about, A, round=1)).complete
    assert len(forms(study)[0].prompts) == len(ENTRIES[method])
    store.update(study_id, lambda latest: rounds.reveal(latest, "q", 1))
    assert "One expert gave a usable answer" in screen.run().text
    if question.is_dependence:
        assert settling.expert_correlations(store.load(study_id), "new", "old")[0] is not None


def test_a_question_that_builds_on_a_sealed_one_leads_to_it(show):
    screen = show("workshop", rounds.open_round(half_way(), "roulette"), question="ae")
    assert "closes it" not in screen.text
    assert "Old compressor, round 1" in screen.click("Go to that question").text


def test_unrelated_is_a_whole_answer_and_numbers_that_contradict_the_choice_are_not(phone):
    screen = phone(asked("c"))[0].choose("Would learning", "positive").type("What is the correlation", "-0.5")
    assert "do not agree with your first choice" in screen.text and "Complete and saved" not in screen.text
    assert "no usable answer on “Old compressor”, so" in screen.text
    screen.choose("Would learning", "none")
    assert "Complete and saved: they are unrelated." in screen.text and not screen.app.text_input


def test_an_entry_whose_callback_was_cut_short_is_still_saved(phone, store, monkeypatch):
    real, calls = Wire.save, []
    monkeypatch.setattr(Wire, "save", lambda wire: real(wire) if calls else calls.append(wire))
    screen, study_id = phone(asked("percentiles"))
    assert "Saved so far" in screen.type("so low", "2").text
    assert [one.answer.p05 for one in sealing.sealed(store.load(study_id))] == [2]


def test_several_entries_whose_callbacks_were_cut_short_are_all_saved(phone, store, monkeypatch):
    real, calls = Wire.save, []
    monkeypatch.setattr(Wire, "save", lambda wire: real(wire) if len(calls) == 3 else calls.append(wire))
    screen, study_id = phone(asked("percentiles"))
    for label, entry in (("so low", "2"), ("so high", "30"), ("as likely", "10")):
        screen.widget(label, "text_input").set_value(entry)
    assert "Complete and saved" in screen.run().text
    answer = sealing.sealed(store.load(study_id))[-1].answer
    assert (answer.p05, answer.p50, answer.p95) == (2, 10, 30)


def test_a_choice_whose_callback_was_cut_short_is_still_saved(phone, store, monkeypatch):
    real, calls = Wire.save, []
    monkeypatch.setattr(Wire, "save", lambda wire: real(wire) if calls else calls.append(wire))
    screen, study_id = phone(asked("c"))
    screen.choose("Would learning", "negative")
    assert [one.answer.direction for one in sealing.sealed(store.load(study_id))] == ["negative"]


def test_an_answer_from_before_the_workshop_does_not_pass_for_the_consensus(show):
    assert "from before the room answered" in show("combine", half_way()).text
    agreed = record(half_way(), Topic("percentiles", ("new",)), Percentiles(unit="per_year", p05=5, p50=14, p95=30))
    assert "from before the room answered" not in show("combine", agreed).text


def test_an_answer_out_of_order_is_not_called_complete(phone):
    screen, _ = phone(asked("percentiles"))
    screen.type("so low", "9").type("so high", "3").type("as likely", "5")
    assert "cannot be used yet" in screen.text and "Complete and saved" not in screen.text


def test_an_entry_that_arrives_after_the_room_moved_on_is_told_so(phone, store):
    screen, study_id = phone(rounds.open_round(half_way(), "percentiles"))
    screen.type("so low", "2").type("so high", "30")
    moved_on = store.update(study_id, lambda study: rounds.open_round(study, "roulette"))
    screen.type("as likely", "9")
    assert screen.errors == ["Round 3 had closed before your last entry arrived, so that entry is not counted."]
    assert store.load(study_id) == moved_on
    assert "Round 3 of “New compressor” has closed. Your answer was unfinished" in Front().text


def test_a_link_withdrawn_in_mid_answer_writes_and_shows_nothing(phone, store):
    study = asked("percentiles")
    screen, study_id = phone(study)
    keys.withdraw(store.database, Holder(study_id, A))
    screen.type("so low", "2")
    assert store.load(study_id) == study
    assert "no longer valid" in screen.text and "compressor" not in screen.text


def test_the_practice_is_marked_and_never_stored(phone, store):
    study = half_way().replace(room=Study(name="None").room)
    screen, study_id = phone(study)
    screen.type("so low", "500").type("so high", "1500").type("as likely", "900")
    assert "outside your range" in screen.text and store.load(study_id) == study
    assert "Saved" not in screen.text


@pytest.mark.parametrize("who", ["visitor", "expert"])
def test_only_the_facilitators_key_reaches_the_store(store, hold, who):
    hold(Holder(store.add(half_way()), A) if who == "expert" else None)
    with pytest.raises(InputError, match="facilitator's link"):
        session.store()
    screen = Front()
    assert not screen.app.sidebar.children
    if who == "visitor":
        assert screen.app.title[0].value == "What-if" and "half way" not in screen.text


def test_a_tab_forgets_its_study_when_its_key_stops_working(show, store, hold):
    hold(FACILITATOR)
    screen = show("what_if", half_way())
    assert "half way" in screen.app.sidebar.get("bidi_component")[0].proto.json
    keys.withdraw(store.database, FACILITATOR)
    assert "half way" not in screen.run().text and "open_study" not in screen.app.session_state
    assert not screen.app.sidebar.children


def test_a_download_does_not_outlive_its_key(store, hold, monkeypatch):
    hold(FACILITATOR)
    monkeypatch.setattr(access, "admitted", lambda: FACILITATOR)
    later = session.while_admitted(lambda: "content")
    assert later() == "content"
    keys.withdraw(store.database, FACILITATOR)
    with pytest.raises(InputError):
        later()
