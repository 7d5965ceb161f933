"""The plant's data that a study keeps."""

from ..part import Part
from .decision_model import Decisions


class Plant(Part):
    decisions: Decisions = Decisions()
