import ast
import re

import numpy as np
import pytest

from engine import InputError
from engine.study import beliefs
from engine.study.answers import Percentiles
from engine.study.examples import two_rates
from engine.study.export.code.text import symbols
from engine.study.export.formats import TOOLS, export_code, export_text
from engine.study.model import Study
from engine.study.workshop.panel_example import example_panel
from tests.export_cases import CASES, add, check_draws, gamma, lognormal, normal, pair, pools, settle, study_of


def run_scipy(study):
    namespace = {"__name__": "priors"}
    exec(compile(export_text(study, "scipy").encode(), "priors.py", "exec"), namespace)
    return namespace


def correlations(study):
    return np.corrcoef(list(run_scipy(study)["sample"](40_000, seed=2).values()))


@pytest.mark.parametrize("case", CASES)
def test_scipy_draws_the_engines_priors(case):
    check_draws(case, run_scipy(study_of(case))["sample"](60_000, seed=1), 60_000)


@pytest.mark.parametrize(("case", "tolerance"), [("families", 1e-9), ("stand in", 1e-9), ("pools", 1e-5)])
def test_each_scipy_distribution_is_the_quantitys_own_prior(case, tolerance):
    study = study_of(case)
    for quantity, frozen in zip(study.quantities, run_scipy(study)["priors"].values(), strict=True):
        prior, levels = beliefs.prior_in_use(study, quantity).distribution, [0.001, 0.3, 0.95]
        assert (frozen.mean(), frozen.std()) == pytest.approx((prior.mean, prior.sd), rel=tolerance, abs=0)
        assert frozen.cdf(prior.quantile(levels)) == pytest.approx(levels, abs=tolerance)


@pytest.mark.parametrize("family", ["gaussian", "frank", "gumbel", "clayton"])
@pytest.mark.parametrize("correlation", [0, 1e-6, 0.995, 1])
def test_copulas_hold_at_both_ends(family, correlation):
    found = correlations(pair("Ends", family, correlation, gamma(4, 2), gamma(4, 9)))[0, 1]
    assert found == pytest.approx(correlation, abs=0.025 if correlation < 0.5 else 0.002)


@pytest.mark.parametrize("tool", TOOLS)
def test_users_words_stand_only_in_comments(tool):
    code = export_text(study_of("hostile"), tool)
    mark = "//" if tool == "stan" else "#"
    statements = "\n".join(line for line in code.splitlines() if not line.lstrip().startswith(mark))
    assert "SystemExit" in code
    assert not re.search(r"SystemExit|stop\(|stdio\.|насос", statements)
    assert not re.search(r"#include|\*/|/\*", code)
    assert all(line.isprintable() for line in code.split("\n"))


@pytest.mark.parametrize("case", CASES)
def test_the_pymc_code_imports_the_modules_that_it_uses(case):
    tree = ast.parse(export_text(study_of(case), "pymc"))
    imported = {name.asname or name.name for node in tree.body if isinstance(node, ast.Import) for name in node.names}
    assert imported == {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} & {"math", "np", "pm", "pt"}


def test_names_in_code_are_distinct_and_never_keywords():
    found = list(symbols(study_of("hostile").quantities).values())
    assert found[1:6] == ["lambda_value", "lambda_2_value", "target_value", "quantity_2_pumps_value", "quantity_value"]


@pytest.mark.parametrize("tool", TOOLS)
def test_an_unusable_prior_is_left_out_alone(tool):
    study = add(two_rates(), "Muddled", Percentiles(p05=9, p50=2, p95=1), lower=0)
    code = export_code(study, tool)
    assert "new_compressor_rate" in code.text and "muddled_value" not in code.text
    assert code.remarks[0].startswith("“Muddled” is left out.")


def test_code_needs_a_prior_and_a_known_format():
    with pytest.raises(InputError, match="no prior to write code for"):
        export_text(Study(name="Empty"), "stan")
    with pytest.raises(InputError, match="matlab"):
        export_text(two_rates(), "matlab")


def test_seed_questions_are_not_priors():
    assert list(run_scipy(example_panel())["priors"]) == ["new_feed_pump_rate", "old_feed_pump_rate"]


def test_a_gaussian_copula_keeps_pooled_priors_as_they_are():
    study = example_panel()
    assert "choose the Gaussian copula" in export_code(study, "pymc").remarks[-1]
    study = study.replace(borrowing=study.borrowing.replace(family="gaussian"))
    new, old = run_scipy(study)["sample"](200_000, seed=3).values()
    levels = [0.05, 0.25, 0.5, 0.75, 0.95]
    pool = beliefs.prior_in_use(study, study.quantity("new")).distribution
    assert pool.cdf(np.quantile(new, levels)) == pytest.approx(levels, abs=0.005)
    assert np.corrcoef(new, old)[0, 1] == pytest.approx(0.6, abs=0.01)


def test_a_correlation_that_nobody_settled_is_not_used():
    study = two_rates()
    study = study.replace(judgements=study.judgements[:2])
    assert "nobody's judgement" in export_code(study, "r").remarks[0]
    assert correlations(study)[0, 1] == pytest.approx(0, abs=0.025)


def test_a_negative_correlation_leaves_the_bivariate_gamma_for_a_copula():
    study = pair("Opposed", "bivariate_gamma", -0.4, gamma(4, 2), gamma(4, 9))
    assert correlations(study)[0, 1] == pytest.approx(-0.4, abs=0.025)


def test_correlations_that_cannot_hold_are_refused_with_the_reason():
    study = add(add(add(Study(name="Clash"), "A", normal(0, 1)), "B", normal(0, 1)), "C", lognormal(0, 2))
    clash = settle(settle(settle(study, 0, 1, -0.99), 1, 2, 0.25), 0, 2, 0.25)
    assert "contradict each other" in export_code(clash, "scipy").remarks[0]
    assert "Their shapes allow" in export_code(settle(study, 0, 2, 0.9), "stan").remarks[0]
    assert "1.5" in export_code(settle(study, 0, 1, 1.5), "r").remarks[0]


def test_a_long_chain_keeps_its_settled_correlations():
    study = Study(name="Chain")
    for place in range(30):
        study = add(study, f"Link {place}", normal(place, 1))
        study = settle(study, place - 1, place, 0.8) if place else study
    found = correlations(study)
    assert np.diag(found, 1) == pytest.approx(0.8, abs=0.01)
    assert np.diag(found, 2) == pytest.approx(0.64, abs=0.015)


def test_only_the_samplers_drop_the_correlation_of_a_numerical_pool():
    study = settle(pools(), 0, 4, 0.45)
    assert export_code(study, "scipy").remarks == ()
    assert correlations(study)[0, 4] == pytest.approx(0.45, abs=0.025)
    assert export_code(study, "stan").remarks[0].startswith("“Numerical product” is independent of the others")
