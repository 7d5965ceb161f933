"""The worked examples that ship with Tertile."""

from pathlib import Path

from ..errors import InputError
from ..formatting import listed
from .spec import InversionSpec

EXAMPLES = ("coins", "plume", "deposition", "machines")
_FOLDER = Path(__file__).parents[2] / "assets" / "examples"


def example(name: str) -> InversionSpec:
    """One of `EXAMPLES`. Its notes say which settings are the paper's and which are ours."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example called {name!r}. Choose {listed(EXAMPLES, 'or')}.")
    return InversionSpec.model_validate_json((_FOLDER / f"inversion_{name}.json").read_bytes())
