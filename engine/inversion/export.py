"""An inversion for use elsewhere: a description that rebuilds its density, and weighted samples."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import IncoherentError, InputError
from .model import Inversion
from .points import DEFAULT_POINTS, SOBOL_SEED
from .replay import Solved


@dataclass(frozen=True, eq=False)
class Samples:
    """A row of `values` for each sample and a column for each of `names`: the parameters, then the observables."""

    names: tuple[str, ...]
    values: Floats
    weights: Floats

    def csv(self) -> str:
        """The samples with their weight last, at full precision."""
        heading = ",".join([*self.names, "sample weight" if "weight" in self.names else "weight"])
        text = io.StringIO()
        np.savetxt(text, np.column_stack([self.values, self.weights]), "%.17g", ",", header=heading, comments="")
        return text.getvalue()


def weighted_samples(inversion: Inversion, most: int = DEFAULT_POINTS) -> Samples:
    """At most `most` samples whose weighted means meet every accepted answer.

    If there are more points than that, samples are drawn from them and weighted again to meet the answers.
    """
    most = checks.count(
        checks.positive(most, "the number of samples"), "the number of samples", limits.INVERSION_POINTS
    )
    points = inversion.thinned(most)
    weights = np.exp(points.log_weights)
    if inversion.points.size > most:
        try:
            weights = inversion.on(points).weights
        except IncoherentError:
            raise InputError(f"{most:,} samples are too few to meet the answers. Ask for more.") from None
    scope = inversion.scope
    names = (*scope.parameters, *scope.observables)
    return Samples(names, read_only(scope.table(names, points)), read_only(weights))


def describe(solved: Solved) -> dict[str, Any]:
    """JSON-ready values that define the solution, with every answer and what became of it."""
    spec, inversion = solved.spec, solved.inversion
    agreements = iter(solved.diagnostics.agreements)
    answers = []
    for outcome in solved.outcomes:
        entry = outcome.answer.model_dump(mode="json", exclude={"withdrawn", "earlier"}) | {"status": outcome.status}
        if outcome.status in ("accepted", "redundant"):
            agreement = next(agreements)
            entry |= {
                "function": agreement.constraint.function,
                "stated": agreement.stated,
                "achieved": agreement.achieved,
                "multiplier": agreement.multiplier,
            }
        elif outcome.flagged:
            entry |= {"message": outcome.message, "feasible_range": list(outcome.coherent_range or ()) or None}
        answers.append(entry)
    points = {"kind": inversion.points.kind, "count": inversion.points.size}
    return {
        "title": spec.title,
        "notes": spec.notes,
        "density": "proportional to the product of the backgrounds times exp(sum of multiplier * function)",
        "parameters": [
            item.model_dump(mode="json") | {"background": inversion.backgrounds[item.name].describe()}
            for item in spec.parameters
        ],
        "observables": [item.model_dump(mode="json") for item in spec.observables],
        "answers": answers,
        "points": points | ({"seed": SOBOL_SEED} if inversion.points.kind == "sobol" else {}),
        "information": inversion.information,
        "effective_size": solved.diagnostics.effective_size,
        "warnings": list(solved.diagnostics.warnings),
    }
