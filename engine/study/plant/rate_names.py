"""What a rate that was made for a dataset is called: after the cause or unit that its figures are for."""

import re
from typing import Literal

from .. import paths
from ..model import Study
from ..quantity import Quantity
from .datasets import PlantData
from .keeping import free_name

# A row of the pool; any one row, as the fitted prior describes it; or all the rows together.
Subject = int | Literal["one", "all"]

_DEFINITION = re.compile(
    r"The failure rate (?:of (?:any one (?P<noun>\w+)|the \w+ “(?P<label>.*)”) )?for (?P<series>.*), in “.*”\.",
    re.DOTALL,
)


def wording(data: PlantData, column: int, subject: Subject) -> tuple[str, str]:
    """The name and the definition, such as "One cause (Machine A)" or "Seal leak (Machine A)"."""
    series, noun = data.series[column], data.row_noun
    if subject == "all" or len(data.labels) == 1:
        return _name(None, series), f"The failure rate for {series}, in “{data.name}”."
    label = None if subject == "one" else data.labels[subject]
    name = _name(label or f"One {noun}", series if noun == "cause" or len(data.series) == 2 else None)
    whose = f"the {noun} “{label[:200]}”" if label else f"any one {noun}"
    return name, f"The failure rate of {whose} for {series}, in “{data.name}”."


def renamed(study: Study, data: PlantData, rate: Quantity, column: int, subject: Subject) -> Study:
    """Name `rate` after `subject`, unless the user chose its name or its definition."""
    if not _is_as_made(rate):
        return study
    name, definition = wording(data, column, subject)
    name = free_name(name, [other.name for other in study.quantities if other.id != rate.id])
    return paths.put(study, ("quantities", rate.id), study.quantity(rate.id).replace(name=name, definition=definition))


def _is_as_made(rate: Quantity) -> bool:
    """Told from the rate alone, since the data that it was named after may have changed."""
    found = _DEFINITION.fullmatch(rate.definition)
    if found is None:
        return False
    whose, series = found["label"] or (found["noun"] and f"One {found['noun']}"), found["series"]
    names = {_name(whose, series), _name(whose, None)} if whose else {_name(None, series)}
    return bool(names & {rate.name, re.sub(r" \(\d+\)$", "", rate.name)})


def _name(whose: str | None, series: str | None) -> str:
    if whose and series:
        return f"{whose[:120]} ({series[:60]})"
    name = (whose or series or "")[:120].strip()
    return name if whose else name[:1].upper() + name[1:]
