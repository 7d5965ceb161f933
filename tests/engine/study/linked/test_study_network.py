import numpy as np
import pytest

from engine import InputError
from engine.study import editing as study_editing
from engine.study import examples, links, paths, settling
from engine.study.answers import DirectCalculation, Relation, Settled, StatedCorrelation
from engine.study.examples import with_answers
from engine.study.linked import editing, gathering, network, network_readings
from engine.study.linked.excerpts import Excerpts
from engine.study.linked.report import has_network
from engine.study.quantity import Quantity
from engine.study.workshop.panel_seeds import add_seed
from tests.linked_studies import chain, clashing, related, settle
from tests.studies.whole import whole_study


def weigh(study, node, *weights):
    for place, weight in enumerate(weights):
        study = paths.put(study, (*editing.DEFINITIONS, node, "terms", place, "weight"), weight)
    return study


@pytest.mark.parametrize("settled", [True, False])
def test_revies_study_is_a_network_with_or_without_its_settled_correlations(settled):
    study = examples.revie()
    study = study.replace(
        judgements=tuple(one for one in study.judgements if settled or one.answer.method != "settled")
    )
    found = network.adjustment(editing.observe(study, "test", 2500)).moments("Operational MTBF")
    assert (found.mean, found.sd) == pytest.approx((1750, 377.7), abs=0.05)
    assert [pair.directed for pair in network.standing(study).gathered.pairs] == [True, False]
    assert network.target_of(study) == "operational"


def test_a_relation_of_none_is_a_stated_zero_and_an_inconsistent_answer_is_not_used():
    study = with_answers(
        related(ab=0.6, bc=0.5),
        (("a", "c"), Relation(direction="none"), ""),
        (("a", "c"), StatedCorrelation(correlation=0.7), ""),
    )
    found = network.standing(study)
    assert found.usable.pairing("A", "C").correlation == 0
    assert "No answer on “A” with “C” is acceptable" in found.gathered.notes[0]


def test_a_sum_of_rates_shown_in_different_units_keeps_its_meaning():
    study = paths.put(examples.two_rates(), ("quantities", "old", "rate_unit"), "per_million_hours")
    study = editing.observe(editing.add_sum(study, "Both", ["new", "old"]), "old", 1e6 * 30 / 8760)
    plain = editing.observe(editing.add_sum(examples.two_rates(), "Both", ["new", "old"]), "old", 30)
    prior = network.standing(plain).usable.moments("New compressor")
    mean = 30 + prior.mean + 0.6 * (30 - prior.mean)
    for variant in (plain, study, paths.put(study, ("quantities", "old", "rate_unit"), "mtbf_hours")):
        for shown in (variant, paths.put(variant, ("quantities", "new", "rate_unit"), "per_hour")):
            found = network.adjustment(shown).moments("Both")
            assert (found.mean, found.sd) == pytest.approx((mean, 0.8 * prior.sd))


def test_several_parents_define_a_quantity_that_has_no_belief_of_its_own():
    study = paths.append(related("ab", ab=0.5), ("quantities",), Quantity(id="c", name="C"))
    study = editing.add_parents(study, "c", ["a", "b"])
    assert "until it has all its weights" in network.standing(study).gathered.notes[0]
    study = paths.put(weigh(study, "c", 2, -1), (*editing.DEFINITIONS, "c", "noise_sd"), 10)
    found = network.standing(study).usable.moments("C")
    assert (found.mean, found.sd**2) == pytest.approx((100, 400 + 100 - 200 + 100))
    with pytest.raises(InputError, match="by a link or sum"):
        study_editing.remove_quantity(study, "a")


def test_a_cycle_of_links_names_its_quantities():
    study = editing.add_parents(editing.add_parents(related(), "a", ["b", "c"]), "b", ["a"])
    with pytest.raises(InputError, match=r"cycle: “.” → “.” → “.”.*remove one"):
        network.standing(study)
    assert network.standing(editing.remove_definition(study, "b")).network


def test_a_cycle_of_dc_answers_is_named_but_one_pair_asked_both_ways_is_none():
    answer = DirectCalculation(step=10, move=3, given_x=100, p05=85, p50=100, p95=115)
    both_ways = with_answers(related(), (("a", "b"), answer, ""), (("b", "a"), answer, ""))
    assert network.standing(both_ways).gathered.notes == ()
    circle = with_answers(related(), *((tuple(pair), answer, "") for pair in ("ab", "bc", "ca")))
    assert "The links form a cycle" in network.standing(circle).gathered.notes[0]


def test_a_repair_is_used_only_once_accepted_and_goes_stale():
    study = editing.observe(clashing(), "a", 110)
    review = network.standing(study).review
    with pytest.raises(InputError, match="cannot all hold"):
        network.adjustment(study)
    accepted = network.accept_repair(study, review)
    assert network.adjustment(accepted).moments("C").mean == pytest.approx(100 + 10 * review.nearest[0, 2])
    assert np.linalg.eigvalsh(network.standing(accepted).usable.correlation).min() >= 0
    assert accepted.judgements == study.judgements
    changed = settle(accepted, ac=-0.6)
    assert network.standing(changed).network is None
    assert network.standing(changed).repair_is_stale
    with pytest.raises(InputError, match="changed in another tab"):
        network.accept_repair(changed, review)
    assert network.standing(settle(accepted, ac=0.5)).usable.pairing("A", "B").correlation == 0.8


@pytest.mark.parametrize("own", [{}, {"ac": -0.5}, {"ac": 0.5}])
def test_the_open_range_is_that_of_the_triangle_whatever_was_said_of_the_pair(own):
    study = related("abcd", ab=0.8, bc=0.6, **own)
    assert gathering.open_range(study, "a", "c") == pytest.approx((0.48 - 0.48, 0.48 + 0.48), abs=1e-6)
    assert gathering.open_range(study, "a", "d") is None


def test_a_sum_alone_rules_out_no_correlation_of_its_parts():
    study = editing.add_sum(related("ab"), "Total", ["a", "b"])
    assert gathering.open_range(study, "a", "b") is None


def test_an_adjusted_mean_beyond_its_bounds_is_flagged():
    study = editing.observe(examples.revie(), "test", -2000)
    warnings = network_readings.beyond_bounds(study, network.adjustment(study))
    assert "“Operational MTBF” is at -500" in warnings[1]


def test_a_variance_that_would_overflow_is_refused():
    study = weigh(editing.add_sum(related("ab"), "Total", ["a", "b"]), 0, 1e200)
    with pytest.raises(InputError, match="“Total” is too large"):
        network.standing(study)


def test_seed_questions_stay_out_of_the_network():
    study = add_seed(related(ab=0.8, bc=0.8, ac=-0.5), "c")
    gathered = network.standing(study).gathered
    assert (list(gathered.names), len(gathered.pairs), gathered.notes) == (["a", "b"], 1, ())
    assert gathering.open_range(study, "a", "b") is None
    assert not has_network(study)


def test_an_excerpt_says_of_its_subject_what_the_whole_study_does():
    for study in (examples.revie(), whole_study()):
        excerpts = Excerpts(study)
        for quantity in study.quantities:
            part = excerpts.about(quantity.id)
            assert len(part.judgements) < len(study.judgements)
            assert outcome(links.marginal, part, quantity) == outcome(links.marginal, study, quantity)
        for pair in map(tuple, gathering.asked_pairs(study)):
            part = excerpts.about(*pair)
            assert links.assessments(part, pair) == links.assessments(study, pair)
            assert settling.correlation_in_use(part, *pair) == settling.correlation_in_use(study, *pair)


def outcome(marginal, study, quantity):
    try:
        return marginal(study, quantity).moments
    except InputError as error:
        return str(error)


def test_a_large_network_is_adjusted_and_names_a_clash_without_searching_for_a_repair():
    study = chain(gathering.MOST_SEARCHED + 1)
    found = network.adjustment(editing.observe(study, "q0", 110))
    assert found.moments("Pump 3").mean == pytest.approx(100 + 10 * 0.8**3)
    with pytest.raises(InputError, match="joined to 301 quantities"):
        gathering.open_range(with_answers(study, (("q0", "q9"), Settled(correlation=0.1), "")), "q0", "q9")
    with pytest.raises(InputError, match="“Pump 0”, “Pump 1” and “Pump 2” cannot all hold"):
        network.standing(with_answers(study, (("q0", "q2"), Settled(correlation=-0.5), "")))
