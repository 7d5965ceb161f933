"""The priors for base R, and a function that draws from them jointly."""

from ....distributions import Distribution
from ....elicit.geometric import GeometricPool
from ....elicit.mixture import Mixture
from .plan import Group, Plan, Variable
from .text import Standard, comment, indented, number, rows_of, spaced, tabulated_range

_FAMILIES = {
    "gamma": '"gamma", shape = {0}, rate = {1}',
    "lognormal": '"lnorm", meanlog = {0}, sdlog = {1}',
    "normal": '"norm", mean = {0}, sd = {1}',
    "weibull": '"weibull", shape = {0}, scale = {1}',
    "beta": '"beta", shape1 = {0}, shape2 = {1}',
}

_DISTRIBUTION = """\
# One of R's families as a density, a CDF and a quantile function, for shift + width * its value.
distribution <- function(family, ..., shift = 0, width = 1) {
  use <- function(kind) match.fun(paste0(kind, family))
  list(
    log_density = function(x) use("d")((x - shift) / width, ..., log = TRUE) - log(width),
    cdf = function(x) use("p")((x - shift) / width, ...),
    quantile = function(p) shift + width * use("q")(p, ...)
  )
}"""

_POOL_TOOLS = """\
# A pool has no quantile function of its own, so it is tabulated on a fine grid.
fine_grid <- function(parts) unlist(lapply(parts, function(part) part$quantile(pnorm(seq(-7, 7, 0.0035)))))
weighted <- function(weights, parts, f) Reduce(`+`, Map(function(weight, part) weight * f(part), weights, parts))
tabulated <- function(edges, masses) {
  below <- c(0, cumsum(masses)) / sum(masses)
  heights <- c(-Inf, log(masses / sum(masses) / diff(edges)), -Inf)
  list(
    log_density = function(x) heights[findInterval(x, edges) + 1],
    cdf = approxfun(edges, below, rule = 2),
    quantile = approxfun(below, edges, rule = 2, ties = "ordered")
  )
}"""

_HELPERS = {
    "mixture": """\
# The weighted mixture.
linear_pool <- function(weights, parts) {
  edges <- sort(unique(fine_grid(parts)))
  tabulated(edges, pmax(diff(weighted(weights, parts, function(part) part$cdf(edges))), 0))
}""",
    "logarithmic pool": """\
# The product of the densities, each raised to its weight.
logarithmic_pool <- function(weights, parts, low, high) {
  edges <- sort(unique(c(seq(low, high, length.out = 4001), pmin(pmax(fine_grid(parts), low), high))))
  logs <- weighted(weights, parts, function(part) part$log_density(edges[-1] - diff(edges) / 2))
  logs[!is.finite(logs)] <- -Inf
  tabulated(edges, exp(logs - max(logs)) * diff(edges))
}""",
    "frank": """\
frank_ranks <- function(n, theta) {
  u <- runif(n)
  w <- runif(n)
  t <- abs(theta)
  v <- u + log((w + (1 - w) * exp(-t * u)) / (1 - w + w * exp(-t * (1 - u)))) / t
  cbind(u, if (theta > 0) v else 1 - v)
}""",
    "gumbel": """\
gumbel_ranks <- function(n, theta) {
  share <- runif(n)
  radius <- rgamma(n, shape = 1 + (runif(n) < 1 / theta))
  exp(-radius * cbind(share, 1 - share)^(1 / theta))
}""",
    "clayton": """\
clayton_ranks <- function(n, theta) {
  u <- runif(n)
  cbind(u, u * (runif(n)^(-theta / (1 + theta)) - 1 + u^theta)^(-1 / theta))
}""",
}


def r_code(plan: Plan) -> str:
    entries = [[*comment(one.comment), *f"{one.symbol} = {_call(one.own)},".splitlines()] for one in plan.variables]
    entries[-1][-1] = entries[-1][-1].removesuffix(",")
    steps = [[f"draws${one.symbol} <- {_prior(one)}$quantile(runif(n))" for one in plan.alone]]
    steps += [[*comment(group.comment), *_joint_draws(group)] for group in plan.groups]
    for one in plan.derived:
        formula = one.formula.format(*(f"draws${symbol}" for symbol in one.inputs))
        steps.append([*comment(one.comment), f"draws${one.variable.symbol} <- {formula}"])
    body = spaced([["draws <- list()"], *steps, ["as.data.frame(draws[names(priors)])"]])
    blocks = [
        plan.opening("R"),
        _DISTRIBUTION.splitlines(),
        _POOL_TOOLS.splitlines() if plan.families & {Mixture.family, GeometricPool.family} else [],
        *(helper.splitlines() for family, helper in _HELPERS.items() if family in plan.families),
        ["# Each quantity on its own.", "priors <- list(", *indented(spaced(entries), 2), ")"],
        [
            "# Joint draws of every quantity, as a data frame.",
            "sample_priors <- function(n) {",
            *indented(body, 2),
            "}",
        ],
        ["if (sys.nframe() == 0) print(summary(sample_priors(100000)))"],
    ]
    return "\n".join(spaced(blocks)) + "\n"


def _call(distribution: Distribution) -> str:
    if isinstance(distribution, Mixture | GeometricPool):
        parts = ",\n".join(f"    {_call(part)}" for part in distribution.components)
        arguments = f"\n  weights = c({rows_of([distribution.weights])[0]}),\n  parts = list(\n{parts}\n  )"
        if isinstance(distribution, Mixture):
            return f"linear_pool({arguments}\n)"
        return "logarithmic_pool({},\n  low = {}, high = {}\n)".format(arguments, *tabulated_range(distribution))
    form = Standard.of(distribution)
    moved = f", shift = {number(form.shift)}" * bool(form.shift) + f", width = {number(form.width)}" * (form.width != 1)
    return f"distribution({form.fill(_FAMILIES[form.family])}{moved})"


def _prior(variable: Variable) -> str:
    return f"priors${variable.symbol}" if variable.distribution is variable.own else _call(variable.distribution)


def _joint_draws(group: Group) -> list[str]:
    if group.family == "bivariate_gamma":
        each = "draws${name} <- rgamma(n, shape = shape + shared, rate = {1} / (1 - rho))"
        return [
            Standard.of(group.members[0].distribution).fill("shape <- {0}"),
            f"rho <- {number(group.theta)}",
            "shared <- rnbinom(n, size = shape, prob = 1 - rho)",
            *(Standard.of(one.distribution).fill(each, name=one.symbol) for one in group.members),
        ]
    if group.family == "gaussian":
        rows = ",\n".join(f"  c({row})" for row in rows_of(group.matrix))
        ranks = f"correlation <- rbind(\n{rows}\n)".splitlines()
        ranks.append(f"ranks <- pnorm(matrix(rnorm(n * {len(group.members)}), n) %*% chol(correlation))")
    else:
        ranks = [f"ranks <- {group.family}_ranks(n, theta = {number(group.theta)})"]
    members = enumerate(group.members, 1)
    return ranks + [f"draws${one.symbol} <- {_prior(one)}$quantile(ranks[, {column}])" for column, one in members]
