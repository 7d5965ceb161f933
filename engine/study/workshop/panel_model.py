"""How a study combines its experts."""

from ..part import Part


class Panel(Part):
    pass
