"""A study's inversions for use elsewhere: all that is needed to rebuild each density."""

from typing import Literal

from pydantic import AwareDatetime, Field

from ...errors import InputError
from ...inversion.export import describe
from ...inversion.replay import Solved, Status
from ...inversion.spec import Observable, Question
from ...records import Record
from ..model import Study
from . import solving


class InvertedParameter(Record):
    name: str
    description: str
    unit: str
    background: dict[str, str | float | list[float]] = Field(
        description="Its kind and settings. A prior from the study has its quantiles, and its family if it has one."
    )


class InvertedAnswer(Question):
    id: str
    value: float
    reason: str
    time: AwareDatetime | None
    status: Status
    function: str | None = Field(default=None, description="The formula whose expectation a met answer fixes.")
    stated: float | None = Field(default=None, description="The expectation of `function` that was asked for.")
    achieved: float | None = None
    multiplier: float | None = Field(default=None, description="Per unit of `function`.")
    message: str | None = Field(default=None, description="Why an answer is left out.")
    feasible_range: tuple[float, float] | None = None


class InversionPoints(Record):
    kind: Literal["sobol", "grid", "exact"]
    count: int
    seed: int | None = None


class InvertedModel(Record):
    title: str
    notes: str
    density: str = Field(description="How the backgrounds, functions and multipliers make the joint density.")
    parameters: tuple[InvertedParameter, ...]
    observables: tuple[Observable, ...]
    answers: tuple[InvertedAnswer, ...]
    points: InversionPoints
    information: float = Field(description="What the answers add to the backgrounds, in nats.")
    effective_size: float
    warnings: tuple[str, ...]


class UnsolvedModel(Record):
    title: str
    problem: str


class Exported(Record):
    """Joint distributions of models' parameters, found from judgements on observables."""

    models: tuple[InvertedModel, ...]
    unsolved: tuple[UnsolvedModel, ...] = ()


def exported(study: Study) -> Exported | None:
    models, unsolved = [], []
    for spec in study.inversions.models:
        try:
            models.append(exported_model(solving.solution(study, spec)))
        except InputError as error:
            unsolved.append(UnsolvedModel(title=spec.title, problem=str(error)))
    return Exported(models=tuple(models), unsolved=tuple(unsolved)) if models or unsolved else None


def exported_model(solved: Solved) -> InvertedModel:
    return InvertedModel.checked(**describe(solved))
