"""The What-if page's settings as the parameters of an address. Links are kept, so names and defaults never change."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import model_validator

from ... import checks, limits
from ...errors import InputError
from ...records import Record
from ...typed import as_typed, parse_number
from .scenario import Equipment, Figure, Scenario, check_range

R = TypeVar("R", bound=Record)
Address = Mapping[str, str]

_PINNED, _RELATED = "pinned_", "related_"
MOST_LINES = 7
# An address carries twelve digits.
LARGEST_WHOLE = 10**11


class Display(Record):
    """What is looked at, and the settings that only one view uses. None leaves the choice to the scenario."""

    view: Literal["safest", "surface", "worth", "family", "pool", "design"] = "safest"
    chart: Literal["map", "3d", "lines"] = "map"
    measure: Literal["regret", "mse"] = "regret"
    truths: tuple[Figure, ...] = ()
    quantile: Figure = 0.95
    spearman: Figure | None = None
    family_measure: Literal["mspe", "bias"] = "mspe"
    across: Literal["families", "quantiles", "exposures"] = "families"
    pool_question: Literal["surface", "size"] = "surface"
    pool_size: int = 20
    pool_correlation: Figure | None = None
    within: Figure = 0.1
    pairs: int = 20_000
    seed: int = 1

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        check_range(len(self.truths), "The number of lines", 0, MOST_LINES)
        for correlation in (*self.truths, self.spearman or 0):
            check_range(correlation, "A correlation", -1, 1)
        check_range(self.pool_correlation or 0, "The pool's correlation", 0, 1)
        check_range(self.quantile, "The quantile's level", 1e-6, 1 - 1e-6)
        check_range(self.pool_size, "The pool's size", 1, limits.POOL_UNITS)
        check_range(self.within, "The share above the least error", 0.001, 10)
        check_range(self.pairs, "The number of simulated pairs", 100, LARGEST_WHOLE)
        check_range(self.seed, "The seed", 0, LARGEST_WHOLE)
        return self


@dataclass(frozen=True)
class Settings:
    """`scenario` is None where an address leaves it to the study, or else to the illustrative one."""

    scenario: Scenario | None
    display: Display
    pinned: Scenario | None


def from_address(address: Address) -> Settings:
    """Parameters that belong to others are passed over. A bad value raises `InputError`, which names it."""
    return Settings(_scenario(address, ""), _read(Display(), address, ""), _scenario(address, _PINNED))


def to_address(settings: Settings) -> dict[str, str]:
    """The target's figures are always written. The rest is left out where reading would supply it anyway."""
    address = _written(settings.display, Display(), "", "view")
    for prefix, scenario in (("", settings.scenario), (_PINNED, settings.pinned)):
        if scenario is not None:
            address |= _written(scenario.target, Equipment(), prefix, "unit", "mean", "shape", "exposure")
            address |= _written(scenario.related, scenario.target, prefix + _RELATED, "exposure")
            address |= _written(scenario, Scenario(), prefix, "prior", "low", "high")
    return address


@lru_cache(maxsize=8)
def parameter_names() -> frozenset[str]:
    one_unit = [*_fields(Equipment), "rate"]
    names = [*_fields(Scenario), *one_unit, *(_RELATED + name for name in one_unit)]
    return frozenset([*_fields(Display), *names, *(_PINNED + name for name in names)])


def _scenario(address: Address, prefix: str) -> Scenario | None:
    names = parameter_names() - set(_fields(Display))
    if not any(name in names and name.startswith(_PINNED) == bool(prefix) for name in address):
        return None
    target = _equipment(Equipment(), address, prefix)
    related = _equipment(target, address, prefix + _RELATED)
    return _read(Scenario(target=target, related=related), address, prefix)


def _equipment(usual: Equipment, address: Address, prefix: str) -> Equipment:
    found = _read(usual, address, prefix)
    if (name := f"{prefix}rate") not in address:
        return found
    if found.form != "gamma" or f"{prefix}mean" in address:
        raise InputError(
            f"In the link, “{name}” is a gamma's rate β. Give it in place of the mean, and only for a gamma."
        )
    return found.replace(mean=found.shape / checks.positive(_value(name, address[name], float), "the link's rate"))


def _read(usual: R, address: Address, prefix: str) -> R:
    given = {name: kind for name, kind in _fields(type(usual)).items() if prefix + name in address}
    return usual.replace(**{name: _value(prefix + name, address[prefix + name], kind) for name, kind in given.items()})


def _value(name: str, entry: str, kind: Any) -> Any:
    options = get_args(kind)
    if type(None) in options:
        return _value(name, entry, options[0]) if entry else None
    if get_origin(kind) is tuple:
        return tuple(_value(name, part, float) for part in entry.split(",") if entry)
    if get_origin(kind) is Literal:
        return checks.one_of(entry, f"in the link, “{name}”", options)
    try:
        number = parse_number(entry)
        return checks.count(number, "it", LARGEST_WHOLE) if kind is int else number
    except InputError as error:
        raise InputError(f"In the link, “{name}” cannot be used. {error}") from None


def _written(record: Record, usual: Record, prefix: str, *always: str) -> dict[str, str]:
    values = {name: getattr(record, name) for name in _fields(type(record))}
    return {
        prefix + name: _text(value) for name, value in values.items() if name in always or value != getattr(usual, name)
    }


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(as_typed, value))
    return value if isinstance(value, str) else as_typed(value)


@lru_cache(maxsize=8)
def _fields(kind: type[Record]) -> dict[str, Any]:
    return {name: field.annotation for name, field in kind.model_fields.items() if field.annotation is not Equipment}
