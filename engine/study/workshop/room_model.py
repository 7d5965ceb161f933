"""The workshop that a study keeps."""

from ..part import Part


class Room(Part):
    pass
