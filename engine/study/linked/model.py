"""The linked quantities that a study keeps."""

from ..part import Part


class Linked(Part):
    pass
