"""The workshop that a study keeps: its evidence notes, its questions and their rounds."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...errors import InputError
from ...records import Id, Record, Text
from ..answers import DEPENDENCE_METHODS
from ..part import Part

Method = Literal["percentiles", "tertiles", "roulette", "dc", "c", "ae", "au", "concordance"]
State = Literal["open", "closed", "revealed"]


class Round(Record):
    """One putting of a question to the room."""

    number: Annotated[
        int,
        Field(ge=1, le=100, description="The `round` of its judgements. It counts up for each quantity, or pair."),
    ]
    state: State = Field(default="open", description="Only an open round takes answers; only a revealed one is shown.")
    discussion: Text = Field(default="", description="What was said after the reveal.")


class Question(Record):
    id: Id
    method: Method
    about: Annotated[tuple[Id, ...], Field(min_length=1, max_length=2, description="A quantity, or X and Y.")]
    rounds: tuple[Round, ...] = Field(default=(), description="Oldest first.")

    @property
    def is_dependence(self) -> bool:
        return self.method in DEPENDENCE_METHODS

    @property
    def subject(self) -> frozenset[str]:
        return frozenset(self.about)

    @property
    def state(self) -> State | None:
        """That of its latest round; None until it is asked."""
        return self.rounds[-1].state if self.rounds else None

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if not len(self.about) == len(self.subject) == 1 + self.is_dependence:
            wanted = "two different quantities" if self.is_dependence else "one quantity"
            raise InputError(f"A “{self.method}” question must be about {wanted}.")
        if any(earlier.state != "revealed" for earlier in self.rounds[:-1]):
            raise InputError("A question cannot have a new round before its last one is revealed.")
        return self


class Room(Part):
    evidence: Text = Field(default="", description="The notes that every expert reads before answering.")
    questions: Annotated[tuple[Question, ...], Field(max_length=500, description="In the order of asking.")] = ()
    current: Id | None = Field(default=None, description="The question that the experts' phones show.")
    last_closed: Id | None = Field(default=None, description="The question whose round was the last to close.")
    letters: bool = Field(default=False, description="Whether a reveal shows the experts as letters.")

    def question(self, question_id: str | None) -> Question:
        for question in self.questions:
            if question.id == question_id:
                return question
        raise InputError("That question is no longer in the workshop.")

    def quantities_used(self) -> dict[str, str]:
        return {one: "for a question on the Workshop page" for question in self.questions for one in question.about}

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        ids = {question.id for question in self.questions}
        if len(ids) < len(self.questions):
            raise InputError("Two of the workshop's questions have the same id.")
        for named in (self.current, self.last_closed):
            if named is not None and named not in ids:
                raise InputError(f"The workshop refers to the question “{named}”, which is not among its questions.")
        if any(question.state == "open" and question.id != self.current for question in self.questions):
            raise InputError("Only the workshop's current question can have an open round.")
        rounds = [(question.subject, one.number) for question in self.questions for one in question.rounds]
        if len(set(rounds)) < len(rounds):
            raise InputError("Two of the workshop's rounds on the same quantities have the same number.")
        return self
