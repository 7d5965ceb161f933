"""The worked examples of the main path. Each one's notes say which figures are published."""

from .answers import AdjustedExpectation, AnyAnswer, DirectCalculation, Percentiles, Relation, Settled, Tertiles
from .borrowing.model import Borrowing
from .judgements import Topic, record
from .model import Study
from .quantity import Exposure, PriorChoice, PriorSource, Quantity

Said = tuple[tuple[str, ...], AnyAnswer, str]

_REVIE = "Revie, Bedford and Walls (2010)"
_PUBLISHED_BY_REVIE = f"Published in {_REVIE}, section 4."


def revie() -> Study:
    from_percentiles = PriorChoice(source="percentiles", family="weibull")
    study = Study(
        name="Revie's three MTBFs",
        notes=(
            "A prototype is on test. What would its result say about the system that goes into service?\n\n"
            f"Published, in {_REVIE}, “Evaluation of elicitation methods to quantify Bayes linear models”: the "
            "prototype's percentiles, the DC answers, the AE answer, and a mean of 3000 and an sd of 1000 for the "
            "test result. The paper calls its standard deviations variances; they are read here as standard "
            "deviations.\n\n"
            "Illustrative: the test result's percentiles (1355, 3000 and 4645, chosen to give that mean and sd), "
            "the size of the DC step, the plausible ranges and the choice of a Weibull."
        ),
        quantities=(
            _mtbf("prototype", "Prototype MTBF", "The prototype's true mean time between failures.", from_percentiles),
            _mtbf("operational", "Operational MTBF", "The true mean time between failures of the system in service."),
            _mtbf("test", "Test result", "The MTBF that the prototype's test will report.", from_percentiles),
        ),
    )
    to_service, to_test = ("prototype", "operational"), ("prototype", "test")
    rise_together = Relation(direction="positive", one_drives_other=True)
    in_step = DirectCalculation(step=500, move=500, given_x=2000, p05=1750, p50=2000, p95=2250)
    return with_answers(
        study,
        (("prototype",), Percentiles(p05=1000, p50=2000, p95=3000), _PUBLISHED_BY_REVIE),
        (("test",), Percentiles(p05=1355, p50=3000, p95=4645), "Illustrative. A test misses some failure modes."),
        (to_service, rise_together, ""),
        (to_service, in_step, _PUBLISHED_BY_REVIE),
        (to_service, Settled(correlation=0.970143, low=0.9, high=0.99), "From the DC answer. Illustrative range."),
        (to_test, rise_together, ""),
        (to_test, AdjustedExpectation(observed_y=2500, adjusted_mean_x=1750), _PUBLISHED_BY_REVIE),
        (to_test, Settled(correlation=0.8225, low=0.7, high=0.9), "From the AE answer. Illustrative range."),
    )


def two_rates() -> Study:
    study = Study(
        name="Two related failure rates",
        notes=(
            "A new compressor has run for a quarter of a year, and an older one like it for two years. How much of "
            "the older one's record may the new one borrow?\n\n"
            "Published, in Wilson and Farrow's paper on Bayes linear kinematics: the tertiles 11, 15 and 20 for "
            "piston-ring failures. Exact thirds give a shape of 2.3506; the paper's 2.441 comes from the levels "
            "0.33 and 0.67, which the Tertiles page can switch to.\n\n"
            "Illustrative: the year as the unit, the two machines, the answers on dependence, the counts and the "
            "exposures."
        ),
        quantities=(_compressor("new", "New compressor", 2, 0.25), _compressor("old", "Old compressor", 19, 2)),
        borrowing=Borrowing(target="new", related="old"),
    )
    thirds = Tertiles(unit="per_year", lower=11, median=15, upper=20)
    pair = ("new", "old")
    learning = AdjustedExpectation(x_unit="per_year", y_unit="per_year", observed_y=30, adjusted_mean_x=25)
    return with_answers(
        study,
        (("new",), thirds, "Published by Wilson and Farrow."),
        (("old",), thirds, "Published by Wilson and Farrow."),
        (pair, Relation(direction="positive", one_drives_other=False), "Illustrative. Same rings, same steam supply."),
        (pair, learning, "Illustrative."),
        (pair, Settled(correlation=0.6, low=0.3, high=0.85), "Illustrative. The AE answer, rounded."),
    )


def with_answers(study: Study, *said: Said) -> Study:
    for about, answer, reason in said:
        study = record(study, Topic(answer.method, about), answer, reason)
    return study


def _mtbf(quantity_id: str, name: str, definition: str, prior: PriorChoice | None = None) -> Quantity:
    return Quantity(id=quantity_id, name=name, definition=definition, unit="hours", lower=0, prior=prior)


def _compressor(quantity_id: str, name: str, failures: int, years: float) -> Quantity:
    counted = f"Piston-ring failures per year in the {name.lower()}"
    return yearly_rate(quantity_id, name, counted, "tertiles", failures, years)


def yearly_rate(
    quantity_id: str, name: str, counted: str, source: PriorSource, failures: int, years: float
) -> Quantity:
    return Quantity(
        id=quantity_id,
        name=name,
        definition=f"{counted}, averaged over a very long period.",
        exposure_unit="years",
        prior=PriorChoice(source=source),
        failures=failures,
        exposure=Exposure(amount=years, unit="years"),
        horizon=Exposure(amount=1, unit="years"),
    )
