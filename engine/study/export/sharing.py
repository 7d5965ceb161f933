"""A study as it may leave the room: without sealed answers, and with letters for names if that is wanted."""

import re
from collections.abc import Callable
from string import ascii_uppercase
from typing import Any

from pydantic import BaseModel

from ..model import Study
from ..workshop.sealing import without_sealed

_FREE_TEXT = frozenset({"reason", "notes", "evidence", "discussion"})
# A shorter name, such as "A" or "Al", is too often an ordinary word.
_SHORTEST_NAME = 3


def shareable(study: Study, letters: bool = False) -> Study:
    visible = without_sealed(study)
    return _with_letters(visible) if letters else visible


def _with_letters(study: Study) -> Study:
    """Experts become "Expert A" and so on, also where a reason or a note gives a name in full."""
    owner, *others = study.experts
    aliases = {owner.name: "Facilitator" if others else "Analyst"}
    aliases |= {expert.name: f"Expert {_letter(place)}" for place, expert in enumerate(others)}
    names = sorted((name for name in aliases if len(name) >= _SHORTEST_NAME), key=len, reverse=True)
    if names:
        mention = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)")
        study = _reworded(study, lambda words: mention.sub(lambda found: aliases[found[0]], words))
    experts = tuple(expert.model_copy(update={"name": aliases[expert.name]}) for expert in study.experts)
    return study.model_copy(update={"experts": experts})


def _letter(place: int) -> str:
    return (_letter(place // 26 - 1) if place >= 26 else "") + ascii_uppercase[place % 26]


def _reworded(value: Any, reword: Callable[[str], str]) -> Any:
    if isinstance(value, BaseModel):
        changes = {
            name: reword(field) if name in _FREE_TEXT and isinstance(field, str) else _reworded(field, reword)
            for name, field in value
        }
        return value.model_copy(update=changes)
    if isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
        return tuple(_reworded(member, reword) for member in value)
    return value
