"""The paper's examples, each as a study of its own."""

from ...inversion.examples import example
from ..model import Study
from .model import Inversions


def example_study(name: str) -> Study:
    spec = example(name)
    return Study(name=spec.title, notes=spec.notes, inversions=Inversions(models=(spec,)))
