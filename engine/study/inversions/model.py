"""The inversions that a study keeps."""

from ..part import Part


class Inversions(Part):
    pass
