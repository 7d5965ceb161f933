import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

from engine import CopulaPrior, Gamma, InputError, Lognormal, Weibull, copula_misspecification
from engine.rates.rank_grid import log_matmul
from engine.whatif.count_space import CountSpace
from engine.whatif.wrong_family import compare_families, sweep_families, sweep_size
from tests.support import REFERENCE

EXPONENTIALS = (Gamma(1, 1), Gamma(1, 1))


@pytest.mark.parametrize("case", REFERENCE["copula_misspecification"]["cases"])
def test_reference_tables(case):
    found = copula_misspecification(*(case[name] for name in ("shape", "rate", "exposures", "spearman", "probability")))
    for table, name in ((found.bias, "bias"), (found.mspe, "mspe")):
        assert list(table.index) == list(table.columns) == case["order"]
        assert table.to_numpy() == pytest.approx(np.array(case[f"{name}_assumed_by_true"]), rel=1e-3, abs=0.006)
        assert not np.diag(table).any()
    assert found.safest == "gumbel"
    assert found.safest_by("bias") == "frank"
    assert found.worst_case().idxmax() == "clayton"
    assert "Gumbel copula is the safest" in found.sentence


@pytest.mark.parametrize(
    ("families", "spearman", "probability"), [(("gaussian", "frank"), -0.8, 0.9), (("gumbel", "clayton"), 0.95, 0.05)]
)
def test_tables_match_a_sum_over_single_posteriors(families, spearman, probability):
    marginals, exposures = (Weibull(2, 1), Lognormal(0, 0.3)), (0.1, 0.3)
    priors = [CopulaPrior(family, spearman, marginals) for family in families]
    cells = [[p.posterior(counts, exposures) for counts in itertools.product(range(6), range(7))] for p in priors]
    quantiles = np.array([[cell.quantile(probability) for cell in row] for row in cells])
    chances = np.exp([[cell.log_evidence for cell in row] for row in cells])
    errors = quantiles[:, None] / quantiles - 1
    found = compare_families(marginals, exposures, spearman, probability, families)
    assert found.bias.to_numpy() == pytest.approx(100 * (chances * errors).sum(axis=2), rel=1e-3)
    assert found.mspe.to_numpy() == pytest.approx(100 * (chances * errors**2).sum(axis=2), rel=1e-3)


@pytest.mark.parametrize(("exposures", "spearman"), [((3, 3), 0), ((3, 3), 1), ((3, 0), 0.7), ((0, 0), 0.7)])
def test_the_family_makes_no_difference_in_the_limits(exposures, spearman):
    found = copula_misspecification(0.1, 1, exposures, spearman, 0.1)
    assert not found.mspe.to_numpy().any()
    assert "no difference" in found.sentence


def test_a_change_of_unit_changes_nothing():
    hours, years = (copula_misspecification(2, rate, (rate, 3 * rate), 0.5, 0.5) for rate in (1e6, 1))
    assert hours.mspe.to_numpy() == pytest.approx(years.mspe.to_numpy(), rel=1e-6)


def test_a_sweep_holds_each_single_comparison_and_reports_progress():
    shares = []
    sweep = sweep_families(EXPONENTIALS, [(1, 1), (2, 5)], -0.5, [0.1, 0.5, 0.9], progress=shares.append)
    single = compare_families(EXPONENTIALS, (2, 5), -0.5, 0.5)
    rows = sweep.table.query("exposure == 2 and probability == 0.5")
    assert list(single.bias.index) == ["gaussian", "frank"]
    assert rows["bias"].to_numpy() == pytest.approx(single.bias.to_numpy().ravel(), rel=1e-5)
    assert sweep.worst_cases.query("safest")["assumed"].tolist() == [case.safest for case in sweep.cases]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_a_job_too_large_is_refused_before_it_starts():
    shares = []
    assert sweep_size(EXPONENTIALS, [(1e9, 1e9)], 0.5, [0.1]).too_large
    with pytest.raises(InputError, match="Shorten the exposures"):
        compare_families(EXPONENTIALS, (1e9, 1e9), 0.5, 0.1, progress=shares.append)
    assert not shares


@pytest.mark.parametrize(
    ("exposures", "spearman", "probability"),
    [((1, 1), -0.5, 0.1), ((1, 1), 2, 0.1), ((1, 1), 0.5, 0), ((1, 1), 0.5, 1), ((1, -1), 0.5, 0.1), ((1,), 0.5, 0.1)],
)
def test_bad_input_is_refused(exposures, spearman, probability):
    with pytest.raises(InputError):
        copula_misspecification(1, 1, exposures, spearman, probability)


@pytest.mark.parametrize(("shape", "exposure"), [(0.1, 10), (1, 300), (5000, 2)])
def test_weighted_counts_sum_a_negative_binomial(shape, exposure):
    axis = CountSpace([Gamma(shape, 1)] * 2, (exposure, 0)).axes[0]
    n = axis.counts
    ways = special.gammaln(n + shape) - special.gammaln(n + 1) - math.lgamma(shape)
    chances = axis.weights * np.exp(ways + n * math.log(exposure) - (n + shape) * math.log1p(exposure))
    exact = stats.nbinom(shape, 1 / (1 + exposure))
    assert [chances.sum(), chances @ n] == pytest.approx([1, exact.mean()], rel=1e-6)


def test_log_matmul_survives_underflow():
    rng = np.random.default_rng(4)
    left, right = -3000 * rng.random((7, 50)), -3000 * rng.random((50, 9))
    assert log_matmul(left, right) == pytest.approx(special.logsumexp(left[:, :, None] + right, axis=1), rel=1e-12)
