"""What PyMC and Stan share: a plan whose every variable is continuous, with a density that has gradients."""

import math
from dataclasses import replace

import numpy as np

from ....distributions import Distribution, Gamma, Normal
from ....elicit.geometric import GeometricPool
from ....elicit.mixture import Mixture
from .plan import Derived, Group, Plan, Variable
from .text import number

# Beyond these the Bessel function in the bivariate gamma's density underflows, or takes thousands of terms.
_LARGEST_SHAPE = 30
_LARGEST_RHO = 0.99


def for_nuts(plan: Plan) -> Plan:
    variables, derived, remarks, groups = list(plan.variables), list(plan.derived), list(plan.remarks), []
    for group in plan.groups:
        if group.family == "bivariate_gamma" and _needs_helpers(group):
            helpers, second = _through_helpers(group)
            variables += helpers
            derived.append(second)
            continue
        unranked = [member for member in group.members if isinstance(member.distribution, GeometricPool)]
        remarks += [
            f"“{member.name}” is independent of the others in this code. A copula needs its CDF, and a logarithmic "
            "pool of these families has no formula for one. Use the linear pool, or the code for SciPy or R."
            for member in unranked
        ]
        if len(group.members) - len(unranked) > 1:
            groups.append(_without(group, unranked) if unranked else group)
    return Plan(plan.heading, tuple(variables), tuple(groups), tuple(derived), tuple(remarks))


def parts_of(distribution: Distribution) -> list[tuple[float, Distribution]]:
    """The weights and members of a pool. Any other distribution is its own single part."""
    if isinstance(distribution, Mixture | GeometricPool):
        return list(zip(distribution.weights, distribution.components, strict=True))
    return [(1.0, distribution)]


def edges_inside(part: Distribution, whole: Distribution) -> list[str]:
    """The comparisons that keep a value within a member's range, where its pool reaches further."""
    (low, high), (lowest, highest) = part.support, whole.support
    return [f"> {number(low)}"] * (low > lowest) + [f"< {number(high)}"] * (high < highest)


def likelihood_notes(plan: Plan, counted: str, measured: str) -> list[str]:
    """Lines for a comment that shows where the data go, with the study's own counts if it has some."""
    lines = [
        counted.format(symbol=one.symbol, failures=one.observed[0], exposure=number(one.observed[1]))
        for one in plan.variables
        if one.observed
    ]
    if lines:
        return ["Your likelihood goes here. For the failures recorded in the study, it is:", *lines]
    example = next((one for one in plan.variables if one.is_rate), plan.variables[0])
    line = (counted if example.is_rate else measured).format(
        symbol=example.symbol, failures="failures", exposure="exposure"
    )
    return ["Your likelihood goes here. For example:", line]


def _without(group: Group, members: list[Variable]) -> Group:
    kept = [place for place, member in enumerate(group.members) if member not in members]
    matrix = tuple(map(tuple, np.array(group.matrix)[np.ix_(kept, kept)].tolist()))
    return replace(group, members=tuple(group.members[place] for place in kept), matrix=matrix)


def _gammas(group: Group) -> tuple[Gamma, Gamma]:
    first, second = (member.distribution for member in group.members)
    assert isinstance(first, Gamma) and isinstance(second, Gamma)
    return first, second


def unit_rates(group: Group) -> tuple[str, str, str]:
    """The two members of a bivariate gamma, each scaled to a rate of 1, and their shape."""
    gammas = _gammas(group)
    first, second = (f"{number(gamma.rate)} * {one.symbol}" for gamma, one in zip(gammas, group.members, strict=True))
    return first, second, number(gammas[0].shape)


def _needs_helpers(group: Group) -> bool:
    shape = _gammas(group)[0].shape
    return shape > _LARGEST_SHAPE or (group.theta > _LARGEST_RHO and shape > 0.5)


def _through_helpers(group: Group) -> tuple[list[Variable], Derived]:
    """Given the first rate, the second is a noncentral chi-square: the square of a normal, plus a gamma."""
    (first, second), (source, variable), rho = _gammas(group), group.members, group.theta
    comment = (f"A helper for “{variable.name}”, with no meaning of its own.",)
    helpers = [
        Variable(f"{variable.symbol}_{part.family}", variable.name, part, part, comment)
        for part in (Normal(0, 1), Gamma(first.shape - 0.5, 1))
    ]
    root = f"({number(rho * first.rate)} * {{0}}) ** 0.5 + {number(math.sqrt((1 - rho) / 2))} * {{1}}"
    formula = f"(({root}) ** 2 + {number(1 - rho)} * {{2}}) / {number(second.rate)}"
    inputs = (source.symbol, *(helper.symbol for helper in helpers))
    how = f"It is drawn exactly, given “{source.name}”, as a noncentral chi-square."
    return helpers, Derived(variable, formula, inputs, (*group.comment, how))
