import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from engine import IncoherentError, InputError, binomial_kinematics, poisson_kinematics
from engine.linear.examples import centrifuge_cloths, piston_rings
from engine.linear.scales import RATE_SCALES, SCALES
from engine.linear.structures import exchangeable
from tests.support import REFERENCE

NAMES = ("pump", "fan", "valve")
ALIKE = exchangeable(3, 0.5)


def update(link, *arguments, **options):
    return (poisson_kinematics if link in RATE_SCALES else binomial_kinematics)(*arguments, link=link, **options)


def case(seed, size=6):
    random = np.random.default_rng(seed)
    correlation = np.corrcoef(random.normal(size=(size, 4 * size)) + random.normal(size=4 * size))
    amounts = random.uniform(5, 30, size)
    return random.uniform(1, 5, size), random.uniform(8, 20, size), correlation, random.poisson(amounts / 6), amounts


@pytest.mark.parametrize(("link", "prefix"), [("log", ""), ("untransformed", "untransformed_")])
def test_piston_rings_come_out_from_their_tertiles(link, prefix):
    example, reference = piston_rings(link), REFERENCE["piston_rings"]
    assert example.correlations == pytest.approx(reference[f"{prefix}correlation"], abs=5e-4)
    assert_allclose(example.update.means, np.ravel(reference[f"{prefix}means"]), atol=0.003)


def test_centrifuge_cloths_come_out():
    result, reference = centrifuge_cloths().update, REFERENCE["centrifuge_cloths"]
    rows = np.array(reference["intervals"]) - 1
    assert_allclose([result.a[rows], result.b[rows]], [reference["a"], reference["b"]], atol=6e-4)


@pytest.mark.parametrize("link", SCALES)
@pytest.mark.parametrize("seed", range(3))
def test_one_inversion_equals_the_papers_combination(link, seed):
    first, second, correlation, counts, amounts = case(seed)
    own = first + counts, second + amounts - (0 if link in RATE_SCALES else counts)
    (m0, v0), (m1, v1) = SCALES[link].moments(first, second), SCALES[link].moments(*own)
    prior = correlation * np.sqrt(np.outer(v0, v0))
    precision = -5 * np.linalg.inv(prior)
    weighted = precision @ m0
    for unit in range(6):
        slopes = prior[unit] / v0[unit]
        single = np.linalg.inv(prior - np.outer(slopes, slopes) * (v0[unit] - v1[unit]))
        precision = precision + single
        weighted += single @ (m0 + slopes * (m1[unit] - m0[unit]))
    covariance = np.linalg.inv(precision)

    result = update(link, first, second, correlation, counts, amounts)
    mean, variance = SCALES[link].moments(*result.adjusted)
    assert_allclose(mean, covariance @ weighted, rtol=1e-9)
    assert_allclose(result.correlation * np.sqrt(np.outer(variance, variance)), covariance, rtol=1e-8)


@pytest.mark.parametrize("link", SCALES)
def test_the_order_of_the_data_does_not_matter(link):
    first, second, correlation, counts, amounts = case(4)
    order = [3, 0, 5, 1, 4, 2]
    shuffled = first[order], second[order], correlation[np.ix_(order, order)], counts[order], amounts[order]
    expected = np.array(update(link, first, second, correlation, counts, amounts).adjusted)
    assert_allclose(update(link, *shuffled).adjusted, expected[:, order], rtol=1e-10)


@pytest.mark.parametrize("link", SCALES)
@pytest.mark.parametrize("correlation", [0, 1e-30])
def test_no_correlation_gives_the_conjugate_answers(link, correlation):
    first, second = np.array([0.01, 2, 1e5, 0.5]), np.array([3, 0.5, 1e9, 0.5])
    counts, amounts = np.array([1e6, 0, 7, 3]), np.array([1e9, 4, 1e4, 3])
    result = update(link, first, second, exchangeable(4, correlation), counts, amounts)
    survived = amounts - (0 if link in RATE_SCALES else counts)
    assert_allclose(result.adjusted, [first + counts, second + survived], rtol=1e-9)


@pytest.mark.parametrize(("a", "b"), [(2.206, 23.53), (0.5, 0.5), (0.02, 3), (500, 1.5), (3, 1e9), (1, 1)])
def test_cloglog_moments_are_the_mode_and_curvature(a, b):
    mean, variance = SCALES["cloglog"].moments(np.array(a), np.array(b))
    with mpmath.workdps(40):

        def log_density(eta):
            w = mpmath.exp(eta)
            return eta + (mpmath.mpf(a) - 1) * mpmath.log(-mpmath.expm1(-w)) - b * w

        assert abs(mpmath.diff(log_density, float(mean))) < 1e-11
        assert -1 / mpmath.diff(log_density, float(mean), 2) == pytest.approx(variance, rel=1e-11)
    assert_allclose(SCALES["cloglog"].parameters(mean, variance), (a, b), rtol=1e-10)


def test_the_log_scale_inverts_over_all_shapes():
    shapes = np.logspace(-4, 12, 50)
    found = SCALES["log"].parameters(special.digamma(shapes), special.polygamma(1, shapes))
    assert_allclose(found, [shapes, np.ones(50)], rtol=1e-10)


@pytest.mark.parametrize("link", RATE_SCALES)
@pytest.mark.parametrize("unit", [1e-200, 1e9, 1e200])
def test_a_change_of_unit_changes_nothing_else(link, unit):
    shapes, rates, correlation, counts, exposures = case(5)
    plain = update(link, shapes, rates, correlation, counts, exposures)
    scaled = update(link, shapes, rates * unit, correlation, counts, exposures * unit)
    assert_allclose([scaled.shapes, scaled.rates / unit], plain.adjusted, rtol=1e-11)


@pytest.mark.parametrize("link", SCALES)
def test_identical_units_share_one_count_in_full(link):
    result = update(link, [2] * 3, [9] * 3, np.ones((3, 3)), [None, 4, np.nan], [50, 30, None])
    assert_allclose(result.adjusted, [[6] * 3, [39 if link in RATE_SCALES else 35] * 3], rtol=1e-10)


def test_a_singular_matrix_is_the_limit_of_its_neighbours():
    at, near = (
        poisson_kinematics([2, 3, 4], [1, 2, 1], exchangeable(3, value), [1, 5, 9], [1, 1, 2])
        for value in (-0.5, -0.5 + 1e-8)
    )
    assert_allclose(at.adjusted, near.adjusted, rtol=1e-6)


def test_a_vast_exposure_does_not_round_the_other_units_away():
    counts, exposures = [3, 1_000_000, 1], [1, 1e12, 2]
    result = poisson_kinematics([2] * 3, [1] * 3, ALIKE, counts, exposures, "untransformed")
    with mpmath.workdps(60):
        inverse = mpmath.matrix((2 * ALIKE).tolist()) ** -1
        rates = [1 + mpmath.mpf(exposure) for exposure in exposures]
        precision = inverse + mpmath.diag([rate**2 / (2 + n) - 0.5 for n, rate in zip(counts, rates, strict=True)])
        means = precision**-1 * (inverse * mpmath.matrix([2] * 3) + mpmath.matrix([rate - 1 for rate in rates]))
    assert_allclose(result.means, [float(mean) for mean in means], rtol=1e-8)


@pytest.mark.parametrize(
    ("link", "changes", "words"),
    [
        ("log", {2: [[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]}, "not symmetric: “pump” with “fan” is 0.5"),
        ("log", {2: np.eye(2)}, "3 by 3"),
        ("log", {2: 2 * np.eye(3)}, "“pump” with itself is 2"),
        ("log", {2: [[1, 0, 0], [0, 1, None], [0, None, 1]]}, "“fan” with “valve” must be a number"),
        ("log", {0: [2, 0, 2]}, "shape for “fan” must be above 0"),
        ("log", {3: [1, 2.5, 1]}, "count of “fan” must be a whole number"),
        ("log", {3: [1, 1, np.inf]}, "count of “valve” must be a finite"),
        ("log", {3: [1, 1]}, "one count for each of the 3"),
        ("log", {4: [1, 0, 1]}, "“fan” is 1 but its exposure is 0"),
        ("log", {4: [1, None, 1]}, "exposure of “fan” must be a number"),
        ("logit", {3: [1, 1, 7]}, r"“valve” has more failures \(7\) than trials \(5\)"),
        ("probit", {}, "'cloglog' or 'logit'"),
        ("untransformed", {2: np.ones((3, 3)), 3: [90, 90, 0], 4: [0.1, 0.1, 0]}, "no solution.*“pump” and “fan”.*log"),
        (
            "untransformed",
            {2: [[1, -0.9, 0], [-0.9, 1, 0], [0, 0, 1]], 3: [90, None, 1]},
            "no solution for “fan”.*log version",
        ),
        (
            "cloglog",
            {0: [2, 0.1, 2], 2: exchangeable(3, 0.8), 3: [900, None, None], 4: [901] * 3},
            "no solution for “fan”.*logit",
        ),
    ],
)
def test_bad_input_is_named(link, changes, words):
    arguments = dict(enumerate(([2] * 3, [4] * 3, ALIKE, [1] * 3, [5] * 3))) | changes
    with pytest.raises(InputError, match=words):
        update(link, *arguments.values(), names=NAMES)


def test_an_impossible_matrix_names_only_the_units_at_fault():
    matrix = np.eye(9)
    matrix[np.ix_([1, 4, 7], [1, 4, 7])] = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]
    with pytest.raises(IncoherentError, match="among “unit 2”, “unit 5” and “unit 8” cannot"):
        poisson_kinematics([1] * 9, [1] * 9, matrix, [1] * 9, [1] * 9)


def test_too_many_units_are_refused_at_once():
    with pytest.raises(InputError, match="limit is 2,000"):
        poisson_kinematics([1] * 2001, [1] * 2001, None, None, None)
