"""What the code must say, in no language: which priors, joined how, with which comments."""

import math
import textwrap
from dataclasses import dataclass, replace

from ....distributions import Distribution
from ....errors import InputError
from ....formatting import listed, significant
from ....rates.bivariate_gamma import BivariateGamma
from ....version import VERSION
from ...beliefs import describe_distribution
from ...borrowing.joint import Joint
from ...model import Study
from .. import conventions, standing
from ..standing import PairStanding, QuantityStanding
from . import text
from .score_matrix import Matrix, groups_of, score_matrix

_LONGEST_QUOTATION = 280
_KEEPING_PRIORS = "To keep each rate's own prior in the joint one, choose the Gaussian copula on the Posterior page."


@dataclass(frozen=True)
class Variable:
    """`distribution` is its marginal in the joint prior: `own`, unless another stands in. `observed` is a failure
    count and its exposure."""

    symbol: str
    name: str
    own: Distribution
    distribution: Distribution
    comment: tuple[str, ...]
    is_rate: bool = False
    observed: tuple[int, float] | None = None


@dataclass(frozen=True)
class Group:
    """Variables that depend on each other. `theta` is ρ for the bivariate gamma; a Gaussian copula has a `matrix`."""

    family: str
    members: tuple[Variable, ...]
    comment: tuple[str, ...]
    theta: float = 0.0
    matrix: Matrix = ()


@dataclass(frozen=True)
class Derived:
    """A variable that is a function of others. The formula is arithmetic, with ** for a power and {0}… for `inputs`."""

    variable: Variable
    formula: str
    inputs: tuple[str, ...]
    comment: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    """`remarks` say what was left out, and where the code departs from what was said."""

    heading: str
    variables: tuple[Variable, ...]
    groups: tuple[Group, ...] = ()
    derived: tuple[Derived, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def drawn(self) -> list[Variable]:
        """The variables that are not functions of others."""
        derived = {one.variable.symbol for one in self.derived}
        return [variable for variable in self.variables if variable.symbol not in derived]

    @property
    def alone(self) -> list[Variable]:
        joined = {member.symbol for group in self.groups for member in group.members}
        return [variable for variable in self.drawn if variable.symbol not in joined]

    @property
    def families(self) -> set[str]:
        """Those of its priors and of its dependences, by which a writer knows the helper functions to include."""
        return {variable.own.family for variable in self.variables} | {group.family for group in self.groups}

    def opening(self, tool: str, mark: str = "#") -> list[str]:
        # Python reads a source file's encoding from its first two lines, so those hold no user's words.
        first = [f"{mark} Priors for {tool}, written by Tertile {VERSION}.", mark]
        return first + text.comment([self.heading, *(f"Note: {remark}" for remark in self.remarks)], mark)


def plan_of(study: Study) -> Plan:
    variables, remarks = _variables(study)
    pairs = []
    for pair in standing.pair_standings(study):
        if obstacle := _obstacle(pair, variables):
            remarks.append(f"The correlation of {pair.subject} is left out. {obstacle}")
        else:
            pairs.append(pair)
    joint, joint_remarks = standing.joint_standing(study)
    couple = {joint.target.id, joint.related.id} if joint else set()
    if joint and not joint.settled:
        remarks.append(
            f"Until a correlation is settled for “{joint.target.name}” and “{joint.related.name}”, the Posterior page "
            f"works with {significant(joint.correlation)}. That is nobody's judgement, so this code does not use it."
        )
    groups: list[Group] = []
    derived: list[Derived] = []
    for ids, links in groups_of(pairs):
        members = [variables[one] for one in ids]
        try:
            if joint and set(ids) == couple and joint.family != "gaussian":
                group, ties = _joint_prior(joint, variables)
                remarks += [*joint_remarks, *[_KEEPING_PRIORS] * bool(joint.notes)]
            else:
                group, ties = _gaussian_copula(members, ids, links)
                if joint and joint.settled and couple < set(ids):
                    remarks.append(
                        f"“{joint.target.name}” and “{joint.related.name}” are correlated with other quantities too, "
                        "so one Gaussian copula joins them all, in place of the Posterior page's prior for the two."
                    )
        except InputError as error:
            names = listed([f"“{member.name}”" for member in members])
            remarks.append(f"{names} are independent in this code: their correlations cannot be used. {error}")
        else:
            groups += [group] if group else []
            derived += ties
    return Plan(f"Study: {study.name}", tuple(variables.values()), tuple(groups), tuple(derived), tuple(remarks))


def _variables(study: Study) -> tuple[dict[str, Variable], list[str]]:
    names = text.symbols(study.quantities)
    variables, remarks = {}, []
    for found in standing.quantity_standings(study):
        source = found.belief or found.implied
        try:
            if source is None:
                raise InputError(" ".join(found.remarks))
            conventions.stated(source.distribution)
        except InputError as error:
            remarks.append(f"“{found.quantity.name}” is left out. {error}")
            continue
        variables[found.quantity.id] = _variable(found, names[found.quantity.id], source.distribution)
        stand_in = f" {describe_distribution(source.distribution)} has them, and stands in." if found.implied else ""
        remarks += [remark + stand_in for remark in found.remarks]
    if not variables:
        raise InputError(f"There is no prior to write code for yet. {remarks[0] if remarks else 'Add a quantity.'}")
    return variables, remarks


def _variable(found: QuantityStanding, symbol: str, distribution: Distribution) -> Variable:
    quantity = found.quantity
    unit = f" ({label})" if (label := quantity.working_view.label) else ""
    reason = found.judgements[0].reason if len(found.judgements) == 1 else ""
    said = [f"{quantity.name}{unit}: {found.origin}.", quantity.definition, reason and f"Reason: {reason}"]
    comment = tuple(textwrap.shorten(words, _LONGEST_QUOTATION, placeholder=" …") for words in said)
    exposure = quantity.working_exposure(quantity.exposure) if quantity.is_rate else None
    observed = (quantity.failures, exposure) if exposure and quantity.failures is not None else None
    return Variable(symbol, quantity.name, distribution, distribution, comment, quantity.is_rate, observed)


def _obstacle(pair: PairStanding, variables: dict[str, Variable]) -> str | None:
    if pair.correlation is None:
        return " ".join(pair.remarks)
    for quantity in (pair.first, pair.second):
        if quantity.id not in variables:
            return f"“{quantity.name}” has no usable prior."
    return None


def _joint_prior(joint: Joint, variables: dict[str, Variable]) -> tuple[Group | None, list[Derived]]:
    """The Posterior page's prior. Each rate's entry in `variables` takes the marginal that this prior gives it."""
    prior, ids = joint.prior, (joint.target.id, joint.related.id)
    exact = abs(joint.correlation) == 1
    if not exact and not isinstance(prior, BivariateGamma) and prior.copula.is_perfect:
        raise InputError("Each rate would fix the other exactly. Settle on a slightly weaker correlation.")
    for one, marginal in zip(ids, prior.marginals, strict=True):
        if not _same(marginal, variables[one].own):
            note = f"In the joint prior, {describe_distribution(marginal)} stands in for it."
            variables[one] = replace(variables[one], distribution=marginal, comment=(*variables[one].comment, note))
    members = variables[ids[0]], variables[ids[1]]
    if exact:
        return None, [_tie(*members, joint.correlation)]
    if abs(joint.correlation) < 1e-12:
        return None, []
    plausible = " (plausibly {} to {})".format(*map(significant, joint.plausible)) if joint.plausible else ""
    comment = (f"{joint.title}, with a Pearson correlation of {significant(joint.correlation, 6)}{plausible}.",)
    theta = prior.rho if isinstance(prior, BivariateGamma) else prior.parameter
    return Group(joint.family, members, comment, theta), []


def _same(first: Distribution, second: Distribution) -> bool:
    """Whether the two differ by no more than rounding."""
    return type(first) is type(second) and math.isclose(first.mean, second.mean) and math.isclose(first.sd, second.sd)


def _gaussian_copula(
    members: list[Variable], ids: list[str], links: list[PairStanding]
) -> tuple[Group | None, list[Derived]]:
    scores = score_matrix(ids, [member.distribution for member in members], links)
    ties = [_tie(members[source], members[place], sign) for place, (source, sign) in scores.tied.items()]
    free = tuple(member for place, member in enumerate(members) if place not in scores.tied)
    if len(free) < 2 or not any(link.correlation and link.correlation.value for link in links):
        return None, ties
    settled = [f"{significant(link.correlation.value, 6)} for {link.subject}" for link in links if link.correlation]
    comment = f"Gaussian copula, matched to the Pearson correlation{'s' * (len(links) > 1)} {'; '.join(settled)}."
    return Group("gaussian", free, (comment, scores.completion), matrix=scores.matrix), ties


def _tie(source: Variable, variable: Variable, sign: float) -> Derived:
    first, second = source.distribution, variable.distribution
    slope = sign * second.sd / first.sd
    intercept = second.mean - slope * first.mean
    formula = text.plus(text.scaled(slope, "{0}"), intercept if abs(intercept) > 1e-9 * second.sd else 0)
    return Derived(variable, formula, (source.symbol,), (f"At a correlation of {sign:g}, “{source.name}” fixes it.",))
