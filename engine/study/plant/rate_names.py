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


def wording(data: PlantData, column: int, subject: Subject) -> tuple[str, str]:
    """The name and the definition, such as "One cause (Machine A)" or "Seal leak (Machine A)"."""
    series, noun = data.series[column], data.row_noun
    if subject == "all" or len(data.labels) == 1:
        return series[:1].upper() + series[1:], f"The failure rate for {series}, in “{data.name}”."
    label = None if subject == "one" else data.labels[subject]
    name = (label or f"One {noun}")[:120] + f" ({series[:60]})" * (noun == "cause" or len(data.series) == 2)
    whose = f"the {noun} “{label[:200]}”" if label else f"any one {noun}"
    return name, f"The failure rate of {whose} for {series}, in “{data.name}”."


def renamed(study: Study, data: PlantData, rate: Quantity, column: int, subject: Subject) -> Study:
    """Name `rate` after `subject`, unless the user chose its name or its definition."""
    subjects: list[Subject] = ["one", "all", *range(len(data.labels))]
    if not any(_is_worded(rate, *wording(data, column, one)) for one in subjects):
        return study
    name, definition = wording(data, column, subject)
    name = free_name(name, [other.name for other in study.quantities if other.id != rate.id])
    return paths.put(study, ("quantities", rate.id), study.quantity(rate.id).replace(name=name, definition=definition))


def _is_worded(rate: Quantity, name: str, definition: str) -> bool:
    return rate.definition == definition and name in (rate.name, re.sub(r" \(\d+\)$", "", rate.name))
