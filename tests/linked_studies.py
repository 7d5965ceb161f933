"""Small illustrative studies that the tests of linked quantities share."""

from engine.study.answers import Percentiles, Settled
from engine.study.examples import with_answers
from engine.study.model import Study
from engine.study.quantity import Quantity


def related(names="abc", **correlations):
    """Quantities with mean 100 and sd 10; ab=0.5 settles the correlation of a with b."""
    study = Study(name="Related", quantities=tuple(Quantity(id=name, name=name.upper()) for name in names))
    spread = Percentiles(p05=83.55, p50=100, p95=116.45)
    return settle(with_answers(study, *(((name,), spread, "") for name in names)), **correlations)


def settle(study, **correlations):
    return with_answers(study, *((tuple(pair), Settled(correlation=value), "") for pair, value in correlations.items()))


def clashing():
    return related(ab=0.8, bc=0.8, ac=-0.5)
