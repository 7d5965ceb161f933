import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import IncoherentError, InputError, Moments
from engine.linear.adjustment import adjust
from engine.linear.beliefs import Beliefs, Correlation, Link, weighted_sum
from engine.linear.completion import complete
from engine.linear.layout import graph_layout
from engine.linear.network import Basis, build_network

PARTS = {"a": Moments(10, 3), "b": Moments(20, 4)}
SERIES = build_network(Beliefs(PARTS, links=[weighted_sum("total", {"a": 1, "b": 1})]))


def test_revies_example():
    spread = 2000 / 3.29
    beliefs = Beliefs(
        {"Test result": Moments(3000, 1000), "Prototype MTBF": Moments(2000, spread)},
        [Correlation("Prototype MTBF", "Test result", 500 / spread)],
        [Link("Operational MTBF", {"Prototype MTBF": 1}, Moments(0, spread / 4))],
    )
    network = build_network(beliefs)
    result = adjust(network, {"Test result": 2500})
    operational = result.moments("Operational MTBF")
    assert (operational.mean, operational.sd) == pytest.approx((1750, 377.7), abs=0.05)
    assert result.surprise.scores == {"Test result": -0.5}
    (assumed,) = network.assumed_pairs()
    assert (assumed.first, assumed.second, assumed.basis) == ("Test result", "Operational MTBF", Basis.IMPLIED)
    assert network.covariance[0, 2] == pytest.approx(500_000)


def test_links_with_several_parents_follow_the_structural_equations():
    links = [
        weighted_sum("e", {"c": 1, "d": 2}, 5),
        Link("d", {"a": -1, "c": 0.5}, Moments(0, 1)),
        Link("c", {"a": 2, "b": 1}, Moments(1, 2)),
    ]
    network = build_network(Beliefs(PARTS, [Correlation("a", "b", 0.25)], links))
    assert network.names == tuple("abedc")
    slopes = np.array([[0] * 5, [0] * 5, [0, 0, 0, 2, 1], [-1, 0, 0, 0, 0.5], [2, 1, 0, 0, 0]])
    sources = np.diag([9.0, 16, 0, 1, 4])
    sources[0, 1] = sources[1, 0] = 3
    solved = np.linalg.inv(np.eye(5) - slopes)
    assert_allclose(network.covariance, solved @ sources @ solved.T, atol=1e-12)
    assert_allclose(network.means, solved @ [10, 20, 5, 0, 1])


def test_a_judgement_about_a_linked_quantity_reaches_its_parents_and_sums():
    links = [weighted_sum("s", {"a": 1, "b": 1}), Link("c", {"a": 1}, Moments(0, 4))]
    network = build_network(Beliefs(PARTS, [Correlation("c", "b", 0.5)], links))
    assert network.pairing("a", "b").correlation == pytest.approx(0.6 * 0.5)
    assert network.moments("s").variance == pytest.approx(25 + 2 * 0.3 * 12)
    assert [(edge.first, edge.second) for edge in network.edges] == [("a", "s"), ("b", "s"), ("a", "c"), ("c", "b")]


def test_a_child_without_a_residual_keeps_its_own_moments():
    network = build_network(Beliefs(PARTS, links=[Link("b", {"a": 1})]))
    assert (network.moments("b"), network.pairing("a", "b").correlation) == (PARTS["b"], 0.75)


@pytest.mark.parametrize(("size", "share"), [(5, 0.5), (9, 0.3), (14, 0.25), (14, 0.7), (80, 0.7)])
def test_the_completion_keeps_what_was_stated_and_has_no_precision_elsewhere(size, share):
    random = np.random.default_rng(size)
    truth = np.corrcoef(random.normal(size=(size, 3 * size)) + random.normal(size=3 * size))
    asked = np.triu(random.random((size, size)) < share)
    asked = asked | asked.T | np.eye(size, dtype=bool)
    found = complete(np.where(asked, truth, np.nan))
    assert_allclose(found[asked], truth[asked], atol=1e-12)
    assert_allclose(np.linalg.inv(found)[~asked], 0, atol=1e-8)
    assert np.linalg.eigvalsh(found)[0] > 0


def test_a_loop_of_identical_quantities_is_completed():
    loop = [Correlation(first, second, 1) for first, second in itertools.pairwise("abcda")]
    network = build_network(Beliefs(dict.fromkeys("abcd", Moments(0, 1)), loop))
    assert_allclose(network.correlation, 1, atol=1e-6)


@pytest.mark.parametrize("units", [np.ones(5), np.array([1e-150, 1e9, 1, 1e-9, 1e150])])
def test_adjustment_is_the_textbook_formula_in_any_units(units):
    random = np.random.default_rng(2)
    covariance, means = np.cov(random.normal(size=(5, 8))), random.normal(size=5)
    sds = np.sqrt(covariance.diagonal())
    quantities = dict(zip("abcde", map(Moments, means * units, sds * units), strict=True))
    pairs = itertools.combinations(range(5), 2)
    judgements = [Correlation("abcde"[i], "abcde"[j], covariance[i, j] / sds[i] / sds[j]) for i, j in pairs]
    network = build_network(Beliefs(quantities, judgements))
    observed = {"a": units[0], "b": -2 * units[1]}
    result = adjust(network, observed)

    inverse, misses = np.linalg.inv(covariance[:2, :2]), [1, -2] - means[:2]
    left = covariance - covariance[:, :2] @ inverse @ covariance[:2]
    assert_allclose(result.means / units, means + covariance[:, :2] @ inverse @ misses)
    assert_allclose(result.covariance / units / units[:, None], left, atol=1e-12)
    assert_allclose(result.resolutions, 1 - left.diagonal() / sds**2)
    assert result.surprise.chance == pytest.approx(np.exp(-misses @ inverse @ misses / 2))
    informants = result.informants("e")
    assert len(informants) == 2
    assert informants[0].sd < informants[1].sd
    for each in informants:
        assert each.sd / adjust(network, observed | {each.name: 0}).moments("e").sd == pytest.approx(1)


def test_a_sum_may_be_observed_with_its_parts():
    rest = adjust(SERIES, {"a": 13, "total": 37}).moments("b")
    assert (rest.mean, rest.sd) == (pytest.approx(24), 0)
    surprise = adjust(SERIES, {"a": 13, "b": 24, "total": 37}).surprise
    assert (surprise.discrepancy, surprise.rank) == (pytest.approx(2), 2)
    with pytest.raises(IncoherentError, match=r"“a”, “b” and “total” contradict.*make “total” 37\."):
        adjust(SERIES, {"a": 13, "b": 24, "total": 40})


def test_no_observations_and_certain_quantities_change_nothing():
    network = build_network(Beliefs(PARTS | {"c": Moments(1, 0)}))
    for observed in ({}, {"c": 1}):
        result = adjust(network, observed)
        assert_allclose([result.means, result.sds], [[10, 20, 1], [3, 4, 0]])
        assert [each.resolution for each in result.informants("c")] == [0, 0]
    with pytest.raises(IncoherentError, match="exactly 1"):
        adjust(network, {"c": 2})


@pytest.mark.parametrize(
    ("correlations", "links", "words"),
    [
        ([], [Link("a", {"b": 1}), Link("b", {"a": 1})], "cycle: “a” → “b” → “a”"),
        ([], [Link("a", {"b": 1})], "“a” a standard deviation of 4.*0.75 times"),
        ([], [Link("c", {"b": 1})], "how uncertain “c”"),
        ([], [Link("b", {"a": 1})] * 2, "two links"),
        ([Correlation("a", "z", 0.5)], [], "no quantity named “z”"),
        ([Correlation("a", "b", 0.5), Correlation("b", "a", 0.6)], [], "both 0.5 and 0.6"),
    ],
)
def test_bad_beliefs_are_named(correlations, links, words):
    with pytest.raises(InputError, match=words):
        build_network(Beliefs(PARTS, correlations, links))


def test_the_layout_draws_a_chain_in_order_and_keeps_strangers_apart():
    chain = [Correlation(first, second, 0.5) for first, second in itertools.pairwise("adbec")]
    across = graph_layout(build_network(Beliefs(dict.fromkeys("abcde", Moments(0, 1)), chain)))[:, 0]
    assert_allclose(across, [-1, 0, 1, -0.5, 0.5], atol=0.02)
    points = graph_layout(build_network(Beliefs(dict.fromkeys("abcdefgh", Moments(0, 1)), chain)))
    assert min(np.linalg.norm(first - second) for first, second in itertools.combinations(points, 2)) > 0.2
