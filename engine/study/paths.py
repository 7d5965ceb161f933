"""Read and change one place deep in a frozen study.

A path is a sequence of steps: a field's name, a position in a tuple, or the `id` of a record in a tuple.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from ..errors import InputError
from ..records import Record

Step = str | int
R = TypeVar("R", bound=Record)


def get(root: Any, path: Sequence[Step]) -> Any:
    for step in path:
        root = root[_position(root, step)] if isinstance(root, tuple) else getattr(_present(root), str(step))
    return root


def put(root: R, path: Sequence[Step], value: Any) -> R:
    """A copy of `root` with `value` at `path`, checked at every level."""
    return _put(root, path, value)


def append(root: R, path: Sequence[Step], value: Any) -> R:
    return put(root, path, (*get(root, path), value))


def remove(root: R, path: Sequence[Step]) -> R:
    """A copy of `root` without the member of a tuple that `path` ends at."""
    members = get(root, path[:-1])
    index = _position(members, path[-1])
    return put(root, path[:-1], members[:index] + members[index + 1 :])


def _put(root: Any, path: Sequence[Step], value: Any) -> Any:
    if not path:
        return value
    child = _put(get(root, path[:1]), path[1:], value)
    if isinstance(root, tuple):
        index = _position(root, path[0])
        return (*root[:index], child, *root[index + 1 :])
    return root.replace(**{str(path[0]): child})


def _position(members: tuple[Any, ...], step: Step) -> int:
    if isinstance(step, int):
        return _present(step if 0 <= step < len(members) else None)
    return _present(next((index for index, member in enumerate(members) if member.id == step), None))


def _present(value: Any) -> Any:
    if value is None:
        raise InputError("What you were changing is no longer in the study. It may have been removed in another tab.")
    return value
