"""The inversions that a study keeps."""

from typing import Self

from pydantic import Field, model_validator

from ...errors import InputError
from ...inversion.spec import InversionSpec
from ..part import Part

_MOST_MODELS = 50


class Inversions(Part):
    models: tuple[InversionSpec, ...] = Field(
        default=(),
        max_length=_MOST_MODELS,
        description="Models whose parameters are found from judgements on what they predict.",
    )

    @model_validator(mode="after")
    def _ids_differ(self) -> Self:
        if len({model.id for model in self.models}) < len(self.models):
            raise InputError("Two models on the Observables page have the same id. Each needs its own.")
        return self

    def quantities_used(self) -> dict[str, str]:
        return {
            quantity_id: f"as a background in “{model.title}” on the Observables page"
            for model in self.models
            for quantity_id in model.quantity_ids
        }
