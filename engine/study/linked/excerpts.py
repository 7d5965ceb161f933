"""The part of a study that bears on one quantity or one pair.

Finding a quantity, or the DC answers that lead to it, reads the whole study: too slow for each of 2,000 quantities.
"""

from collections import defaultdict

from ..model import Study


class Excerpts:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._quantities = {quantity.id: quantity for quantity in study.quantities}
        self._places: defaultdict[frozenset[str], list[int]] = defaultdict(list)
        self._parents: defaultdict[str, set[str]] = defaultdict(set)
        for place, judgement in enumerate(study.judgements):
            self._places[frozenset(judgement.about)].append(place)
            if judgement.answer.method == "dc":
                self._parents[judgement.about[1]].add(judgement.about[0])

    def about(self, *ids: str) -> Study:
        """With the seed questions, which weigh the experts, and the DC answers that may stand in for a prior."""
        members, waiting, subjects = {seed.id for seed in self._study.panel.seeds}, list(ids), {frozenset(ids)}
        followed = set[str]()
        while waiting:
            node = waiting.pop()
            if node not in followed and self._quantities[node].prior is None:
                waiting += self._parents[node]
                subjects |= {frozenset((parent, node)) for parent in self._parents[node]}
            followed.add(node)
        members |= followed
        subjects |= {frozenset((node,)) for node in members}
        places = sorted(place for subject in subjects for place in self._places[subject])
        parts = {
            "quantities": tuple(self._quantities[node] for node in sorted(members)),
            "judgements": tuple(self._study.judgements[place] for place in places),
        }
        return self._study.model_copy(update=parts)
