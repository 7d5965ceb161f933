"""The base of every stored value."""

import reprlib
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from .errors import InputError

Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,40}$")]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Text = Annotated[str, Field(max_length=20_000)]
Value = TypeVar("Value")


class Record(BaseModel):
    """A frozen, hashable value that survives a trip through JSON unchanged."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, **fields: Any) -> Self:
        """Build from users' input: a fault raises `InputError`."""
        try:
            return cls(**fields)
        except ValidationError as error:
            raise InputError(explain(error)) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return self.checked(**{**dict(self), **changes})


@dataclass(frozen=True, eq=False)
class ByIdentity(Generic[Value]):
    """A cache key for a frozen value that is too large to hash. The cache keeps it alive, so its id is not reused."""

    value: Value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByIdentity) and other.value is self.value


def explain(error: ValidationError) -> str:
    """The first fault that pydantic found, as a sentence that says where it is."""
    fault = error.errors(include_url=False)[0]
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    place = " › ".join(str(step + 1 if isinstance(step, int) else step)[:60] for step in fault["loc"]) or "the value"
    if fault["type"] == "missing":
        return f"“{place}” is missing."
    if fault["type"] == "extra_forbidden":
        return f"“{place}” is not a field that Tertile knows."
    if fault["type"] == "string_too_short":
        return f"“{place}” cannot be empty."
    rule = fault["msg"].removeprefix("Input ").removeprefix("String ")
    return f"“{place}” is {reprlib.repr(fault['input'])}, which will not do: {rule}."


def new_id() -> str:
    return secrets.token_hex(5)


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
