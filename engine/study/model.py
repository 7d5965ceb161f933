"""A study: everything that people said, and nothing that can be derived from it."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field, model_validator

from .. import limits
from ..errors import InputError
from ..records import Id, Name, Record, Text
from .answers import Answer, DirectedAnswer, PairAnswer, QuantityAnswer
from .borrowing.model import Borrowing
from .inversions.model import Inversions
from .linked.model import Linked
from .plant.model import KeptTable, Plant
from .quantity import OWNER, Quantity
from .workshop.panel_model import Panel
from .workshop.room_model import Room

TERTILE_LEVELS = {"thirds": (1 / 3, 2 / 3), "rounded": (0.33, 0.67)}


class Settings(Record):
    tertile_levels: Literal["thirds", "rounded"] = Field(
        default="thirds", description="Exact thirds, or 0.33 and 0.67."
    )
    interval_level: Annotated[float, Field(gt=0, lt=1)] = 0.9

    @property
    def levels(self) -> tuple[float, float]:
        """The chances of a value below the lower and the upper tertile."""
        return TERTILE_LEVELS[self.tertile_levels]


class Expert(Record):
    id: Id
    name: Name


class Judgement(Record):
    """One version of one answer. The last version of an answer is the one in force."""

    expert: Id
    about: Annotated[tuple[Id, ...], Field(min_length=1, max_length=2, description="A quantity, or X and Y.")]
    answer: Answer
    case: Annotated[int, Field(ge=0, le=20, description="Tells apart answers at different hypothetical values.")] = 0
    round: Annotated[int, Field(ge=0, le=100, description="A workshop's round; 0 outside a workshop.")] = 0
    reason: Text = ""
    time: AwareDatetime


class Study(Record):
    name: Name
    notes: Text = ""
    settings: Settings = Settings()
    experts: tuple[Expert, ...] = Field(
        default=(Expert(id=OWNER, name="Analyst"),),
        description="The first is the study's owner: the person working alone, or the facilitator.",
    )
    quantities: tuple[Quantity, ...] = ()
    judgements: tuple[Judgement, ...] = Field(default=(), description="Every version of every answer, oldest first.")
    borrowing: Borrowing = Borrowing()
    room: Room = Room()
    panel: Panel = Panel()
    plant: Plant = Plant()
    tables: tuple[KeptTable, ...] = Field(default=(), description="The cells of each of the plant's datasets.")
    linked: Linked = Linked()
    inversions: Inversions = Inversions()

    def quantity(self, quantity_id: str | None) -> Quantity:
        for quantity in self.quantities:
            if quantity.id == quantity_id:
                return quantity
        raise InputError("That quantity is no longer in the study.")

    def expert(self, expert_id: str) -> Expert:
        for expert in self.experts:
            if expert.id == expert_id:
                return expert
        raise InputError("That expert is no longer in the study.")

    @property
    def rates(self) -> tuple[Quantity, ...]:
        """The failure rates that the study is about. A seed question is asked only to score the experts."""
        return tuple(one for one in self.quantities if one.is_rate and not self.panel.is_seed(one.id))

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if not self.experts or self.experts[0].id != OWNER:
            raise InputError(f"A study's first expert must have the id “{OWNER}”.")
        limits.within_limit(len(self.experts) - 1, limits.EXPERTS, "experts")
        limits.within_limit(len(self.quantities), limits.LINKED_QUANTITIES, "quantities")
        for kind, members in (("quantities", self.quantities), ("experts", self.experts)):
            _all_different((member.id for member in members), f"Two {kind} have the id")
            _all_different((member.name.strip() for member in members), f"Two {kind} cannot both be called")
        quantities = {quantity.id: quantity for quantity in self.quantities}
        experts = {expert.id for expert in self.experts}
        for judgement in self.judgements:
            _check_judgement(judgement, quantities, experts)
        for quantity in self.quantities:
            if quantity.prior is not None and quantity.prior.expert not in experts:
                raise InputError(f"The prior of “{quantity.name}” is that of an expert who is not in the study.")
        if [kept.id for kept in self.tables] != [dataset.id for dataset in self.plant.datasets]:
            raise InputError("Each dataset needs one table with its own id, and the two lists the same order.")
        for part in (self.borrowing, self.room, self.panel, self.plant, self.linked, self.inversions):
            for quantity_id, use in part.quantities_used().items():
                if quantity_id not in quantities:
                    raise InputError(f"A quantity that is needed {use} would be missing. Take it out there first.")
        return self


def _all_different(words: Iterable[str], complaint: str) -> None:
    for word, times in Counter(words).items():
        if times > 1:
            raise InputError(f"{complaint} “{word}”.")


def _check_judgement(judgement: Judgement, quantities: dict[str, Quantity], experts: set[str]) -> None:
    answer, about = judgement.answer, judgement.about
    if judgement.expert not in experts:
        raise InputError(f"A judgement belongs to the expert “{judgement.expert}”, who is not in the study.")
    for quantity_id in about:
        if quantity_id not in quantities:
            raise InputError(f"A judgement is about the quantity “{quantity_id}”, which is not in the study.")
    wanted = 2 if isinstance(answer, PairAnswer) else 1
    if not len(about) == len(set(about)) == wanted:
        subject = "two different quantities" if wanted == 2 else "one quantity"
        raise InputError(f"A “{answer.method}” judgement must be about {subject}, but is about {list(about)}.")
    if isinstance(answer, QuantityAnswer):
        quantities[about[0]].view_in(answer.unit)
    elif isinstance(answer, DirectedAnswer):
        quantities[about[0]].view_in(answer.x_unit)
        quantities[about[1]].view_in(answer.y_unit)
