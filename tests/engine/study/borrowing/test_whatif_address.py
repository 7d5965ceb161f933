import random
import re
from urllib.parse import parse_qsl, urlencode

import pytest

from engine import Gamma, InputError
from engine.study import examples
from engine.study.borrowing import whatif_scenario as scenarios
from engine.study.borrowing.scenario import Equipment, Scenario
from engine.study.borrowing.whatif_address import Display, Settings, from_address, parameter_names, to_address
from tests.studies.what_if import fill
from tests.support import ROOT

ENTRIES = [
    *("", " ", "0", "1", "-1", "0.5", "0,5", "2", "-0.3", "3e-6", "1 200", "1,200", "1e-30", "1e30", "1e308", "1e999"),
    *("nan", "inf", "1/0", "1/3", "0.1,0.2", ",", "9" * 500, "<b>", "é", "years", "km", "per_year", "mtbf_hours"),
    *("gamma", "lognormal", "weibull", "gaussian", "clayton", "absolute", "pool", "3d", "mse", "100", "0.01"),
]


def through_a_link(settings):
    return from_address(dict(parse_qsl(urlencode(to_address(settings)), keep_blank_values=True)))


def test_a_kept_link_keeps_its_meaning():
    link = (
        "study=x&view=surface&chart=lines&truths=0,0.5&unit=years&mean=4&shape=2&exposure=0.5&related_mean=8"
        "&related_exposure=3&prior=frank&true_prior=gaussian&low=-0.2&high=0.7&criterion=absolute&pinned_exposure=10"
    )
    target = Equipment(unit="years", mean=4, shape=2, exposure=0.5)
    assert from_address(dict(parse_qsl(link))) == Settings(
        Scenario(
            target=target,
            related=target.replace(mean=8, exposure=3),
            prior="frank",
            true_prior="gaussian",
            low=-0.2,
            high=0.7,
            criterion="absolute",
        ),
        Display(view="surface", chart="lines", truths=(0, 0.5)),
        Scenario(target=Equipment(mean=0.00025, shape=2, exposure=10), related=Equipment(exposure=10)),
    )


def test_an_address_with_no_figures_leaves_the_scenario_open():
    assert from_address({"study": "abc", "view": "pool"}) == Settings(None, Display(view="pool"), None)


def test_a_gamma_may_be_given_by_shape_and_rate():
    scenario = from_address({"shape": "3", "rate": "6", "related_rate": "2"}).scenario
    assert scenarios.stated_priors(scenario) == (Gamma(3, 6), Gamma(3, 2))


def test_every_field_survives_a_link():
    full = fill(examples.two_rates()).borrowing.pinned
    unshown = full.replace(related=full.related.replace(rate_unit=None))
    settings = Settings(unshown, Display(truths=(-0.123456789012345, 1), spearman=0, seed=10**11), full)
    assert through_a_link(settings) == settings


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ({"mean": "lots"}, "“mean” cannot be used. “lots” is not a number"),
        ({"exposure": "1,200"}, "could mean 1200 or 1.2"),
        ({"view": "nope"}, "“view” must be 'safest'"),
        ({"low": "0.8", "high": "0.2"}, "must lie from -1 to 0.2, but is 0.8"),
        ({"shape": "0"}, "from 0.01 to 1000000, but is 0"),
        ({"seed": "1.5"}, "whole number"),
        ({"rate": "2", "mean": "1"}, "in place of the mean"),
        ({"rate_unit": "per_km"}, "cannot be shown as “per_km”"),
    ],
)
def test_a_bad_value_gets_a_sentence(address, words):
    with pytest.raises(InputError, match=re.escape(words)):
        from_address(address)


@pytest.mark.parametrize("trials", [4000, pytest.param(60_000, marks=pytest.mark.soak)])
def test_any_address_is_read_and_written_back_or_else_refused(trials):
    generator, names, read = random.Random(7), sorted(parameter_names()), 0
    for _ in range(trials):
        address = {name: generator.choice(ENTRIES) for name in generator.sample(names, generator.randint(1, 3))}
        try:
            settings = from_address(address)
        except InputError as error:
            assert str(error).endswith((".", "?")), address
        else:
            read += 1
            assert through_a_link(settings) == settings, address
    assert 0.05 < read / trials < 0.95


def test_the_guide_lists_every_parameter():
    listed = set(re.findall(r"`([a-z_]+)`", (ROOT / "docs" / "what-if.md").read_text()))
    assert {name.removeprefix("pinned_").removeprefix("related_") for name in parameter_names()} <= listed
    assert "study" not in parameter_names()
