import numpy as np
import pytest
from scipy import stats

from engine import InputError
from engine.study import beliefs, chips, judgements
from engine.study.answers import Roulette
from engine.study.examples import two_rates
from engine.study.judgements import Topic
from engine.study.quantity import OWNER, Quantity

RATE = Quantity(id="rate", name="Rate", exposure_unit="hours")
TOPIC = Topic("roulette", ("new",))


def chips_from(law, high):
    return tuple(int(count) for count in np.round(2000 * np.diff(law.cdf(np.linspace(0, high, 41)))))


def test_chips_that_follow_a_gamma_give_it_back_in_working_units():
    answer = Roulette(unit="per_million_hours", low=0, high=60, chips=chips_from(stats.gamma(4, scale=3), 60))
    fitted = chips.fit_chips(RATE, answer, "gamma").distribution
    assert (fitted.shape, fitted.rate) == pytest.approx((4, 1e6 / 3), rel=0.01)
    assert chips.chips_by_curve(RATE, answer, fitted) == pytest.approx(answer.chips, abs=1.5)


def test_chips_on_an_mtbf_from_zero_give_the_gamma_of_its_inverse():
    answer = Roulette(unit="mtbf_hours", low=0, high=4000, chips=chips_from(stats.invgamma(9, scale=6000), 4000))
    fitted = chips.fit_chips(RATE, answer, "gamma").distribution
    assert (fitted.shape, fitted.rate) == pytest.approx((9, 6000), rel=0.015)
    assert chips.chips_by_curve(RATE, answer, fitted) == pytest.approx(answer.chips, abs=2.5)
    first_bin_used = Roulette(unit="mtbf_hours", low=0, high=4000, chips=(2, 5, 2, 1))
    assert set(chips.chip_fits(RATE, first_bin_used)[0]) == {"gamma", "lognormal", "weibull"}


@pytest.mark.parametrize(
    ("low", "high", "placed", "words"),
    [
        (0, 10, (0, 20, 0, 0), "All the chips are in one bin, from 2.5 to 5"),
        (0, 10, (3, 0, 0, 4), "two bins"),
        (0, 10, None, "No chips"),
        (0, 10, (), "No chips"),
        (5, 5, (1, 1, 1), "must be above the lowest"),
        (-1, 5, (1, 1, 1), "Give 0 or more"),
        (1, 1 + 1e-15, (1, 1, 1), "cannot be cut"),
        (1, None, None, "missing"),
    ],
)
def test_a_board_that_gives_no_curve_is_explained(low, high, placed, words):
    with pytest.raises(InputError, match=words):
        chips.chip_fits(RATE, Roulette(unit="per_hour", low=low, high=high, chips=placed))


def test_labels_tell_narrow_bins_apart():
    labels = chips.bin_labels(chips.bin_edges(RATE, Roulette(low=1000, high=1001)))
    assert labels[:2] == ["1000 to 1000.1", "1000.1 to 1000.2"]


def test_adding_chips_is_one_answer_and_taking_one_back_is_a_change_of_mind():
    study = two_rates()
    for placed in ((1, 0, 0), (1, 2, 0), (1, 2, 2), (1, 2, 1)):
        study = judgements.record(study, TOPIC, Roulette(unit="per_year", low=0, high=30, chips=placed))
    assert [one.answer.chips for one in judgements.history(study, TOPIC)] == [(1, 2, 2), (1, 2, 1)]
    quantity = study.quantity("new").replace(prior=None)
    assert beliefs.own_belief(study, quantity, OWNER).choice.source == "roulette"
    assert "Weibull fitted to chips" in [one.origin for one in beliefs.candidates(study, quantity)]
