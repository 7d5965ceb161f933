import html
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine import InputError
from engine.study import beliefs, editing, examples, judgements, links, paths, settling
from engine.study.answers import Percentiles, Relation, Roulette, Settled, StatedCorrelation, Tertiles
from engine.study.document import study_from_json, study_to_json
from engine.study.export.blocks import Section
from engine.study.judgements import Topic, record
from engine.study.quantity import PriorChoice
from engine.study.store import Store
from engine.study.workshop import (
    answering,
    keys,
    panel_comparison,
    panel_seeds,
    printing,
    reveal,
    room_report,
    rounds,
    sealing,
)
from engine.study.workshop.keys import FACILITATOR, Holder
from engine.study.workshop.room_example import half_way
from tests.studies.room import fill

A, B, C = "room-operator", "room-designer", "room-maintainer"


def said(low, middle, high, unit="per_year"):
    return Percentiles(unit=unit, p05=low, p50=middle, p95=high)


def giving(expert, answer, about=("new",), number=3):
    return lambda study: record(study, Topic(answer.method, about, expert, round=number), answer)


def give(study, expert, answer):
    question = study.room.question(study.room.current)
    number = question.rounds[-1].number
    return answering.answer(study, expert, question.id, number, giving(expert, answer, question.about, number))


def ask(study, method, about, *answers):
    """Add the question, open it, and reveal it once each (expert, answer) is in."""
    study = rounds.add_question(study, method, about)
    question_id = study.room.questions[-1].id
    study = rounds.open_round(study, question_id)
    for expert, answer in answers:
        study = give(study, expert, answer)
    study = rounds.reveal(study, question_id, study.room.question(question_id).rounds[-1].number)
    return study, study.room.question(question_id)


def words(section):
    return " ".join(words(block) if isinstance(block, Section) else str(block) for block in section.blocks)


@pytest.fixture
def third_round():
    return give(give(rounds.open_round(half_way(), "percentiles"), A, said(1.25, 5, 9)), B, said(2.75, 6, 8))


def test_answers_are_sealed_while_open_or_closed_and_shown_once_revealed(third_round):
    before = sealing.without_sealed(third_round).judgements
    assert len(before) == len(third_round.judgements) - 2 and all(one.round < 3 for one in before)
    assert sealing.without_sealed(rounds.close_round(third_round, "percentiles")).judgements == before
    assert sealing.without_sealed(rounds.open_round(third_round, "roulette")).judgements == before
    assert sealing.without_sealed(rounds.reveal(third_round, "percentiles", 2)).judgements == before
    assert sealing.without_sealed(rounds.reveal(third_round, "percentiles", 3)).judgements == third_round.judgements


def test_a_change_from_another_page_neither_reads_nor_loses_a_sealed_answer(third_round):
    def correct(study):
        assert judgements.latest(study, Topic("percentiles", ("new",), A)).round == 2
        return record(study, Topic("percentiles", ("new",), A), said(7, 17, 36))

    for change in (correct, lambda study: study.replace(name="Renamed")):
        assert sealing.sealed(sealing.around_sealed(third_round, change)) == sealing.sealed(third_round)


def test_an_expert_is_given_their_own_answers_and_the_revealed_ones_only(third_round):
    study = panel_seeds.with_true_value(panel_seeds.add_seed(third_round, "old"), "old", 12.3456)
    study = record(study, Topic("percentiles", ("old",), C), said(3.125, 4, 5))
    given = answering.view_for(study, A).model_dump_json()
    assert "1.25" in given and "The rig had cleaner gas." in given
    assert [secret for secret in ("2.75", "12.3456", "3.125", "Wilson") if secret in given] == []


@pytest.mark.parametrize(
    "change",
    [
        giving(B, said(1, 2, 3)),
        giving(A, said(1, 2, 3), number=2),
        giving(A, said(1, 2, 3), ("old",)),
        lambda study: study.replace(name="Mine"),
        lambda study: rounds.reveal(study, "percentiles", 3),
    ],
)
def test_an_expert_can_change_nothing_but_their_open_answer(third_round, change):
    with pytest.raises(InputError, match="Only your own answer"):
        answering.answer(third_round, A, "percentiles", 3, change)


def test_a_late_answer_is_refused_however_the_round_ended(third_round):
    revealed = rounds.reveal(third_round, "percentiles", 3)
    closed, moved_on = rounds.close_round(third_round, "percentiles"), rounds.open_round(third_round, "roulette")
    for study in (closed, moved_on, revealed, rounds.open_round(revealed, "percentiles")):
        with pytest.raises(answering.RoundClosedError, match="Round 3 had closed"):
            answering.answer(study, C, "percentiles", 3, giving(C, said(1, 2, 3)))
    reopened = give(rounds.open_round(closed, "percentiles"), C, said(1, 2, 3))
    assert set(answering.progress(reopened, reopened.room.questions[0], 3).values()) == {"answered"}


def test_doing_anything_twice_does_it_once(third_round):
    question = third_round.room.questions[0]
    for change in (
        lambda study: rounds.open_round(study, "roulette"),
        lambda study: rounds.reveal(study, "percentiles", 3),
        lambda study: rounds.move_question(study, "ae", 1),
        lambda study: give(study, C, said(1, 2, 3)),
        lambda study: answering.carry_forward(study, question, C, 3),
    ):
        once = change(third_round)
        assert once != third_round and change(once) == once


def test_what_has_answers_stays_on_the_record(third_round):
    study = give(
        rounds.open_round(rounds.add_experts(third_round, " Late  comer \n\n"), "roulette"), A, Roulette(low=0)
    )
    for refused in (
        lambda: rounds.remove_question(study, "roulette"),
        lambda: rounds.remove_expert(study, A),
        lambda: editing.remove_quantity(study, "old"),
        lambda: rounds.add_experts(study, "Late comer"),
        lambda: rounds.add_question(study, "roulette", ("old",)),
        lambda: rounds.add_question(study, "c", ("old", "old")),
        lambda: rounds.open_round(study, "ae"),
    ):
        with pytest.raises(InputError):
            refused()
    assert rounds.remove_expert(study, study.experts[-1].id).experts == third_round.experts
    assert rounds.remove_question(rounds.open_round(third_round, "roulette"), "roulette").room.current is None


def test_a_second_question_on_a_pair_seals_its_own_relation():
    first, _ = ask(half_way(), "c", ("new", "old"), (A, Relation(direction="positive")))
    second = give(rounds.open_round(first, "ae"), A, Relation(direction="negative"))
    topic = Topic("relation", ("new", "old"), A)
    assert judgements.answer_to(second, topic).direction == "negative"
    assert judgements.answer_to(sealing.without_sealed(second), topic).direction == "positive"


def test_a_reveal_reads_each_answer_in_the_unit_on_show():
    study = paths.put(half_way(), ("quantities", "new", "rate_unit"), "mtbf_hours")
    found = reveal.revealed_rounds(study, study.room.questions[0])[1][0].reading
    assert (found.low, found.middle, found.high) == pytest.approx((8760 / 45, 8760 / 20, 8760 / 8))


def test_movement_counts_those_who_answered_twice():
    study = half_way()
    question = study.room.questions[0]
    first, second = reveal.revealed_rounds(study, question).values()
    assert "from 7 to 20 per year, around 15" in reveal.summary(study, question, first)
    assert reveal.movement(study, question, first, second) == (
        "Of the 3 who also answered in the round before, 2 moved. "
        "The gap between the lowest and the highest narrowed from 13 to 6 per year."
    )


@pytest.mark.parametrize(
    ("answer", "remark"),
    [
        (Tertiles(unit="per_year", lower=3), "Unfinished"),
        (Tertiles(unit="per_year", lower=9, median=5, upper=3), "Cannot be used"),
        (Roulette(unit="per_year", low=0, high=10, chips=(0, 20, 0)), "Cannot be used"),
    ],
)
def test_an_answer_that_gives_nothing_gets_a_sentence(answer, remark):
    study, question = ask(half_way(), answer.method, ("new",), (A, answer))
    (responses,) = reveal.revealed_rounds(study, question).values()
    assert [one.remark.split(".")[0].split(",")[0] for one in responses] == [remark, *2 * ["No answer in this round"]]
    assert "No usable answer" in words(room_report.sections(study)[0])


def test_a_later_relation_does_not_change_an_earlier_verdict():
    answers = (A, Relation(direction="positive")), (A, StatedCorrelation(correlation=0.4))
    study, question = ask(half_way(), "c", ("new", "old"), *answers)
    study = rounds.reveal(give(rounds.open_round(study, question.id), A, Relation(direction="none")), question.id, 2)
    earlier = reveal.revealed_rounds(study, study.room.question(question.id))[1][0]
    assert (earlier.reading.middle, earlier.remark) == (pytest.approx(0.4), "")


@pytest.mark.parametrize("weighting", ["equal", "cooke"])
def test_a_pool_stands_in_for_a_skipped_answer_without_its_seeds(weighting):
    study = editing.add_quantity(half_way(), "Trips", "seed", lower=0)
    study = panel_seeds.with_true_value(panel_seeds.add_seed(study, "seed"), "seed", 7.0625)
    seeds = (A, said(1, 5, 20, None)), (B, said(8, 9, 10, None)), (C, said(4, 6, 9, None))
    study, _ = ask(study, "percentiles", ("seed",), *seeds)
    study, _ = ask(study, "percentiles", ("old",), (A, said(5, 10, 30)), (B, said(20, 30, 45)))
    study = editing.use_prior(study, "old", PriorChoice(source="linear_pool"))
    study = rounds.open_round(paths.put(study, ("panel", "weighting"), weighting), "ae")
    view, old = answering.view_for(study, C), study.quantity("old")
    assert links.marginal(view, old, C).moments.mean == pytest.approx(beliefs.prior_in_use(study, old).moments.mean)
    assert "7.0625" not in view.model_dump_json()


def test_the_report_has_every_revealed_round_and_no_sealed_one(third_round):
    assert room_report.sections(examples.two_rates()) == []
    report = words(room_report.sections(third_round)[0])
    for expected in ("Both compressors share", "did well on the rig", "cleaner gas", "doubted", "not revealed yet"):
        assert expected in report
    assert "1.25" not in report


def test_what_the_facilitator_said_beforehand_is_no_consensus():
    study, question = ask(half_way(), "c", ("new", "old"), (A, StatedCorrelation(correlation=0.4)))
    assert reveal.consensus(study, question) is None
    agreed = record(study, reveal.consensus_topic(question), Settled(correlation=0.45), "All nodded.")
    assert "Consensus: correlation 0.45. Reasons: All nodded." in words(room_report.sections(agreed)[0])


def test_a_workshop_survives_its_file():
    study = fill(examples.two_rates())
    assert study_from_json(study_to_json(study)) == study


def test_keys_are_long_last_through_a_restart_and_stay_out_of_copies(tmp_path):
    store = Store(tmp_path)
    study_id = store.add(half_way())
    issued = {holder: keys.issue(store.database, holder) for holder in (FACILITATOR, Holder(study_id, A))}
    again = Store(tmp_path).database
    for holder, key in issued.items():
        assert len(bytes.fromhex(key)) >= 16
        assert (keys.holder_of(again, key), keys.issue(again, holder)) == (holder, key)
        assert [keys.holder_of(again, near) for near in (key[:-1], key + "0", "é\ud800", "", None)] == [None] * 5
    assert keys.of_experts(again, store.copy(study_id)) == {}


def test_a_key_writes_only_from_its_own_seat_and_only_until_withdrawn(tmp_path, third_round):
    store = Store(tmp_path)
    here, elsewhere = store.add(third_round), store.add(third_round)
    seat = Holder(here, C)
    wrong = [keys.issue(store.database, other) for other in (seat, Holder(here, A), Holder(elsewhere, C))]
    keys.withdraw(store.database, seat)
    right = keys.issue(store.database, seat)
    for key in (*wrong, None):
        with pytest.raises(InputError, match="no longer valid"):
            answering.answer_with_key(store, key, seat, "percentiles", 3, giving(C, said(1, 2, 3)))
    assert store.load(here) == third_round
    view = answering.answer_with_key(store, right, seat, "percentiles", 3, giving(C, said(1, 2, 3)))
    assert [one.expert for one in view.judgements if one.round == 3] == [C]


def test_thirty_answers_at_once_are_all_kept(tmp_path):
    store = Store(tmp_path)
    study = rounds.open_round(rounds.add_experts(half_way(), "\n".join(f"E{n}" for n in range(27))), "percentiles")
    study_id = store.add(study)

    def send(expert):
        seat = Holder(study_id, expert.id)
        key = keys.issue(store.database, seat)
        answering.answer_with_key(store, key, seat, "percentiles", 3, giving(expert.id, said(1, 2, 3)))

    with ThreadPoolExecutor(30) as pool:
        list(pool.map(send, 2 * study.experts[1:]))
    assert len(sealing.sealed(Store(tmp_path).load(study_id))) == 30


def test_printed_sheets_keep_text_as_text_and_load_nothing():
    hostile = '<img src="//example.invalid/x"> & co'
    study = rounds.add_experts(half_way().replace(name=hostile), hostile)
    study = paths.put(study, ("room", "evidence"), hostile)
    links_sheet = printing.link_sheet(study, {study.experts[-1].id: "http://127.0.0.1:1/join/abc"})
    forms = printing.answer_forms(study, [printing.Form(hostile, [hostile], [hostile], [hostile], 10)])
    assert "Operator" not in links_sheet and links_sheet.count("<img") == 1
    for sheet in (links_sheet, forms):
        assert hostile in html.unescape(sheet)
        assert all(source.startswith("data:") for source in re.findall(r'<img src="([^"]*)', sheet))


@pytest.mark.parametrize(("direction", "implied"), [("none", 0), ("exact", 1)])
def test_unrelated_or_completely_related_counts_without_numbers(direction, implied):
    pair = ("new", "old")
    study = rounds.open_round(half_way(), "ae")
    study = give(give(study, A, Relation(direction=direction)), B, Relation(direction="positive"))
    assert answering.progress(study, study.room.question("ae"), 1) == {A: "answered", B: "started", C: "waiting"}
    assert panel_comparison.answered_pairs(sealing.without_sealed(study)) == []

    study = rounds.reveal(study, "ae", 1)
    first, second, _ = reveal.revealed_rounds(study, study.room.question("ae"))[1]
    assert (first.reading.middle, first.remark, second.reading) == (implied, "", None)
    assert settling.pooled_correlation(study, *pair).value == implied
    assert panel_comparison.answered_pairs(study) == [tuple(map(study.quantity, pair))]

    study = rounds.open_round(study, "ae")
    question = study.room.question("ae")
    study = answering.answer(study, A, "ae", 2, lambda view: answering.carry_forward(view, question, A, 2))
    assert reveal.response(study, question, A, 2).reading == first.reading


@pytest.mark.parametrize(("direction", "number", "counted"), [("none", 0.6, 0), ("none", 7, 0), ("exact", -1, -1)])
def test_numbers_beside_an_outright_answer_count_only_if_they_agree_with_it(direction, number, counted):
    answers = (A, StatedCorrelation(correlation=number)), (A, Relation(direction=direction))
    study, question = ask(half_way(), "c", ("new", "old"), *answers)
    found = reveal.response(study, question, A, 1)
    assert found.reading.middle == settling.pooled_correlation(study, "new", "old").value == counted
    assert ("set aside" in found.remark) == ("correlation" not in found.said) == (number != counted)


def test_the_gap_says_when_it_leaves_out_someone_who_answered_only_once():
    study = rounds.open_round(half_way(), "percentiles")
    study = rounds.reveal(give(give(study, A, said(1, 5, 9)), B, said(1, 6, 9)), "percentiles", 3)
    question = study.room.question("percentiles")
    found = reveal.revealed_rounds(study, question)
    assert "Among them, the gap" in reveal.movement(study, question, found[2], found[3])
