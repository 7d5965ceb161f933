"""How a study combines its experts."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ... import limits
from ...errors import InputError
from ...records import Id, Record, Text
from ...units import RateUnit
from ..part import Part


class Seed(Record):
    """A quantity whose true value the facilitator knows. It is asked like any other, to score the experts."""

    id: Annotated[Id, Field(description="The quantity.")]
    true_value: float | None = Field(default=None, description="As it was typed. Never shown to an expert.")
    unit: RateUnit | None = Field(default=None, description="The way a rate's true value was stated.")
    log_scale: bool = Field(default=False, description="Whether it is uncertain by factors, not by amounts.")


class TypedWeight(Record):
    id: Annotated[Id, Field(description="The expert.")]
    weight: Annotated[float, Field(ge=0, description="Only its ratio to the other weights matters.")]


class Scoring(Record):
    """The settings of Cooke's classical model."""

    weights: Literal["equal", "global", "item"] = "global"
    cutoff: Annotated[float, Field(ge=0, le=1, description="A lower calibration earns no weight.")] = 0.0
    optimise: bool = Field(default=False, description="Use the cut-off that scores best, in place of `cutoff`.")


class ImportedItem(Record):
    name: Text
    question: Text = ""
    true_value: float | None = Field(default=None, description="None for an item that is not a seed.")
    log_scale: bool = False
    answers: tuple[tuple[float, ...] | None, ...] = Field(description="Each expert's quantiles; None if skipped.")


class ImportedPanel(Record):
    """The contents of a pair of EXCALIBUR files."""

    name: Text
    experts: Annotated[tuple[Text, ...], Field(max_length=limits.EXPERTS)]
    levels: tuple[float, ...] = Field(description="The chance below each quantile.")
    items: tuple[ImportedItem, ...]
    notes: tuple[str, ...] = Field(default=(), description="What had to be interpreted when the files were read.")
    scoring: Scoring = Scoring()

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        for item in self.items:
            if len(item.answers) != len(self.experts):
                raise InputError(f"The item “{item.name}” needs an answer, or null, for each of its panel's experts.")
        return self


class Panel(Part):
    """The pools hold every expert but the study's owner, whose own answer is the consensus."""

    weighting: Literal["equal", "typed", "cooke"] = Field(default="equal", description="The weights of every pool.")
    typed_weights: tuple[TypedWeight, ...] = Field(default=(), description="An expert with none has a weight of 1.")
    pooled_pairs: tuple[tuple[Id, Id], ...] = Field(
        default=(), description="The pairs of quantities that use the experts' pooled correlation, not the consensus."
    )
    seeds: tuple[Seed, ...] = ()
    scoring: Scoring = Scoring()
    imported: ImportedPanel | None = None

    def is_seed(self, quantity_id: str) -> bool:
        return any(seed.id == quantity_id for seed in self.seeds)

    def is_pooled(self, first: str, second: str) -> bool:
        return any({first, second} == set(pair) for pair in self.pooled_pairs)

    def typed_weight(self, expert_id: str) -> float:
        return next((typed.weight for typed in self.typed_weights if typed.id == expert_id), 1.0)

    def quantities_used(self) -> dict[str, str]:
        return {seed.id: "as a seed question on the Score experts page" for seed in self.seeds}

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if len({seed.id for seed in self.seeds}) < len(self.seeds):
            raise InputError("A quantity can be a seed question only once.")
        return self
