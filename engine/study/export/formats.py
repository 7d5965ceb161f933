"""The forms in which the priors leave Tertile."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from ... import checks
from ..document import study_to_json
from ..model import Study
from .code.for_nuts import for_nuts
from .code.plan import Plan, plan_of
from .code.pymc_code import pymc_code
from .code.r_code import r_code
from .code.scipy_code import scipy_code
from .code.stan_code import stan_code
from .priors import priors_json
from .sharing import shareable


@dataclass(frozen=True)
class Tool:
    """A tool that code is written for. `language` names its syntax, and `use` says what to do with the file."""

    title: str
    language: str
    ending: str
    write: Callable[[Plan], str]
    uses_nuts: bool
    use: str


@dataclass(frozen=True)
class Code:
    """`remarks` also stand at the head of the `text`."""

    text: str
    remarks: tuple[str, ...]


TOOLS = {
    "scipy": Tool("SciPy", "python", "py", scipy_code, False, "Call sample(n) for joint draws, or use priors."),
    "pymc": Tool("PyMC", "python", "py", pymc_code, True, "Add your likelihood where it says, and sample the model."),
    "stan": Tool("Stan", "stan", "stan", stan_code, True, "Add your data, and your likelihood where it says."),
    "r": Tool("R", "r", "R", r_code, False, "Call sample_priors(n) for joint draws. It needs no packages."),
}
FORMATS = ("json", *TOOLS)


def export_text(study: Study, format: str, letters: bool = False) -> str:
    """The study's priors in one of `FORMATS`. With `letters`, the experts are not named."""
    if checks.one_of(format, "the format", FORMATS) == "json":
        return _json(shareable(study, letters))
    return export_code(study, format, letters).text


def export_code(study: Study, tool: str, letters: bool = False) -> Code:
    plan = _plan(shareable(study, letters))
    plan = for_nuts(plan) if TOOLS[tool].uses_nuts else plan
    return Code(TOOLS[tool].write(plan), plan.remarks)


study_file = lru_cache(maxsize=1)(study_to_json)
_json = lru_cache(maxsize=2)(priors_json)
_plan = lru_cache(maxsize=2)(plan_of)
