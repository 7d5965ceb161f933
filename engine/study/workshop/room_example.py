"""A workshop caught half way, to look around in. The experts and all their answers are illustrative."""

from .. import examples, paths
from ..answers import Percentiles
from ..judgements import record
from ..model import Expert, Study
from . import rounds
from .answering import topic_for

_ANSWERS = {
    "Operator": (((8, 20, 45), "We run it harder than the old one."), ((8, 17, 36), "The new rings count for more.")),
    "Designer": (((2, 7, 15), "The new rings did well on the rig."), ((4, 11, 26), "The rig had cleaner gas.")),
    "Maintainer": (((6, 15, 30), "Much like the old one."), ((6, 15, 30), "I heard nothing to change it.")),
}


def half_way() -> Study:
    study = examples.two_rates()
    notes = f"{study.notes}\n\nThe workshop's experts, their answers and their reasons are illustrative."
    return with_workshop(study.replace(name="A workshop, half way", notes=notes))


def with_workshop(study: Study) -> Study:
    """The two-rate example with three experts, three questions, and two revealed rounds of the first."""
    experts = [Expert(id=f"room-{role.lower()}", name=role) for role in _ANSWERS]
    evidence = "Illustrative. Both compressors share a duty. A failure is a ring change outside a planned stop."
    study = study.replace(experts=(*study.experts, *experts), room=study.room.replace(evidence=evidence))
    for method, about in (("percentiles", ("new",)), ("roulette", ("old",)), ("ae", ("new", "old"))):
        study = rounds.add_question(study, method, about, method)
    for given in zip(*_ANSWERS.values(), strict=True):
        study = rounds.open_round(study, "percentiles")
        question = study.room.question("percentiles")
        number = question.rounds[-1].number
        for expert, ((low, middle, high), reason) in zip(experts, given, strict=True):
            answer = Percentiles(unit="per_year", p05=low, p50=middle, p95=high)
            study = record(study, topic_for(question, expert.id, number), answer, reason)
        study = rounds.reveal(study, question.id, number)
    discussion = ("room", "questions", "percentiles", "rounds", 0, "discussion")
    return paths.put(study, discussion, "The room doubted that the rig's results carry over to site.")
