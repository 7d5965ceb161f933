import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import IncoherentError, Moments
from engine.linear.beliefs import Beliefs, Correlation, Link, weighted_sum
from engine.linear.coherence import open_range, review, review_matrix
from engine.linear.network import build_network


def beliefs(links=(), **pairs):
    judgements = [Correlation(*pair, value, "workshop") for pair, value in pairs.items()]
    return Beliefs(dict.fromkeys("abcdefgh", Moments(0, 1)), judgements, links)


def pairs_of(judgements):
    return {each.first + each.second for each in judgements}


def test_each_clash_is_traced_to_its_own_judgements():
    stated = beliefs(ab=0.9, bc=0.9, ac=-0.5, cd=0.3, ef=0.9, fg=0.9, gh=0.9, eh=-0.2)
    found = review(stated)
    assert [pairs_of(clash.judgements) for clash in found.clashes] == [{"ab", "bc", "ac"}, {"ef", "fg", "gh", "eh"}]
    assert "cd" not in pairs_of(change.judgement for change in found.changes)
    assert_allclose(build_network(found.proposal).correlation, found.nearest)
    with pytest.raises(IncoherentError, match=r"“a” with “c” at -0.5 \(workshop\) cannot all hold"):
        build_network(stated)


def test_coherent_beliefs_are_left_alone():
    stated = beliefs(ab=0.9, bc=0.9)
    found = review(stated)
    assert (found.clashes, found.changes, found.proposal) == ((), (), stated)
    assert np.isnan(found.stated[0, 2])


def test_the_nearest_matrix_matches_highams_example():
    nearest = review_matrix([[1, 1, 0], [1, 1, 1], [0, 1, 1]]).nearest
    assert_allclose(nearest[0], [1, 0.7607, 0.1573], atol=5e-5)


def test_unasked_pairs_cost_nothing_to_move():
    # By symmetry the least change leaves four equal angles that add up to a half turn.
    found = review(beliefs(ab=0.9, bc=0.9, cd=0.9, ad=-0.9))
    assert_allclose([abs(change.value) for change in found.changes], [np.cos(np.pi / 4)] * 4, atol=1e-5)


@pytest.mark.parametrize("chain", ["abc", "abcd", "abcde"])
def test_the_open_range_follows_the_angles_along_a_chain(chain):
    angles = [0.9, 0.2, 0.3, 0.1][: len(chain) - 1]
    stated = beliefs(**{a + b: np.cos(angle) for (a, b), angle in zip(itertools.pairwise(chain), angles, strict=True)})
    expected = np.cos([sum(angles), 2 * angles[0] - sum(angles)])
    assert_allclose(open_range(stated, "a", chain[-1]), expected, atol=1e-5)


def test_the_open_range_sets_aside_an_incoherent_answer():
    assert_allclose(open_range(beliefs(ab=0.8, bc=0.8, ac=-0.9), "c", "a"), (0.28, 1), atol=1e-7)
    assert open_range(beliefs(ab=0.8), "a", "c") == (-1, 1)


def test_a_clash_with_a_link_moves_the_judgement_and_keeps_the_link():
    found = review(beliefs([Link("b", {"a": 0.6})], ab=0.9))
    assert found.clashes[0].linked == ("b",)
    assert found.changes[0].value == pytest.approx(0.6)
    found = review(beliefs([weighted_sum("s", {"a": 1, "b": 1})], ac=0.1, bc=0.1, sc=0.7))
    assert (pairs_of(found.clashes[0].judgements), found.clashes[0].linked) == ({"ac", "bc", "sc"}, ("s",))
    matrix = build_network(found.proposal).correlation
    assert matrix[8, 2] == pytest.approx((matrix[0, 2] + matrix[1, 2]) / np.sqrt(2 + 2 * matrix[0, 1]), abs=1e-4)
    assert sum(change.size**2 for change in found.changes) < 0.17  # Moving the one judgement alone costs 0.31.


def check_random_beliefs(seed):
    random = np.random.default_rng(seed)
    names = "abcdefgh"
    links = []
    for child in random.choice(range(2, 8), random.integers(4), replace=False):
        slopes = {names[row]: random.normal() for row in random.choice(child, random.integers(1, 3), replace=False)}
        links.append(Link(names[child], slopes, Moments(0, random.choice([0, 1, 1]))))
    asked = [a + b for a, b in itertools.combinations(names, 2) if random.random() < 0.3]
    stated = beliefs(links, **{pair: random.uniform(-0.95, 0.95) for pair in asked})
    found = review(stated)
    network = build_network(found.proposal)
    assert bool(found.clashes) == bool(found.changes)
    assert all(clash.judgements for clash in found.clashes)
    assert np.linalg.eigvalsh(network.correlation)[0] > -1e-6
    for each in found.proposal.correlations:
        assert network.pairing(each.first, each.second).correlation == pytest.approx(each.value, abs=1e-5)
    others = [each for each in found.proposal.correlations if each.pair != {"a", "h"}]
    try:
        ends = open_range(found.proposal, "a", "h")
    except IncoherentError:
        # Only a judgement about a child of several parents can leave no room: it pins their correlation too.
        judged = {name for each in others for name in each.pair}
        assert any(len(link.slopes) > 1 and link.child in judged for link in links)
        return
    for end in ends:
        build_network(replace(stated, correlations=[*others, Correlation("a", "h", end)]))


@pytest.mark.parametrize("seed", range(6))
def test_any_beliefs_can_be_mended(seed):
    check_random_beliefs(seed)


@pytest.mark.soak
@pytest.mark.parametrize("seed", range(6, 80))
def test_many_more_beliefs_can_be_mended(seed):
    check_random_beliefs(seed)
