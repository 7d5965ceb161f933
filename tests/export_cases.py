"""Studies for the exported code, and the check that draws from that code are the engine's priors."""

from functools import cache

import numpy as np
import pytest
from scipy import special

from engine.study import beliefs, links
from engine.study.answers import Percentiles, Settled, Tertiles, TypedPrior
from engine.study.borrowing.joint import joint_in_use
from engine.study.borrowing.model import Borrowing
from engine.study.examples import revie, two_rates
from engine.study.export.code.text import symbols
from engine.study.judgements import Topic, record
from engine.study.model import Expert, Study
from engine.study.quantity import OWNER, PriorChoice, Quantity
from tests.studies import decisions, inversions, linked, plant, room, what_if
from tests.studies import panel as weighing

HOSTILE = 'if "x" \'y\' """ */ /* \\\n#include <stdio.h>\nraise SystemExit(3)\r stop(\'x\') \u2028 {0} </style><b>\\'


def gamma(shape, rate):
    return TypedPrior(family="gamma", shape=shape, rate=rate)


def lognormal(mu, sigma):
    return TypedPrior(family="lognormal", mu=mu, sigma=sigma)


def weibull(shape, scale):
    return TypedPrior(family="weibull", shape=shape, scale=scale)


def normal(mu, sigma):
    return TypedPrior(family="normal", mu=mu, sigma=sigma)


def add(study, name, *answers, pool=None, family=None, reason="", **fields):
    """The study with one more quantity. The answers are the owner's, or one for each expert of a `pool`."""
    key = f"q{len(study.quantities)}"
    prior = PriorChoice(source=pool or answers[0].method, family=family) if answers else None
    study = study.replace(quantities=(*study.quantities, Quantity(id=key, name=name, prior=prior, **fields)))
    for expert, answer in zip(("e1", "e2") if pool else (OWNER,), answers, strict=False):
        study = record(study, Topic(answer.method, (key,), expert), answer, reason)
    return study


def settle(study, first, second, correlation):
    return record(study, Topic("settled", (f"q{first}", f"q{second}")), Settled(correlation=correlation))


def panel(name):
    people = Expert(id=OWNER, name="Chair"), Expert(id="e1", name="Pump engineer"), Expert(id="e2", name="Fitter")
    return Study(name=name, experts=people)


def pair(name, family, correlation, first, second):
    study = Study(name=name, borrowing=Borrowing(family=family))
    study = add(study, f"{name} a", first, exposure_unit="hours")
    return settle(add(study, f"{name} b", second, exposure_unit="years"), 0, 1, correlation)


def families():
    study = add(Study(name="Families"), "Tiny gamma", gamma(0.7, 3e5))
    study = add(study, "Plain lognormal", lognormal(-1, 0.5))
    study = add(study, "Plain normal", normal(-3, 2))
    study = add(study, "Narrow Weibull", weibull(40, 2e-6))
    study = add(study, "Share", TypedPrior(family="beta", a=2, b=5), lower=0, upper=1)
    study = add(study, "Wide beta", TypedPrior(family="beta", a=0.8, b=3), lower=-10, upper=30)
    for family in ("gamma", "lognormal", "weibull"):
        study = add(study, f"Shifted {family}", Percentiles(p05=-3, p50=0, p95=6), family=family, lower=-5)
    return settle(settle(settle(study, 5, 7, -0.4), 7, 2, 0.5), 6, 8, 0.3)


def pools():
    linear, logarithmic = "linear_pool", "logarithmic_pool"
    study = add(panel("Pools"), "Mixed", gamma(3, 2), lognormal(1.2, 0.3), pool=linear, lower=0)
    moved = Percentiles(p05=11, p50=14, p95=20), Percentiles(p05=13, p50=16, p95=24)
    study = add(study, "Mixed and shifted", *moved, pool=linear, family="gamma", lower=10)
    study = add(study, "Mixed ranges", gamma(4, 2), normal(1, 1), pool=linear)
    study = add(study, "Closed product", gamma(3, 2), gamma(6, 1), pool=logarithmic, lower=0)
    study = add(study, "Numerical product", weibull(2, 3e-5), lognormal(-10, 0.4), pool=logarithmic, lower=0)
    return settle(settle(study, 0, 1, 0.5), 1, 2, -0.3)


def tied():
    study = add(add(Study(name="Tied"), "Level", normal(10, 2)), "Headroom", normal(3, 0.5))
    return settle(settle(add(study, "Wear", gamma(9, 3)), 0, 1, -1), 1, 2, 0.4)


def three_rates():
    study = pair("Three", "clayton", 0.5, gamma(3, 2), gamma(5, 1))
    return settle(add(study, "Three c", lognormal(0, 0.4), exposure_unit="km"), 1, 2, 0.6)


def hostile():
    study = Study(name="coding: rot13 " + HOSTILE, notes=HOSTILE)
    for name in (HOSTILE, "lambda", "Lambda!", "target", "2 pumps", "насос", "function"):
        thirds = Tertiles(lower=11, median=15, upper=20)
        study = add(study, name, thirds, definition=HOSTILE, unit='"\n*/ #include', reason=HOSTILE, lower=0)
    return settle(study, 0, 1, 0.5)


@cache
def full_study():
    study = two_rates()
    for part in (room, weighing, plant, decisions, linked, inversions, what_if):
        study = part.fill(study)
    return study


JOINT = {
    "scaled": ("bivariate_gamma", 0.6, gamma(2.35, 4e4), gamma(2.35, 0.5)),
    "vague": ("bivariate_gamma", 0.4, gamma(0.4, 1), gamma(0.4, 3)),
    "sharp": ("bivariate_gamma", 0.3, gamma(2000, 50), gamma(2000, 10)),
    "close": ("bivariate_gamma", 0.995, gamma(3, 2), gamma(3, 1)),
    "unrelated": ("bivariate_gamma", 0, gamma(3, 2), gamma(3, 1)),
    "same": ("bivariate_gamma", 1, gamma(3, 2), gamma(3, 7)),
    "stand in": ("bivariate_gamma", 0.5, lognormal(0, 0.5), gamma(9, 2)),
    "gaussian": ("gaussian", -0.5, gamma(3, 1e5), lognormal(1, 0.4)),
    "frank": ("frank", 0.7, weibull(2, 1e-4), gamma(4, 2)),
    "opposed": ("frank", -0.6, gamma(5, 1), gamma(4, 2)),
    "gumbel": ("gumbel", 0.7, gamma(3, 2), weibull(1.5, 4)),
    "clayton": ("clayton", 0.6, lognormal(-9, 0.4), gamma(5, 2)),
}
OTHERS = {"families": families, "pools": pools, "tied": tied, "three": three_rates, "revie": revie, "hostile": hostile}
CASES = (*JOINT, *OTHERS)
# A pair that nobody was asked about has the product of the correlations along the chain between them.
_CHAINS = {
    "families": (5, 2, -0.2),
    "pools": (0, 2, -0.15),
    "tied": (0, 2, -0.4),
    "three": (0, 2, 0.3),
    "revie": (1, 2, 0.970143 * 0.8225),
}


def study_of(case):
    return pair(case, *JOINT[case]) if case in JOINT else OTHERS[case]()


def check_draws(case, draws, effective_size):
    """Means, spreads, quantiles, correlations and joint tails, each to five standard errors."""
    study, error = study_of(case), 5 / np.sqrt(effective_size)
    names = symbols(study.quantities)
    columns = [np.asarray(draws[names[quantity.id]]) for quantity in study.quantities]
    if case in JOINT:
        marginals = joint_in_use(study).prior.marginals
    else:
        marginals = [links.marginal(study, quantity).distribution for quantity in study.quantities]
    scores = [(column - prior.mean) / prior.sd for column, prior in zip(columns, marginals, strict=True)]
    for column, score, prior in zip(columns, scores, marginals, strict=True):
        described = beliefs.describe_distribution(prior)
        assert score.mean() == pytest.approx(0, abs=error), described
        assert (score**2).mean() == pytest.approx(1, abs=error * (score**2).std()), described
        for level in (0.05, 0.5, 0.95):
            below = (column < prior.quantile(level)).mean()
            assert below == pytest.approx(level, abs=error * np.sqrt(level * (1 - level))), described
    ids = list(names)
    expected = [
        (*map(ids.index, one.about), one.answer.correlation)
        for one in study.judgements
        if one.answer.method == "settled"
    ]
    for first, second, correlation in expected + ([_CHAINS[case]] if case in _CHAINS else []):
        x, y = scores[first], scores[second]
        influence = x * y - correlation * (x * x + y * y) / 2
        assert np.corrcoef(x, y)[0, 1] == pytest.approx(correlation, abs=error * influence.std() + 1e-9)
    if case in JOINT:
        _check_tails(joint_in_use(study).prior, np.column_stack(columns), error)


def _check_tails(prior, pairs, error):
    """The families agree on the correlation, so only the corners tell one from another."""
    engine = prior.sample(200_000, np.random.default_rng(7))
    for side in (-1, 1):
        corner = [marginal.quantile(special.ndtr(side * 1.2)) for marginal in prior.marginals]
        found, wanted = ((side * (rates - corner) > 0).all(axis=1).mean() for rates in (pairs, engine))
        assert found == pytest.approx(wanted, abs=np.hypot(error, 5 / np.sqrt(200_000)) * np.sqrt(wanted + 1e-4))
