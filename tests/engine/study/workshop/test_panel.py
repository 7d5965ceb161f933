import numpy as np
import pytest
from scipy import stats

from engine import Gamma, InputError, classical_model, read_excalibur
from engine.elicit.panel import Item, Panel
from engine.study import beliefs, editing, fitting, paths, progress, settling
from engine.study.answers import Percentiles, Relation, Settled, StatedCorrelation, TypedPrior
from engine.study.examples import two_rates
from engine.study.export.blocks import Paragraph
from engine.study.judgements import Topic, record
from engine.study.model import Expert, Study
from engine.study.quantity import OWNER, PriorChoice
from engine.study.workshop import panel_comparison, panel_pools, panel_report, panel_scores, panel_seeds
from engine.study.workshop.panel_example import example_panel
from engine.study.workshop.panel_model import Scoring
from engine.study.workshop.room_model import Question, Room, Round
from tests.studies.panel import fill
from tests.support import public_file

LINEAR, LOGARITHMIC = PriorChoice(source="linear_pool"), PriorChoice(source="logarithmic_pool")
PAIR = ("new", "old")


def say(study, expert, about, answer, **topic):
    return record(study, Topic(answer.method, about, expert, **topic), answer)


def typed_weights(study, **weights):
    for expert, weight in weights.items():
        study = panel_pools.with_weight(study, expert, weight)
    return paths.put(study, ("panel", "weighting"), "typed")


def pool(study, choice=LINEAR):
    return beliefs.belief(study, study.quantity("new"), choice)


@pytest.fixture
def room():
    """Two experts with gammas, and a third who says nothing."""
    study = two_rates()
    study = study.replace(experts=(*study.experts, *(Expert(id=one, name=f"Engineer {one}") for one in "pqr")))
    study = say(study, "p", ("new",), TypedPrior(unit="per_year", shape=2, rate=1))
    return say(study, "q", ("new",), TypedPrior(unit="per_year", shape=10, rate=2))


def test_pools_weigh_those_who_answered_and_leave_out_the_owner(room):
    study = typed_weights(room, p=3, r=50)
    values = np.array([0.5, 2, 6])
    expected = 0.75 * stats.gamma.cdf(values, 2) + 0.25 * stats.gamma.cdf(values, 10, scale=0.5)
    assert pool(study).distribution.cdf(values) == pytest.approx(expected)
    assert pool(study, LOGARITHMIC).distribution == Gamma(4, 1.25)
    assert pool(study).origin == "linear pool of 2 experts, with typed weights"
    assert fitting.rescaled(pool(study).distribution, 10).cdf(10 * values) == pytest.approx(expected)
    assert "75% Gamma(shape 2, rate 1)" in beliefs.describe_distribution(pool(study).distribution)


def test_the_pool_in_use_follows_a_later_round_and_is_not_the_consensus(room):
    study = editing.use_prior(room, "new", LOGARITHMIC)
    study = say(study, "p", ("new",), TypedPrior(unit="per_year", shape=4, rate=2), round=2)
    quantity = study.quantity("new")
    assert beliefs.prior_in_use(study, quantity).distribution == Gamma(7, 2)
    assert beliefs.own_belief(study, quantity, OWNER).choice.source == "tertiles"
    found = panel_comparison.compare(study, quantity)
    assert found.in_use == "Logarithmic pool"
    assert found.combined["Consensus"].distribution.shape == pytest.approx(2.3506, abs=1e-4)


def test_skipped_unfinished_and_lone_answers_each_get_a_sentence(room):
    study = say(room, "q", ("old",), TypedPrior(unit="per_year", shape=3, rate=1))
    study = say(study, "p", ("old",), Percentiles(unit="per_year", p05=9, p50=2, p95=20))
    found = panel_comparison.compare(study, study.quantity("old"))
    assert found.combined["Linear pool"].distribution == Gamma(3, 1)
    for words in ("Engineer p's answer is left out", "Only Engineer q", "no answer to pool from Engineer r"):
        assert words in " ".join(found.remarks)


def test_weights_of_zero_are_refused_in_words(room):
    study = editing.use_prior(typed_weights(room, p=0, q=0), "new", LINEAR)
    with pytest.raises(InputError, match="has a weight of 0"):
        beliefs.prior_in_use(study, study.quantity("new"))
    assert list(panel_comparison.compare(study, study.quantity("new")).combined) == ["Consensus"]


def test_correlations_pool_settled_values_or_else_acceptable_answers(room):
    study = say(room, "p", PAIR, StatedCorrelation(correlation=0.1))
    study = say(study, "p", PAIR, Settled(correlation=0.4, low=0.2, high=0.5))
    study = say(study, "q", PAIR, StatedCorrelation(correlation=0.8))
    study = say(say(study, "r", PAIR, Relation(direction="positive")), "r", PAIR, StatedCorrelation(correlation=-0.5))
    assert settling.correlation_in_use(study, *PAIR).value == 0.6
    study = panel_pools.with_pair_pooled(typed_weights(study, p=3), "old", "new", True)
    found = settling.correlation_in_use(study, *PAIR)
    assert (found.value, *found.plausible) == pytest.approx((0.5, 0.2, 0.8))
    assert settling.correlation_in_use(panel_pools.with_pair_pooled(study, *PAIR, False), *PAIR).value == 0.6
    assert panel_comparison.answered_pairs(editing.remove_quantity(study, "old")) == []


@pytest.mark.parametrize("weights", ["global", "item"])
def test_cookes_weights_reach_the_pool(weights):
    study = example_panel()
    study = study.replace(panel=study.panel.replace(weighting="cooke", scoring=Scoring(weights=weights)))
    items = [Item(seed.id, seed.true_value, True) for seed in study.panel.seeds] + [Item("old", log_scale=True)]
    answers = {expert: {} for expert in "ABCD"}
    for one in study.judgements:
        if one.about[0] != "new" and isinstance(one.answer, Percentiles):
            answers[one.expert][one.about[0]] = one.answer.p05, one.answer.p50, one.answer.p95
    expected = classical_model(Panel.from_answers(items, answers), weights).item_weights[:3, -1]
    assert beliefs.prior_in_use(study, study.quantity("old")).distribution.weights == pytest.approx(expected)


def test_a_seed_needs_no_prior_and_keeps_its_true_value_through_a_change_of_unit(room):
    study = panel_seeds.with_true_value(panel_seeds.add_seed(room, "new"), "new", 4380, "mtbf_hours")
    study = paths.put(
        study, ("quantities", "new"), study.quantity("new").with_exposure_unit("hours").replace(prior=None)
    )
    assert panel_seeds.own_panel(study).items[0].realisation == pytest.approx(1 / 4380)
    assert panel_seeds.shown_true_value(study, "new") == pytest.approx(1 / 4380)
    assert progress.main_path(study)[0].state == "done"
    with pytest.raises(InputError, match="seed question"):
        editing.remove_quantity(study, "new")
    with pytest.raises(InputError, match="bounds"):
        panel_seeds.with_true_value(study, "new", 0, "mtbf_hours")


def test_an_imported_panel_survives_the_study_file_and_lends_its_weights():
    panel = read_excalibur(public_file("atcep.dtt"), public_file("atcep.rls"))
    study = paths.put(Study(name="Files"), ("panel", "imported"), panel_seeds.as_stored(panel, "atcep"))
    study = Study.model_validate_json(study.model_dump_json())
    assert panel_seeds.imported_panel(study.panel.imported) == panel
    study = paths.append(study, ("experts",), Expert(id="one", name=panel.experts[1].lower()))
    adopted = panel_pools.with_imported_weights(study)
    assert panel_pools.weights(adopted) == [classical_model(panel).experts[1].weight]
    with pytest.raises(InputError, match="no scores for Stranger"):
        panel_pools.with_imported_weights(paths.append(study, ("experts",), Expert(id="two", name="Stranger")))


def test_scores_say_who_is_overconfident_and_who_is_vague():
    panel = panel_seeds.own_panel(example_panel())
    rows = panel_scores.score_rows(panel, classical_model(panel))
    assert rows[1]["True values inside the 90% range"] == "3 of 8"
    assert rows[1]["In plain words"].startswith("Overconfident")
    assert rows[2]["In plain words"].endswith("widest ranges.")


def test_the_report_holds_no_true_value_sealed_answer_or_name_behind_a_letter(room):
    assert panel_report.sections(two_rates()) == []
    study = panel_seeds.with_true_value(fill(room), "panel-seed", 9.87654)
    study = say(study, "r", ("new",), TypedPrior(unit="per_year", shape=777, rate=1), round=1)
    question = Question(id="one", method="percentiles", about=("new",), rounds=(Round(number=1),))
    sections = panel_report.sections(study.replace(room=Room(questions=(question,), current="one", letters=True)))
    assert len(sections) == 3
    assert [row["Whose"] for row in sections[0].blocks[1].blocks[-1].rows[:3]] == [
        "Expert A",
        "Expert B",
        "Linear pool",
    ]
    assert "9.87654" not in repr(sections)
    assert "Engineer" not in repr(sections)


def test_seeds_that_cannot_be_scored_become_a_warning_in_the_report(room):
    (block,) = panel_report.sections(panel_seeds.add_seed(room, "new"))[-1].blocks
    assert isinstance(block, Paragraph)
    assert block.style == "warning"
