import numpy as np
import pytest

from engine import Gamma, InputError, Lognormal
from engine.rates.prior_choice import BIVARIATE_GAMMA, PRIORS, joint_picture, joint_prior, suggest_prior

ALIKE = (Gamma(2, 8000), Gamma(2.5, 5000))


@pytest.mark.parametrize(
    ("pearson", "marginals", "name", "words"),
    [
        (0.6, ALIKE, BIVARIATE_GAMMA, "similar shapes"),
        (-0.3, ALIKE, "gaussian", "negative (-0.3)"),
        (0.6, (Gamma(3.1, 1), Gamma(2, 1)), "gaussian", "3.1 and 2"),
        (0.6, (Gamma(2, 1), Lognormal(0, 1)), "gaussian", "not both gammas"),
    ],
)
def test_a_copula_is_suggested_where_the_bivariate_gamma_does_not_fit(pearson, marginals, name, words):
    suggestion = suggest_prior(pearson, marginals)
    assert suggestion.name == name
    assert words in suggestion.reason


def test_every_option_keeps_the_elicited_means_and_correlation():
    for name in PRIORS:
        rates = joint_picture(joint_prior(name, 0.6, ALIKE), 50_000).rates
        assert rates.mean(axis=0) == pytest.approx([each.mean for each in ALIKE], rel=0.02)
        assert np.corrcoef(rates.T)[0, 1] == pytest.approx(0.6, abs=0.015)


def test_options_that_cannot_be_used_say_why():
    for name in PRIORS:
        if name in ("gaussian", "frank"):
            assert joint_prior(name, -0.4, ALIKE)
        else:
            with pytest.raises(InputError, match=r"-0\.4"):
                joint_prior(name, -0.4, ALIKE)


@pytest.mark.parametrize(("name", "closer_when_bad"), [("gumbel", True), (BIVARIATE_GAMMA, True), ("clayton", False)])
def test_the_picture_shows_the_tails_that_the_sentence_describes(name, closer_when_bad):
    ranks = joint_picture(joint_prior(name, 0.6, ALIKE), 20_000).ranks
    assert ((ranks > 0.95).all(axis=1).sum() > (ranks < 0.05).all(axis=1).sum()) == closer_when_bad
