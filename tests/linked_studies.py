"""Small illustrative studies that the tests of linked quantities share."""

from engine.records import now
from engine.study.answers import Percentiles, Settled, TypedPrior
from engine.study.examples import with_answers
from engine.study.model import Judgement, Study
from engine.study.quantity import OWNER, Quantity


def related(names="abc", **correlations):
    """Quantities with mean 100 and sd 10; ab=0.5 settles the correlation of a with b."""
    study = Study(name="Related", quantities=tuple(Quantity(id=name, name=name.upper()) for name in names))
    spread = Percentiles(p05=83.55, p50=100, p95=116.45)
    return settle(with_answers(study, *(((name,), spread, "") for name in names)), **correlations)


def settle(study, **correlations):
    return with_answers(study, *((tuple(pair), Settled(correlation=value), "") for pair, value in correlations.items()))


def clashing():
    return related(ab=0.8, bc=0.8, ac=-0.5)


def chain(size):
    """Quantities with mean 100 and sd 10, each correlated at 0.8 with the next."""
    prior = TypedPrior(family="normal", mu=100, sigma=10)
    said = [((f"q{row}",), prior) for row in range(size)]
    said += [((f"q{row - 1}", f"q{row}"), Settled(correlation=0.8)) for row in range(1, size)]
    return Study(
        name="Chain",
        quantities=tuple(Quantity(id=f"q{row}", name=f"Pump {row}") for row in range(size)),
        judgements=tuple(Judgement(expert=OWNER, about=about, answer=answer, time=now()) for about, answer in said),
    )
