"""The base of each analysis's own part of a study."""

from ..records import Record


class Part(Record):
    def quantities_used(self) -> dict[str, str]:
        """The quantities that this part refers to, each with where: {id: "on the Posterior page"}."""
        return {}
