"""The priors as a PyMC model. Each quantity has its own prior, and a potential for each dependence joins them."""

import math

from ....distributions import Distribution
from ....elicit.geometric import GeometricPool
from ....elicit.mixture import Mixture
from .for_nuts import edges_inside, likelihood_notes, parts_of, unit_rates
from .plan import Group, Plan, Variable
from .text import Standard, comment, indented, number, plus, rows_of, scaled, spaced

_FAMILIES = {
    "gamma": ("pm.Gamma", "alpha={0}, beta={1}"),
    "lognormal": ("pm.LogNormal", "mu={0}, sigma={1}"),
    "normal": ("pm.Normal", "mu={0}, sigma={1}"),
    "weibull": ("pm.Weibull", "alpha={0}, beta={1}"),
    "beta": ("pm.Beta", "alpha={0}, beta={1}"),
}
_CDFS = {
    "gamma": "pt.gammainc({0}, {1} * {x})",
    "lognormal": "pm.math.invprobit((pt.log({x}) - {0}) / {1})",
    "normal": "pm.math.invprobit(({x} - {0}) / {1})",
    "weibull": "-pt.expm1(-(({x} / {1}) ** {0}))",
    "beta": "pt.betainc({0}, {1}, {x})",
}

_RANKS = """\
def inside(ranks):
    # A rank that has rounded to 0 or 1 would give the copula an infinite logarithm.
    return pt.clip(pt.stack(ranks), 1e-15, 1 - 1e-15)"""

_HELPERS = {
    "bivariate_gamma": '''\
def bivariate_gamma(x, y, shape, rho):
    """The log of the joint density over the product of the marginals, for two gammas of rate 1."""
    root = pt.sqrt(rho * x) * pt.sqrt(y)
    z = 2 * root / (1 - rho)
    bessel = pt.log(pt.ive(shape - 1, z)) + z - (shape - 1) * pt.log(root)
    return bessel - rho * (x + y) / (1 - rho) + math.lgamma(shape) - math.log1p(-rho)''',
    "gaussian": """\
def gaussian_copula(ranks, correlation):
    scores = pm.math.probit(inside(ranks))
    excess = np.linalg.inv(correlation) - np.eye(len(correlation))
    return -(scores @ excess @ scores + np.linalg.slogdet(correlation)[1]) / 2""",
    "frank": """\
def frank_copula(ranks, theta):
    u, v = inside(ranks)
    t, v = abs(theta), (v if theta > 0 else 1 - v)
    half = t * (u - v) / 2
    below = pt.logaddexp(pt.log1mexp(-t * v) - half, pt.log1mexp(-t * (1 - v)) + half)
    return math.log(-t * math.expm1(-t)) - 2 * below""",
    "gumbel": """\
def gumbel_copula(ranks, theta):
    a, b = -pt.log(inside(ranks))
    total = pt.logaddexp(theta * pt.log(a), theta * pt.log(b))
    root = pt.exp(total / theta)
    return a + b - root + (theta - 1) * pt.log(a * b) + (1 / theta - 2) * total + pt.log(root + theta - 1)""",
    "clayton": """\
def clayton_copula(ranks, theta):
    a, b = -pt.log(inside(ranks))
    total = pt.logaddexp(theta * a, theta * b)
    return math.log1p(theta) + (1 + theta) * (a + b) - (2 + 1 / theta) * (total + pt.log1mexp(-total))""",
}

_POTENTIALS = (
    "pm.sample_prior_predictive ignores potentials, and this model has some. To draw from the prior, call pm.sample "
    "before you add a likelihood."
)
_EXAMPLE = """\
if __name__ == "__main__":
    print(pm.stats.summary(pm.sample(model=model), round_to="none"))"""


def pymc_code(plan: Plan) -> str:
    """`plan` has been through `for_nuts`."""
    steps = [[*comment(one.comment), *_declared(one)] for one in plan.drawn]
    for one in plan.derived:
        symbol, formula = one.variable.symbol, one.formula.format(*one.inputs)
        said = comment([*one.variable.comment, *one.comment])
        steps.append([*said, f'{symbol} = pm.Deterministic("{symbol}", {formula})'])
    steps += [[*comment(group.comment), *_potential(group)] for group in plan.groups]
    counted = 'pm.Poisson("{symbol}_failures", mu={symbol} * {exposure}, observed={failures})'
    measured = 'pm.Normal("{symbol}_measured", mu={symbol}, sigma=error, observed=measurements)'
    steps.append([f"# {line}" for line in likelihood_notes(plan, counted, measured)])
    copulas = any(group.family != "bivariate_gamma" for group in plan.groups)
    has_potentials = plan.groups or any(_needs_potential(one.distribution) for one in plan.drawn)
    body = [
        _RANKS.splitlines() if copulas else [],
        *(helper.splitlines() for family, helper in _HELPERS.items() if family in plan.families),
        [*comment([_POTENTIALS] if has_potentials else []), "with pm.Model() as model:", *indented(spaced(steps), 4)],
        _EXAMPLE.splitlines(),
    ]
    statements = "\n".join(line for block in body for line in block if not line.lstrip().startswith("#"))
    imports = [
        ["import math"] * (statements.count("math.") > statements.count("pm.math.")),
        ["import numpy as np"] * ("np." in statements)
        + ["import pymc as pm"]
        + ["import pytensor.tensor as pt"] * ("pt." in statements),
    ]
    return "\n".join(spaced([spaced([plan.opening("PyMC"), *imports]), *body], 2)) + "\n"


def _needs_potential(distribution: Distribution) -> bool:
    """Whether PyMC has no distribution to build it from."""
    if isinstance(distribution, Mixture):
        parts = distribution.components
        return not all(Standard.of(part).is_plain and part.support == distribution.support for part in parts)
    return isinstance(distribution, GeometricPool)


def _declared(variable: Variable) -> list[str]:
    symbol, distribution = variable.symbol, variable.distribution
    if _needs_potential(distribution):
        return _pool(symbol, distribution)
    if isinstance(distribution, Mixture):
        parts = [f"    {_unnamed(part)}," for part in distribution.components]
        weights = rows_of([distribution.weights])[0]
        return [f'{symbol} = pm.Mixture("{symbol}", w=[{weights}], comp_dists=[', *parts, "])"]
    form = Standard.of(distribution)
    family, arguments = _FAMILIES[form.family]
    if form.is_plain:
        return [f'{symbol} = {family}("{symbol}", {form.fill(arguments)})']
    return [
        f'{symbol}_standard = {family}("{symbol}_standard", {form.fill(arguments)})',
        f'{symbol} = pm.Deterministic("{symbol}", {plus(scaled(form.width, f"{symbol}_standard"), form.shift)})',
    ]


def _pool(symbol: str, pool: Distribution) -> list[str]:
    low, high = (number(end) if math.isfinite(end) else "None" for end in pool.support)
    bounds = "" if low == high == "None" else f", transform=pm.distributions.transforms.Interval({low}, {high})"
    linear = isinstance(pool, Mixture)
    terms = []
    for weight, part in parts_of(pool):
        form = Standard.of(part)
        density = f"pm.logp({_unnamed(part)}, {form.textbook_value(_safe(symbol, part, pool))})"
        if within := _within(symbol, part, pool):
            density = f"pt.switch({within}, {density}, -np.inf)"
        terms.append(plus(density, math.log(weight / form.width)) if linear else scaled(weight, density))
    opening, closing = ("pt.logsumexp(pt.stack([", "]))") if linear else ("sum([", "])")
    return [
        f'{symbol} = pm.Flat("{symbol}", initval={number(pool.quantile(0.5))}{bounds})',
        f'pm.Potential("{symbol}_pool", {opening}',
        *(f"    {term}," for term in terms),
        f"{closing})",
    ]


def _unnamed(distribution: Distribution) -> str:
    form = Standard.of(distribution)
    family, arguments = _FAMILIES[form.family]
    return f"{family}.dist({form.fill(arguments)})"


def _within(symbol: str, part: Distribution, whole: Distribution) -> str:
    return " & ".join(f"({symbol} {edge})" for edge in edges_inside(part, whole))


def _safe(symbol: str, part: Distribution, whole: Distribution) -> str:
    """The value, swapped for a harmless one outside the member's range, where a gradient would be undefined."""
    within = _within(symbol, part, whole)
    return f"pt.switch({within}, {symbol}, {number(part.quantile(0.5))})" if within else symbol


def _rank(variable: Variable) -> str:
    symbol, whole, terms = variable.symbol, variable.distribution, []
    for weight, part in parts_of(whole):
        form = Standard.of(part)
        rank = form.fill(_CDFS[form.family], x=form.textbook_value(_safe(symbol, part, whole))).replace("- -", "+ ")
        if within := _within(symbol, part, whole):
            rank = f"pt.switch({within}, {rank}, {symbol} > {number(part.quantile(0.5))})"
        terms.append(scaled(weight, rank))
    return "\n    + ".join(terms)


def _potential(group: Group) -> list[str]:
    opening = f'pm.Potential("{group.members[0].symbol}_dependence", '
    if group.family == "bivariate_gamma":
        first, second, shape = unit_rates(group)
        return [opening + "bivariate_gamma(", f"    {first}, {second}, shape={shape}, rho={number(group.theta)}", "))"]
    ranks = ["ranks = [", *(line for one in group.members for line in f"    {_rank(one)},".splitlines()), "]"]
    if group.family != "gaussian":
        return [*ranks, f"{opening}{group.family}_copula(ranks, theta={number(group.theta)}))"]
    matrix = ["correlation = [", *(f"    [{row}]," for row in rows_of(group.matrix)), "]"]
    return [*ranks, *matrix, f"{opening}gaussian_copula(ranks, correlation))"]
