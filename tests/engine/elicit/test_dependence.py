import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import (
    IncoherentError,
    InputError,
    Moments,
    Normal,
    adjusted_expectation,
    adjusted_uncertainty,
    direct_calculation,
    pearson_tukey,
)
from engine.elicit.dependence import inconsistency, recommend_method, stated_correlation
from tests.support import REFERENCE

REVIE = REFERENCE["dependence"]
X = pearson_tukey(*REVIE["x_percentiles"])
Y = Moments(REVIE["ae"]["y_mean"], REVIE["ae"]["y_sd"])


def test_revies_example():
    dc, ae, au = REVIE["dc"], REVIE["ae"], REVIE["au"]
    found = direct_calculation(X, dc["slope"], dc["given_x"], dc["y_percentiles"])
    assert (found.covariance, found.y.sd, found.correlation) == pytest.approx(
        (dc["covariance"], dc["sd_y"], dc["correlation"])
    )
    found = adjusted_expectation(X, Y, ae["observed_y"], ae["adjusted_mean_x"])
    assert (found.covariance, found.correlation) == pytest.approx((ae["covariance"], ae["correlation"]))
    assert found.slope == pytest.approx(1.353, abs=1e-3)
    assert adjusted_uncertainty(X, Y, au["adjusted_percentiles_x"]).correlation == pytest.approx(au["correlation"])


@given(st.floats(0.01, 0.99), st.sampled_from([1, -1]), st.integers(-60, 60), st.integers(-60, 60))
def test_an_expert_who_holds_one_linear_model_gets_it_back_by_every_method(size, sign, x_power, y_power):
    correlation, x_unit, y_unit = sign * size, 10.0**x_power, 10.0**y_power
    x, y = Moments(5 * x_unit, 2 * x_unit), Moments(-y_unit, 3 * y_unit)
    slope, spread = correlation * y.sd / x.sd, np.array([-1.645, 0, 1.645]) * np.sqrt(1 - size**2)
    for found in (
        direct_calculation(x, slope, x.mean + x.sd, y.mean + slope * x.sd + y.sd * spread),
        adjusted_expectation(x, y, y.mean + y.sd, x.mean + correlation * x.sd),
        adjusted_uncertainty(x, y, x.mean + x.sd * spread, sign),
        stated_correlation(x, y, correlation),
    ):
        assert (found.correlation, found.slope / slope, found.y.mean / y_unit) == pytest.approx((correlation, 1, -1))
        assert found.residual_variance / y.variance == pytest.approx(1 - size**2)


def test_the_ends_of_a_coherent_expectation_give_exact_relations():
    with pytest.raises(IncoherentError, match=r"1000 .* from 1696 to 2304") as refusal:
        adjusted_expectation(X, Y, 2500, 1000)
    ends = [adjusted_expectation(X, Y, 2500, end).correlation for end in refusal.value.coherent_range]
    assert ends == pytest.approx([1, -1])


def test_the_widest_coherent_uncertainty_gives_no_relation():
    answer = np.array([0, 1000, 5000])
    with pytest.raises(IncoherentError, match="5000 apart") as refusal:
        adjusted_uncertainty(X, Y, answer)
    assert adjusted_uncertainty(X, Y, answer / 5000 * refusal.value.coherent_range[1]).correlation == 0


def test_a_distribution_stands_for_its_moments():
    assert stated_correlation(Normal(1, 2), Normal(0, 3), 0.5).covariance == 3


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: stated_correlation(X, Y, 1.2), "from -1 to 1, but this one is 1.2"),
        (lambda: stated_correlation(X, Moments(1, 0), 0.2), "standard deviation of 0"),
        (lambda: stated_correlation((1, 2), Y, 0.2), "Moments"),
        (lambda: adjusted_expectation(X, Y, 3000, 2000), "just what was expected"),
        (lambda: adjusted_uncertainty(X, Y, [1, 2, 3], 0), "sign must be 1"),
        (lambda: direct_calculation(X, 1, 2, [1, 2]), "three percentiles"),
        (lambda: direct_calculation(X, 1, 2, [1, None, 3]), "50th percentile .* missing"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("relation", "consistent"), [("none", {0}), ("positive", {0.4}), ("negative", {-0.4}), ("exact", {-1, 1})]
)
def test_inconsistency(relation, consistent):
    assert {value for value in (-1, -0.4, 0, 0.4, 1) if inconsistency(value, relation) is None} == consistent


def test_recommendation():
    assert [recommend_method(*case) for case in ((True, False), (False, True), (False, False))] == ["dc", "dc", "ae"]
