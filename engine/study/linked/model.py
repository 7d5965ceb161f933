"""What a study keeps of its linked quantities: the network's additions, related counts, trials and a life table.

A number is None until it is given, and nothing here asks that it be coherent: a bad one is kept, and explained.
"""

from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field, model_validator

from ... import limits
from ...errors import InputError
from ...records import Id, Name, Record, Text
from ...units import ExposureUnit, RateUnit
from ..part import Part

Label = Annotated[str, Field(max_length=200)]
Matrix = tuple[tuple[float | None, ...], ...]
ChanceLink = Literal["cloglog", "logit"]
RateLink = Literal["log", "untransformed"]
Structure = Literal["exchangeable", "crossed", "autoregressive", "full"]


class Said(Record):
    reason: Text = ""
    time: AwareDatetime | None = None


class Thirds(Said):
    """The tertiles and median of a rate per unit of exposure, or of a chance."""

    lower: float | None = None
    median: float | None = None
    upper: float | None = None


class IntervalThirds(Thirds):
    """The tertiles of the chance of failing from `start` to `end`, for an item that reaches `start`."""

    start: float
    end: float


class Likeness(Said):
    """How alike two units are: by the tertiles of one on learning that the other is as expected, or outright."""

    by: Literal["tertiles", "correlation"] = "tertiles"
    lower: float | None = None
    upper: float | None = None
    rise_together: bool = True
    correlation: float | None = Field(default=None, description="On the scale of the link in use.")


class Term(Record):
    id: Id = Field(description="A quantity, or a weighted sum.")
    weight: float | None = None
    unit: RateUnit | None = Field(default=None, description="The unit of the rate that the weight multiplies.")


class Definition(Said):
    """constant + Σ weight·term + noise. With a `name` it is a weighted sum, which has no noise.

    Otherwise it gives the parents of the quantity `id`, which keeps its own mean and sd unless `noise_sd` is given.
    """

    id: Id
    name: Name | None = None
    unit_label: Label = Field(default="", description="The unit of a weighted sum.")
    unit: RateUnit | None = Field(default=None, description="The unit in which a child that is a rate is stated.")
    terms: Annotated[tuple[Term, ...], Field(min_length=1, max_length=limits.LINKED_QUANTITIES)]
    constant: float | None = None
    noise_sd: float | None = None


class Observation(Record):
    id: Id = Field(description="A quantity, or a weighted sum.")
    value: float
    unit: RateUnit | None = None


class RepairedPair(Record):
    first: Id
    second: Id
    stated: float
    accepted: float


class NetworkRepair(Said):
    """An accepted coherent matrix. It is in force only while the correlations and definitions are these."""

    pairs: tuple[RepairedPair, ...]
    definitions: tuple[Definition, ...] = ()


class NetworkInputs(Record):
    """What the network adds to the study's own quantities and dependences."""

    definitions: tuple[Definition, ...] = ()
    observations: tuple[Observation, ...] = ()
    target: Id | None = None
    repair: NetworkRepair | None = None

    @model_validator(mode="after")
    def _one_each(self) -> Self:
        listings = [[one.id for one in self.definitions], [one.id for one in self.observations]]
        for ids in listings + [[term.id for term in one.terms] for one in self.definitions]:
            if len(set(ids)) < len(ids):
                raise InputError("A quantity is defined, observed or weighted twice in the network. Keep one of each.")
        return self


class StatedMatrix(Said):
    """Correlations in the order of the units. An entry that is null or left off takes its mirror's value."""

    rows: Matrix = ()


class MatrixRepair(Said):
    """An accepted coherent matrix. It is in force only while the matrix given is `stated`."""

    stated: Matrix
    accepted: tuple[tuple[float, ...], ...]


class Unit(Record):
    """One of the related units. Its own tertiles, if it has them, take the place of the common prior."""

    name: Label = ""
    first: Label = Field(default="", description="Its level of the first crossed factor.")
    second: Label = Field(default="", description="Its level of the second crossed factor.")
    failures: float | None = Field(default=None, description="Null if it was not observed.")
    amount: float | None = Field(default=None, description="Its exposure, or its number of trials.")
    lower: float | None = None
    median: float | None = None
    upper: float | None = None


class Group(Record):
    """Related units with their data, their common prior, and the answers that each structure needs."""

    units: Annotated[tuple[Unit, ...], Field(max_length=limits.LINKED_QUANTITIES)] = ()
    source: Text = Field(default="", description="Where the data came from.")
    prior: Thirds = Thirds()
    structure: Structure = "exchangeable"
    first_factor: Name = "group"
    second_factor: Name = "kind"
    any_pair: Likeness = Likeness()
    same_first: Likeness = Likeness()
    same_second: Likeness = Likeness()
    neither: Likeness = Likeness()
    at_lag: Likeness = Likeness()
    lag: float | None = Field(default=1, description="How many rows apart the two units of `at_lag` are.")
    matrix: StatedMatrix = StatedMatrix()
    repair: MatrixRepair | None = None


class Counts(Group):
    """Failure counts of related units, each in its own exposure."""

    link: RateLink = "log"
    exposure_unit: ExposureUnit | None = Field(default=None, description="If null, that of `prior_quantity`.")
    prior_quantity: Id | None = Field(default=None, description="A rate whose prior in use replaces `prior`.")
    future_exposure: float | None = Field(default=None, description="Of each unit, for the predicted total.")
    planned_exposure: float | None = Field(default=None, description="Of the one unit that will be tested.")
    target: Label = Field(default="", description="The unit to learn about. If empty, the sum of all the rates.")


class Trials(Group):
    """Pass/fail trials of related units."""

    link: ChanceLink = "cloglog"


class Interval(Record):
    """A row of a life table. If every interval with an end has `a` and `b`, those betas are the prior."""

    start: float | None = None
    end: float | None = Field(default=None, description="If null, the next one's start; the last is then open.")
    failures: float | None = None
    withdrawn: float | None = None
    a: float | None = None
    b: float | None = None


class Lives(Record):
    """A life table, with the judgements that give its hazards a prior."""

    intervals: Annotated[tuple[Interval, ...], Field(max_length=limits.LINKED_QUANTITIES)] = ()
    items: float | None = Field(default=None, description="At the start. If null, all that failed or were withdrawn.")
    time_unit: Label = ""
    source: Text = Field(default="", description="Where the data came from.")
    link: ChanceLink = "cloglog"
    hazards: tuple[IntervalThirds, ...] = ()
    at_lag: Likeness = Likeness()
    lag: float | None = Field(default=1, description="How far apart the two intervals of `at_lag` are.")
    lag_in: Literal["intervals", "age"] = "intervals"


class Earlier(Record):
    """A version of an answer that was since changed or removed."""

    place: Annotated[str, Field(max_length=300)]
    answer: Thirds | IntervalThirds | Likeness | Definition | StatedMatrix


class Linked(Part):
    network: NetworkInputs = NetworkInputs()
    counts: Counts = Counts()
    trials: Trials = Trials()
    lives: Lives = Lives()
    earlier: tuple[Earlier, ...] = Field(default=(), description="Earlier versions of answers, oldest first.")

    def quantities_used(self) -> dict[str, str]:
        definitions = self.network.definitions
        sums = {definition.id for definition in definitions if definition.name}
        linked = {member.id for definition in definitions for member in definition.terms}
        linked.update(definition.id for definition in definitions)
        used = dict.fromkeys(linked - sums, "by a link or sum on the Network of beliefs page")
        if self.counts.prior_quantity:
            used[self.counts.prior_quantity] = "as the prior on the Related counts page"
        return used
