import pytest

from engine.study.answers import Percentiles
from engine.study.export.formats import FORMATS, export_text
from engine.study.export.report import report_html
from engine.study.export.sharing import shareable
from engine.study.judgements import Topic, record
from engine.study.model import Expert, Study
from engine.study.workshop.panel_model import ImportedItem, ImportedPanel, Panel
from engine.study.workshop.room_model import Question, Room, Round
from tests.export_cases import add, panel


def written(study, format, letters):
    return report_html(study, letters) if format == "report" else export_text(study, format, letters)


def workshop(state):
    """Two experts have answered outside any round, and the fitter again in a round that is in this `state`."""
    answers = Percentiles(p05=1, p50=2, p95=4), Percentiles(p05=2, p50=3, p95=6)
    study = add(panel("W"), "Wear", *answers, pool="linear_pool", reason="As the Fitter and the Chair said", lower=0)
    study = record(study, Topic("percentiles", ("q0",), "e2", round=1), Percentiles(p05=7, p50=9, p95=12.75), "Hush")
    rounds = (Round(number=1, state=state, discussion="The Pump engineer disagreed." * (state == "revealed")),)
    question = Question(id="one", method="percentiles", about=("q0",), rounds=rounds)
    return study.replace(room=Room(evidence="Notes by the Fitter", questions=(question,), current="one"))


@pytest.mark.parametrize("format", [*FORMATS, "report"])
def test_letters_leave_no_name(format):
    study = workshop("revealed").replace(notes="Chair's notes")
    text = written(study, format, letters=True)
    assert not any(expert.name in text for expert in study.experts)


@pytest.mark.parametrize("format", ["json", "report"])
def test_letters_follow_the_order_of_the_experts_and_names_are_the_default(format):
    assert "As the Expert B and the Facilitator said" in written(workshop("revealed"), format, letters=True)
    assert "Pump engineer" in written(workshop("revealed"), format, letters=False)


def test_letters_hide_the_names_of_an_imported_panel():
    items = tuple(
        ImportedItem(name=f"Item {value}", true_value=value, answers=((1, 3, 9), (2, 4, 6))) for value in (2, 3.5, 5)
    )
    imported = ImportedPanel(name="Panel", experts=("Welder", "Rigger"), levels=(0.05, 0.5, 0.95), items=items)
    study = Study(name="S", panel=Panel(imported=imported))
    assert "Welder" in report_html(study) and "Welder" not in report_html(study, letters=True)


def test_names_that_are_letters_already_are_exchanged_at_one_stroke():
    study = panel("Expert")
    experts = (study.experts[0], Expert(id="x", name="Expert B"), Expert(id="y", name="Expert A"))
    shown = shareable(study.replace(experts=experts, notes="Expert A, then Expert B"), letters=True)
    assert shown.notes == "Expert B, then Expert A"


@pytest.mark.parametrize("format", [*FORMATS, "report"])
@pytest.mark.parametrize("state", ["open", "closed"])
def test_a_sealed_answer_changes_nothing_that_leaves(format, state):
    study = workshop(state)
    text = written(study, format, letters=False)
    assert "Hush" not in text and "12.75" not in text
    if format != "report":
        assert text == written(study.replace(judgements=study.judgements[:-1]), format, letters=False)
        assert text != written(workshop("revealed"), format, letters=False)
