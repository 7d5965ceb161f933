"""A study's report: one HTML file, with no scripts, that fetches nothing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Real

import jinja2

from ...errors import InputError
from ...formatting import significant
from ...records import now
from ...version import VERSION
from ..assets import ASSETS
from ..borrowing import report as posterior_report
from ..borrowing import whatif_report
from ..inversions import report as inversions_report
from ..linked import report as linked_report
from ..model import Study
from ..plant import decision_report
from ..plant import report as plant_report
from ..workshop import panel_report, room_report
from . import drawing, elicitation_report
from .blocks import Paragraph, Section, Table
from .sharing import shareable

# Each title heads the warning that stands in for an analysis that is refused as a whole.
ANALYSES: dict[str, Callable[[Study], Sequence[Section]]] = {
    "Quantities and dependences": elicitation_report.sections,
    "The workshop": room_report.sections,
    "Combining the experts": panel_report.sections,
    "Posterior": posterior_report.sections,
    "Sensitivity to the correlation": whatif_report.sections,
    "Plant data": plant_report.sections,
    "Validation and spares": decision_report.sections,
    "Linked quantities": linked_report.sections,
    "Observables": inversions_report.sections,
}


@dataclass(frozen=True)
class _Grid:
    """A table as text. `numeric` says which columns hold numbers."""

    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]


def report_html(study: Study, letters: bool = False) -> str:
    """With `letters`, the experts are not named. Answers that are still sealed are left out."""
    shown = shareable(study, letters)
    sections: list[Section] = []
    for title, analysis in ANALYSES.items():
        try:
            sections += analysis(shown)
        except InputError as error:
            sections.append(Section(title, [Paragraph(f"This part could not be worked out. {error}", "warning")]))
    return _template().render(title=shown.name, sections=sections, version=VERSION, written=now())


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS / "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "grid": _grid, "drawn": drawing.draw}
    return environment.get_template("report.html", globals={"geometry": drawing})


def _grid(table: Table) -> _Grid:
    """A column with nothing in it is left out."""
    headings = dict.fromkeys(heading for row in table.rows for heading in row)
    columns = {heading: [_cell(row.get(heading)) for row in table.rows] for heading in headings}
    kept = {heading: cells for heading, cells in columns.items() if any(cells)}
    numeric = [any(_is_number(row.get(heading)) for row in table.rows) for heading in kept]
    return _Grid(list(kept), numeric, [list(row) for row in zip(*kept.values(), strict=True)])


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return "" if math.isnan(value) else significant(float(value), 4)
    return "" if value is None else str(value)
