"""A study as it may leave the room: without sealed answers, and with letters for names if that is wanted."""

import re
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from ..model import Study
from ..opinions import shown_names
from ..quantity import OWNER
from ..workshop.sealing import without_sealed

_FREE_TEXT = frozenset({"reason", "notes", "evidence", "discussion"})
# A shorter name, such as "A" or "Al", is too often an ordinary word.
_SHORTEST_NAME = 3
_ROLES = ("Analyst", "Facilitator")


def shareable(study: Study, letters: bool = False) -> Study:
    """`letters` overrides the workshop's own setting, so that no file mixes names with letters."""
    visible = without_sealed(study)
    if visible.room.letters != letters:
        visible = visible.model_copy(update={"room": visible.room.model_copy(update={"letters": letters})})
    return _with_letters(visible) if letters else visible


def _with_letters(study: Study) -> Study:
    """Experts get the letters that the workshop shows, also where a reason or a note gives a name in full."""
    by_id = {OWNER: _ROLES[len(study.experts) > 1]} | shown_names(study)
    aliases = {expert.name: by_id[expert.id] for expert in study.experts}
    names = sorted((name for name in aliases if len(name) >= _SHORTEST_NAME and name not in _ROLES), key=len)
    if names:
        mention = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, reversed(names)))})(?!\w)")
        study = _reworded(study, lambda words: mention.sub(lambda found: aliases[found[0]], words))
    experts = tuple(expert.model_copy(update={"name": by_id[expert.id]}) for expert in study.experts)
    return study.model_copy(update={"experts": experts})


def _reworded(value: Any, reword: Callable[[str], str]) -> Any:
    """`value` with its free text reworded. A part that has none stays the same object, and keeps its caches."""
    if isinstance(value, BaseModel):
        changes = {
            name: reword(field) if name in _FREE_TEXT and isinstance(field, str) else _reworded(field, reword)
            for name, field in value
        }
        return value if changes == dict(value) else value.model_copy(update=changes)
    if isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
        return tuple(_reworded(member, reword) for member in value)
    return value
