"""The worked examples that ship with Tertile."""

from pathlib import Path

from .. import checks
from .spec import InversionSpec

EXAMPLES = ("coins", "plume", "deposition", "machines")
_FOLDER = Path(__file__).parents[2] / "assets" / "examples"


def example(name: str) -> InversionSpec:
    """One of `EXAMPLES`. Its notes say which settings are the paper's and which are ours."""
    path = _FOLDER / f"inversion_{checks.one_of(name, 'the example', EXAMPLES)}.json"
    return InversionSpec.model_validate_json(path.read_bytes())
