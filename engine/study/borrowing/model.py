"""Which rate borrows from which, and under what joint prior."""

from pydantic import Field

from ...records import Id
from ..part import Part
from .scenario import JointFamily as JointFamily
from .scenario import Scenario


class Borrowing(Part):
    """With no target or related rate chosen, the study's first rates stand in."""

    target: Id | None = None
    related: Id | None = None
    family: JointFamily = Field(default="bivariate_gamma", description="The bivariate gamma, or a copula.")
    average_over_range: bool = Field(
        default=False, description="Whether results are averaged over the plausible range of the correlation."
    )
    pinned: Scenario | None = None

    def quantities_used(self) -> dict[str, str]:
        return {quantity: "on the Posterior page" for quantity in (self.target, self.related) if quantity}
