"""The settings of the spares and validation analyses."""

from ...records import Record


class Decisions(Record):
    pass
