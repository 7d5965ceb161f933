import numpy as np
import pytest
from scipy import stats

from engine import Gamma, InputError, Lognormal
from engine.study import beliefs, fitting, readings
from engine.study.answers import ExtraQuantile, Percentiles, Tertiles, TypedPrior
from engine.study.examples import with_answers
from engine.study.judgements import Topic
from engine.study.model import Settings, Study
from engine.study.quantity import Exposure, PriorChoice, Quantity
from engine.study.restating import answer_as_shown

PUMP = Quantity(id="pump", name="Pump", exposure_unit="hours")


def study_with(answer, quantity=PUMP, **more):
    return with_answers(Study(name="Study", quantities=(quantity,), **more), (("pump",), answer, ""))


def distribution(answer, quantity=PUMP, family=None, **more):
    choice = PriorChoice(source=answer.method, family=family)
    return beliefs.belief(study_with(answer, quantity, **more), quantity, choice).distribution


@pytest.mark.parametrize("family", ["gamma", "lognormal", "weibull"])
def test_the_same_belief_in_any_unit_gives_the_same_prior(family):
    said = [
        Percentiles(
            unit="per_hour", p05=1e-6, p50=4e-6, p95=2e-5, extra=(ExtraQuantile(probability=0.25, value=2e-6),)
        ),
        Percentiles(unit="per_million_hours", p05=1, p50=4, p95=20, extra=(ExtraQuantile(probability=0.25, value=2),)),
        Percentiles(
            unit="mtbf_hours", p05=5e4, p50=2.5e5, p95=1e6, extra=(ExtraQuantile(probability=0.75, value=5e5),)
        ),
    ]
    first, *others = (distribution(answer, family=family).quantile([0.1, 0.5, 0.9]) for answer in said)
    for other in others:
        assert other == pytest.approx(first, rel=1e-6, abs=0)


def test_pearson_tukey_inverts_an_mtbf_s_quantiles_not_its_mean():
    moments = fitting.percentile_moments(PUMP, Percentiles(unit="mtbf_hours", p05=1000, p50=2000, p95=4000))
    assert moments.mean == pytest.approx(0.63 / 2000 + 0.185 * (1 / 1000 + 1 / 4000), rel=1e-12)


@pytest.mark.parametrize(
    ("levels", "shape", "rate"), [("thirds", 2.3506415, 0.13513494), ("rounded", 2.441101, 0.1411386)]
)
def test_tertiles_follow_the_study_s_levels(levels, shape, rate):
    gamma = distribution(
        Tertiles(unit="per_year", lower=11, median=15, upper=20), settings=Settings(tertile_levels=levels)
    )
    assert (gamma.shape, gamma.rate / 8760) == pytest.approx((shape, rate), rel=1e-6)


@pytest.mark.parametrize(
    ("answer", "frozen"),
    [
        (TypedPrior(family="gamma", shape=2, rate=3), stats.gamma(2, scale=1 / 3)),
        (TypedPrior(family="lognormal", mu=0.5, sigma=1.1), stats.lognorm(1.1, scale=np.exp(0.5))),
        (TypedPrior(family="weibull", shape=1.5, scale=4), stats.weibull_min(1.5, scale=4)),
        (TypedPrior(family="normal", mu=9, sigma=1), stats.norm(9, 1)),
    ],
)
def test_typed_parameters_are_read_in_their_own_unit(answer, frozen):
    typed = distribution(answer.replace(unit="per_million_hours"))
    assert typed.quantile([0.2, 0.9]) * 1e6 == pytest.approx(frozen.ppf([0.2, 0.9]), rel=1e-10)


def test_a_mean_and_an_error_factor_come_back():
    typed = distribution(TypedPrior(unit="per_year", family="lognormal", by="error_factor", mean=0.03, error_factor=10))
    assert (typed.mean * 8760, typed.quantile(0.95) / typed.quantile(0.5)) == pytest.approx((0.03, 10), rel=1e-10)


@pytest.mark.parametrize(
    ("answer", "sentence"),
    [
        (
            Percentiles(p05=5, p50=3, p95=9),
            "50th percentile is 3, which is below the 5th percentile. Give a value above 5",
        ),
        (Percentiles(p05=5, p50=9, p95=9), "equal to"),
        (Percentiles(p05=-1, p50=3, p95=9), "5th percentile is -1, which is not within the bounds.*above 0"),
        (Percentiles(unit="mtbf_hours", p05=0, p50=3, p95=9), "is 0, which is not within"),
        (Percentiles(p05=1, p95=9), "50th percentile is missing"),
        (Percentiles(p05=1, p50=3, p95=9, extra=(ExtraQuantile(probability=0.25, value=4),)), "below the 25% quantile"),
        (Percentiles(p05=1, p50=3, p95=9, extra=(ExtraQuantile(probability=1, value=12),)), "between 0% and 100%"),
        (Tertiles(unit="mtbf_hours", lower=900, median=500, upper=1000), "median is 500"),
        (TypedPrior(shape=-2, rate=1), "shape must be above 0, but is -2"),
        (TypedPrior(family="beta", a=1, b=1), "lower and an upper bound"),
    ],
)
def test_a_bad_answer_gets_a_sentence_that_quotes_it_as_typed(answer, sentence):
    with pytest.raises(InputError, match=sentence):
        distribution(answer)


def test_an_answer_is_shown_in_the_unit_now_chosen_and_stored_as_given():
    answer = Percentiles(unit="per_million_hours", p05=1, p95=20)
    study = study_with(answer, PUMP.replace(rate_unit="mtbf_hours"))
    shown = answer_as_shown(study, Topic("percentiles", ("pump",)))
    assert (shown.p05, shown.p50, shown.p95) == (pytest.approx(5e4), None, pytest.approx(1e6))
    assert study.judgements[0].answer == answer


def test_changing_the_unit_of_exposure_keeps_the_meaning_of_bounds_and_exposures():
    yearly = PUMP.replace(upper=0.001, exposure=Exposure(amount=4380)).with_exposure_unit("years")
    assert (yearly.upper, yearly.working_exposure(yearly.exposure)) == pytest.approx((8.76, 0.5))
    with pytest.raises(InputError, match="cannot be converted to km"):
        yearly.with_exposure_unit("km")


@pytest.mark.parametrize("unit", ["per_hour", "per_year", "mtbf_hours"])
@pytest.mark.parametrize("belief", [Gamma(4, 1e5), Gamma(0.3, 1e5), Lognormal(-11, 2.5)])
def test_area_under_a_drawn_curve_is_chance(unit, belief):
    view = PUMP.view_in(unit)
    axis = readings.axis_for([belief], view)
    x, density = readings.density_curve(belief, axis, view.span(belief.interval(0.5)))
    assert np.trapezoid(density, np.log(x) if axis.log else x) == pytest.approx(0.5, abs=1e-3)


def test_the_failures_implied_are_the_negative_binomial_s():
    count = stats.nbinom(2.5, 4000 / (4000 + 8760))
    sentence = readings.failures_sentence(PUMP.replace(horizon=Exposure(amount=1, unit="years")), Gamma(2.5, 4000), 0.9)
    assert sentence == (
        f"{count.ppf(0.05):.0f} to {count.ppf(0.95):.0f} failures in 1 year, 9 times in 10. "
        f"The chance of none is {100 * count.pmf(0):.1f}%"
    )
