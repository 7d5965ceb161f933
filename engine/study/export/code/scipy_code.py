"""The priors as scipy.stats distributions, and a function that draws from them jointly."""

from ....distributions import Distribution
from ....elicit.geometric import GeometricPool
from ....elicit.mixture import Mixture
from .plan import Group, Plan, Variable
from .text import Standard, comment, indented, number, rows_of, spaced, tabulated_range

_FAMILIES = {
    "gamma": "stats.gamma(a={0}, scale=1 / {1}{loc})",
    "lognormal": "stats.lognorm(s={1}, scale=np.exp({0}){loc})",
    "normal": "stats.norm(loc={0}, scale={1})",
    "weibull": "stats.weibull_min(c={0}, scale={1}{loc})",
    "beta": "stats.beta(a={0}, b={1}{loc}{scale})",
}

_HELPERS = {
    "mixture": '''\
def linear_pool(weights, parts):
    """The weighted mixture, tabulated on a fine grid."""
    levels = stats.norm.cdf(np.linspace(-7, 7, 4001))
    edges = np.unique([part.ppf(levels) for part in parts])
    below = sum(weight * part.cdf(edges) for weight, part in zip(weights, parts))
    return stats.rv_histogram((np.diff(below).clip(0), edges), density=False)()''',
    "logarithmic pool": '''\
def logarithmic_pool(weights, parts, low, high):
    """The product of the densities, each raised to its weight, tabulated on a fine grid."""
    levels = stats.norm.cdf(np.linspace(-7, 7, 4001))
    edges = np.unique([np.linspace(low, high, 4001), *(part.ppf(levels).clip(low, high) for part in parts)])
    logs = sum(weight * part.logpdf((edges[:-1] + edges[1:]) / 2) for weight, part in zip(weights, parts))
    logs[~np.isfinite(logs)] = -np.inf
    return stats.rv_histogram((np.exp(logs - logs.max()), edges), density=True)()''',
    "frank": """\
def frank_ranks(theta, size, rng):
    u, w = rng.random((2, size))
    t = abs(theta)
    v = u + np.log((w + (1 - w) * np.exp(-t * u)) / (1 - w + w * np.exp(-t * (1 - u)))) / t
    return u, (v if theta > 0 else 1 - v)""",
    "gumbel": """\
def gumbel_ranks(theta, size, rng):
    share = rng.random(size)
    radius = rng.gamma(1 + (rng.random(size) < 1 / theta))
    return np.exp(-radius * share ** (1 / theta)), np.exp(-radius * (1 - share) ** (1 / theta))""",
    "clayton": """\
def clayton_ranks(theta, size, rng):
    u, w = rng.random((2, size))
    return u, u * (w ** (-theta / (1 + theta)) - 1 + u**theta) ** (-1 / theta)""",
}

_EXAMPLE = """\
if __name__ == "__main__":
    for name, values in sample(100_000, seed=1).items():
        print(f"{name}: mean {values.mean():.4g}, sd {values.std():.4g}")"""


def scipy_code(plan: Plan) -> str:
    entries = [[*comment(one.comment), *f'"{one.symbol}": {_frozen(one.own)},'.splitlines()] for one in plan.variables]
    steps = [[f'draws["{one.symbol}"] = {_prior(one)}.rvs(size, random_state=rng)' for one in plan.alone]]
    steps += [[*comment(group.comment), *_joint_draws(group)] for group in plan.groups]
    for one in plan.derived:
        formula = one.formula.format(*(f'draws["{symbol}"]' for symbol in one.inputs))
        steps.append([*comment(one.comment), f'draws["{one.variable.symbol}"] = {formula}'])
    start = [
        '"""Joint draws of every quantity, as {name: array}."""',
        "rng = np.random.default_rng(seed)",
        "draws = {}",
    ]
    body = spaced([start, *steps, ["return {name: draws[name] for name in priors}"]])
    blocks = [
        [*plan.opening("scipy.stats"), "", "import numpy as np", "from scipy import stats"],
        *(helper.splitlines() for family, helper in _HELPERS.items() if family in plan.families),
        ["# Each quantity on its own.", "priors = {", *indented(spaced(entries), 4), "}"],
        ["def sample(size, seed=None):", *indented(body, 4)],
        _EXAMPLE.splitlines(),
    ]
    return "\n".join(spaced(blocks, 2)) + "\n"


def _frozen(distribution: Distribution) -> str:
    if isinstance(distribution, Mixture | GeometricPool):
        parts = "".join(f"        {_frozen(part)},\n" for part in distribution.components)
        arguments = f"\n    weights=[{rows_of([distribution.weights])[0]}],\n    parts=[\n{parts}    ],\n"
        if isinstance(distribution, Mixture):
            return f"linear_pool({arguments})"
        return "logarithmic_pool({}    low={},\n    high={},\n)".format(arguments, *tabulated_range(distribution))
    form = Standard.of(distribution)
    loc, scale = f", loc={number(form.shift)}" * bool(form.shift), f", scale={number(form.width)}" * (form.width != 1)
    return form.fill(_FAMILIES[form.family], loc=loc, scale=scale)


def _prior(variable: Variable) -> str:
    return f'priors["{variable.symbol}"]' if variable.distribution is variable.own else _frozen(variable.distribution)


def _joint_draws(group: Group) -> list[str]:
    if group.family == "bivariate_gamma":
        forms = {one.symbol: Standard.of(one.distribution) for one in group.members}
        return [
            forms[group.members[0].symbol].fill("shape, rho = {0}, {rho}", rho=number(group.theta)),
            "shared = rng.negative_binomial(shape, 1 - rho, size)",
            *(
                form.fill('draws["{name}"] = rng.gamma(shape + shared, (1 - rho) / {1})', name=symbol)
                for symbol, form in forms.items()
            ),
        ]
    if group.family == "gaussian":
        ranks = [
            "correlation = [",
            *(f"    [{row}]," for row in rows_of(group.matrix)),
            "]",
            f"ranks = stats.norm.cdf(np.linalg.cholesky(correlation) @ rng.normal(size=({len(group.members)}, size)))",
        ]
    else:
        ranks = [f"ranks = {group.family}_ranks({number(group.theta)}, size, rng)"]
    return ranks + [f'draws["{one.symbol}"] = {_prior(one)}.ppf(ranks[{row}])' for row, one in enumerate(group.members)]
