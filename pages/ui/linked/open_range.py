"""The room that the earlier answers leave for the pair that is being asked about."""

from collections.abc import Iterable

from engine import InputError
from engine.formatting import significant
from engine.study.linked import gathering
from engine.study.model import Study

from .. import frame, text

_ROUNDING = 1e-6


def show(study: Study, pair: tuple[str, str], expert: str, given: Iterable[float | None]) -> None:
    """`given` are correlations to hold against the range. Nothing is shown if the other answers rule nothing out."""
    try:
        room = gathering.open_range(study, *pair, expert)
    except InputError as error:
        text.warn(f"No range can be given for this pair. {error}")
        frame.link("network", "See the network of beliefs")
        return
    if room is None:
        return
    low, high = (significant(round(end, 5)) for end in room)
    leave = f"fix this correlation at {low}" if low == high else f"leave this correlation open from {low} to {high}"
    outside = [one for one in given if one is not None and not room[0] - _ROUNDING <= one <= room[1] + _ROUNDING]
    if outside:
        text.warn(f"Your other answers {leave}, so {significant(outside[0])} clashes with them. It is kept.")
        frame.link("network", "See which answers clash")
    else:
        text.note(f"Your other answers {leave}.")
