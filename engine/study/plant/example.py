"""The synthetic log of two machines, as a study."""

from ...files.tables import parse_table
from ...rates.synthetic import EXAMPLE_CAUSES, example_log
from .. import paths
from ..model import Study
from . import keeping
from .model import LogChoices

NAME = "Two machines (synthetic)"


def with_example_log(study: Study) -> Study:
    table = parse_table(example_log(), "synthetic_two_machines.csv")
    failed = table.labels("Cause")[1]
    never_failed = tuple(cause for cause in EXAMPLE_CAUSES if cause not in failed)
    choices = LogChoices(
        compare="units", target=("Machine A",), related=("Machine B",), causes_never_failed=never_failed
    )
    added = keeping.add_dataset(study, table, NAME, "machines")
    return paths.put(added, ("plant", "datasets", "machines", "log"), choices)


def two_machines() -> Study:
    notes = (
        "Machine A has run for a year and a half, and Machine B, which is like it, for four years. How much of B's "
        "record may A borrow, cause by cause?\n\n"
        f"The log is synthetic: Tertile generated it, and it describes no real plant. Each of {len(EXAMPLE_CAUSES)} "
        "causes has a constant rate on each machine, drawn from a bivariate gamma with a correlation of 0.8."
    )
    return with_example_log(Study(name="A synthetic log of two machines", notes=notes))
