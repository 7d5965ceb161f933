"""Many related failure rates, each updated by its own count and by everyone else's."""

from engine.study.linked import examples
from pages.ui import frame
from pages.ui.linked import group_steps, steps

EXAMPLE = steps.Example(
    "Open the piston rings",
    "Its counts and tertiles are published by Wilson and Farrow.",
    examples.piston_rings,
    {"counts": "results"},
)

frame.heading("related_counts", "Many similar units, each with few failures. Let each one borrow from the rest.")
group_steps.show(steps.require_study(EXAMPLE), "counts", EXAMPLE)
