import pytest

from engine.study import editing, examples, progress
from engine.study.answers import Percentiles, Settled, Tertiles
from engine.study.borrowing.model import Borrowing
from engine.study.judgements import Topic, answer_to, describe, history, latest, record

TOPIC = Topic("percentiles", ("new",))


def test_filling_in_blanks_is_one_version_and_a_change_of_mind_is_another():
    study = examples.two_rates()
    for answer in (Percentiles(p05=1), Percentiles(p05=1, p95=9), Percentiles(p05=1, p95=9, p50=3)):
        study = record(study, TOPIC, answer)
    study = record(study, TOPIC, answer, "Vendor data")
    assert len(history(study, TOPIC)) == 1
    study = record(study, TOPIC, answer.replace(p50=4))
    study = record(study, TOPIC, answer.replace(p50=4), "Field data")
    assert [(old.answer.p50, old.reason) for old in history(study, TOPIC)] == [
        (3, "Vendor data"),
        (4, "Vendor data"),
        (4, "Field data"),
    ]
    assert describe(study, latest(study, TOPIC)) == "5th 1, 50th 4, 95th 9 (per year)"


def test_the_same_answer_twice_is_stored_once():
    once = record(examples.two_rates(), TOPIC, Percentiles(p05=1))
    assert record(once, TOPIC, Percentiles(p05=1)) == once


def test_a_correlation_is_the_same_answer_in_either_order_but_an_ae_answer_is_not():
    study = examples.two_rates()
    assert answer_to(study, Topic("settled", ("old", "new"))) == Settled(correlation=0.6, low=0.3, high=0.85)
    assert latest(study, Topic("ae", ("old", "new"))) is None


@pytest.mark.parametrize("removed", ["new", "old"])
@pytest.mark.parametrize("roles", [Borrowing(), Borrowing(target="old", related="new")])
def test_removing_a_quantity_can_be_undone(removed, roles):
    study = record(examples.two_rates().replace(borrowing=roles), TOPIC, Percentiles(p05=1))
    without = editing.remove_quantity(study, removed)
    assert all(removed not in judgement.about for judgement in without.judgements)
    assert editing.bring_back_quantity(without, study, removed) == study


def test_undoing_a_removal_keeps_what_was_done_since():
    study = examples.two_rates()
    since = editing.add_quantity(editing.remove_quantity(study, "old"), "Spare", "spare", exposure_unit="years")
    since = record(since.replace(borrowing=Borrowing(target="new", related="spare")), TOPIC, Percentiles(p05=1))
    back = editing.bring_back_quantity(since, study, "old")
    assert [quantity.id for quantity in back.quantities] == ["new", "old", "spare"]
    assert (back.borrowing, back.judgements) == (since.borrowing, (*study.judgements, since.judgements[-1]))
    assert editing.bring_back_quantity(back, study, "old") == back


def test_a_settled_correlation_goes_stale_when_its_ground_moves_until_it_is_confirmed():
    def state(study):
        return next(step.state for step in progress.main_path(study) if step.page == "dependence")

    study = examples.two_rates()
    thirds = Topic("tertiles", ("new",))
    assert state(record(study, thirds, answer_to(study, thirds), "Only the reason changed")) == "done"
    assert state(record(study, TOPIC, Percentiles(p05=1, p50=2, p95=3))) == "done"
    moved = record(study, thirds, Tertiles(unit="per_year", lower=5, median=15, upper=30))
    assert state(moved) == "stale"
    assert state(editing.confirm(moved, Topic("settled", ("new", "old")))) == "done"
