"""The priors as a Stan program. Each quantity has its own prior, and a term for each dependence joins them."""

import math
from dataclasses import dataclass

import numpy as np

from ....distributions import Distribution
from ....elicit.geometric import GeometricPool
from ....elicit.mixture import Mixture
from .for_nuts import edges_inside, likelihood_notes, parts_of, unit_rates
from .plan import Group, Plan, Variable
from .text import Standard, comment, indented, number, plus, rows_of, scaled, spaced

# Stan starts each parameter between −2 and 2, on a log scale if it is positive.
_STARTS = np.array([-2.0, 2.0])
_LEAST_LOG_DENSITY_AT_START = -1000

_RANKS = """\
// A rank that has rounded to 0 or 1 would give the copula an infinite logarithm.
vector inside(vector ranks) {
  return fmin(fmax(ranks, 1e-15), 1 - 1e-15);
}"""

_HELPERS = {
    "bivariate_gamma": """\
// The log of the joint density over the product of the marginals, for two gammas of rate 1.
real bivariate_gamma(real x, real y, real shape, real rho) {
  real root = sqrt(rho * x) * sqrt(y);
  real bessel = log_modified_bessel_first_kind(shape - 1, 2 * root / (1 - rho)) - (shape - 1) * log(root);
  return bessel - rho * (x + y) / (1 - rho) + lgamma(shape) - log1m(rho);
}""",
    "gaussian": """\
real gaussian_copula(vector ranks, matrix correlation) {
  vector[rows(ranks)] scores = inv_Phi(inside(ranks));
  return multi_normal_lpdf(scores | rep_vector(0, rows(ranks)), correlation) - std_normal_lpdf(scores);
}""",
    "frank": """\
real frank_copula(vector ranks, real theta) {
  vector[2] u = inside(ranks);
  real t = abs(theta);
  real v = theta > 0 ? u[2] : 1 - u[2];
  real half = t * (u[1] - v) / 2;
  return log(t) + log1m_exp(-t) - 2 * log_sum_exp(log1m_exp(-t * v) - half, log1m_exp(-t * (1 - v)) + half);
}""",
    "gumbel": """\
real gumbel_copula(vector ranks, real theta) {
  vector[2] a = -log(inside(ranks));
  real total = log_sum_exp(theta * log(a));
  real root = exp(total / theta);
  return sum(a) - root + (theta - 1) * sum(log(a)) + (1 / theta - 2) * total + log(root + theta - 1);
}""",
    "clayton": """\
real clayton_copula(vector ranks, real theta) {
  vector[2] a = -log(inside(ranks));
  return log1p(theta) + (1 + theta) * sum(a) - (2 + 1 / theta) * log_diff_exp(log_sum_exp(theta * a), 0);
}""",
}


@dataclass(frozen=True)
class _Sampled:
    """How a variable is sampled: its lines in the parameters, transformed parameters and model blocks."""

    parameter: str
    transformed: list[str]
    prior: list[str]


def stan_code(plan: Plan) -> str:
    """`plan` has been through `for_nuts`."""
    copulas = [group for group in plan.groups if group.family != "bivariate_gamma"]
    ranked = {member.symbol for group in copulas for member in group.members}
    sampled = {one: _sampled(one, one.symbol in ranked) for one in plan.drawn}
    functions = [_RANKS] * bool(copulas) + [helper for family, helper in _HELPERS.items() if family in plan.families]
    transformed = [[line for one in sampled.values() for line in one.transformed]]
    for one in plan.derived:
        formula = one.formula.format(*one.inputs).replace("**", "^")
        said = comment([*one.variable.comment, *one.comment], "//")
        transformed.append([*said, f"real {one.variable.symbol} = {formula};"])
    counted, measured = "{failures} ~ poisson({symbol} * {exposure});", "measurements ~ normal({symbol}, error);"
    model = [
        [line for one in sampled.values() for line in one.prior],
        *([*comment(group.comment, "//"), *_dependence(group)] for group in plan.groups),
        [f"// {line}" for line in likelihood_notes(plan, counted, measured)],
    ]
    blocks = {
        "functions": spaced(function.splitlines() for function in functions),
        "parameters": spaced([*comment(one.comment, "//"), found.parameter] for one, found in sampled.items()),
        "transformed parameters": spaced(transformed),
        "model": spaced(model),
    }
    program = [[f"{name} {{", *indented(lines, 2), "}"] for name, lines in blocks.items() if lines]
    return "\n".join(spaced([plan.opening("Stan", "//"), *program])) + "\n"


def _sampled(variable: Variable, ranked: bool) -> _Sampled:
    symbol, distribution = variable.symbol, variable.distribution
    low, high = distribution.support
    if not ranked and _starts_well(distribution):
        form = Standard.of(distribution)
        bounds = "" if math.isinf(low) else "<lower=0>" if math.isinf(high) else "<lower=0, upper=1>"
        return _Sampled(f"real{bounds} {symbol};", [], [form.fill(f"{symbol} ~ {form.family}({{0}}, {{1}});")])
    # On a free scale that is centred on the prior, every starting point is a likely value.
    marks = distribution.quantile((0.16, 0.5, 0.84))
    prior = f"target += {_log_density(symbol, distribution)};".splitlines()
    if math.isinf(low):
        return _Sampled(f"real{_centred(marks)} {symbol};", [], prior)
    tiny = np.finfo(float).tiny
    marks_above = np.log(np.maximum(marks - low, tiny))
    if math.isinf(high):
        free, marks = f"{symbol}_log", marks_above
        value, jacobian = f"exp({free})", free
    else:
        free, marks = f"{symbol}_logit", marks_above - np.log(np.maximum(high - marks, tiny))
        value, jacobian = scaled(high - low, f"inv_logit({free})"), f"log_inv_logit({free}) + log1m_inv_logit({free})"
    transformed = [f"real {symbol} = {plus(value, low)};"]
    return _Sampled(f"real{_centred(marks)} {free};", transformed, [*prior, f"target += {jacobian};  // Jacobian"])


def _starts_well(distribution: Distribution) -> bool:
    """Whether a plain declaration will do."""
    if isinstance(distribution, Mixture | GeometricPool) or not Standard.of(distribution).is_plain:
        return False
    low, high = distribution.support
    starts = _STARTS if math.isinf(low) else np.exp(_STARTS) if math.isinf(high) else 1 / (1 + np.exp(_STARTS))
    return bool(distribution.log_pdf(starts).min() > _LEAST_LOG_DENSITY_AT_START)


def _centred(marks: np.ndarray) -> str:
    spread = float(marks[2] - marks[0]) / 2 or 1.0
    centre = round(float(marks[1]), 2 - math.floor(math.log10(spread)))
    return f"<offset={number(centre)}, multiplier={number(float(f'{spread:.2g}'))}>"


def _call(kind: str, symbol: str, part: Distribution, whole: Distribution, outside: str) -> str:
    """A member's lpdf or cdf. Stan rejects a value beyond its range, so such a value gets `outside` instead."""
    form = Standard.of(part)
    call = form.fill(f"{form.family}_{kind}({form.textbook_value(symbol)} | {{0}}, {{1}})")
    within = " && ".join(f"{symbol} {edge}" for edge in edges_inside(part, whole))
    return f"({within} ? {call} : {outside})" if within else call


def _log_density(symbol: str, distribution: Distribution) -> str:
    parts = parts_of(distribution)
    calls = [(weight, part, _call("lpdf", symbol, part, distribution, "negative_infinity()")) for weight, part in parts]
    if not isinstance(distribution, Mixture):
        return "\n  + ".join(scaled(weight, call) for weight, _, call in calls)
    terms = [f"  log({number(weight / Standard.of(part).width)}) + {call}" for weight, part, call in calls]
    return "log_sum_exp({\n" + ",\n".join(terms) + "\n})"


def _rank(variable: Variable) -> str:
    symbol, whole = variable.symbol, variable.distribution
    return "\n    + ".join(
        scaled(weight, _call("cdf", symbol, part, whole, f"step({plus(symbol, -part.quantile(0.5))})"))
        for weight, part in parts_of(whole)
    )


def _dependence(group: Group) -> list[str]:
    if group.family == "bivariate_gamma":
        first, second, shape = unit_rates(group)
        return ["target += bivariate_gamma(", f"  {first}, {second}, {shape}, {number(group.theta)}", ");"]
    ranks = ",\n".join(f"  {_rank(member)}" for member in group.members)
    strength = number(group.theta)
    if group.family == "gaussian":
        strength = "[\n" + ",\n".join(f"  [{row}]" for row in rows_of(group.matrix)) + "\n]"
    return f"target += {group.family}_copula([\n{ranks}\n]', {strength});".splitlines()
