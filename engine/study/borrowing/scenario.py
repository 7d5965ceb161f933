"""The settings of one what-if analysis."""

from ...records import Record


class Scenario(Record):
    pass
