"""Tertile beside NumPyro and PreliZ. A peer's time counts only if its answer agrees with ours."""

import json
import math
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from engine.distributions import Gamma
from engine.elicit.tertiles import fit_tertiles
from engine.formatting import significant
from engine.rates.bivariate_gamma import BivariateGamma

from .harness import Figure, seconds

ROOT = Path(__file__).parent.parent
PEERS = ROOT / ".venv-peers" / "bin" / "python"
_STANDARD_ERRORS = 4


def figures() -> Iterator[Figure]:
    if not PEERS.exists():
        raise SystemExit("The peers' environment is missing. `make bench` builds it.")
    yield _posterior()
    yield _gamma()


def _posterior() -> Figure:
    def ours() -> tuple[float, tuple[float, float]]:
        posterior = BivariateGamma(2, 1, 0.5).posterior((3, 7), (1, 1))
        return posterior.mean, posterior.interval(0.95)

    peer = _ask("nuts", shape=2, rate=1, rho=0.5, counts=[3, 7], exposures=[1, 1])
    exact, noise = BivariateGamma(2, 1, 0.5).posterior((3, 7), (1, 1)), _STANDARD_ERRORS / math.sqrt(peer["effective"])
    _agree("NUTS's mean", peer["mean"], exact.mean, noise * exact.sd)
    for end, level in zip(peer["interval"], (0.025, 0.975), strict=True):
        _agree("the chance below an end of NUTS's interval", exact.cdf(end), level, noise * math.sqrt(0.025 * 0.975))
    return _ratio("Posterior mean and 95% interval, against NumPyro's NUTS", seconds(ours, 20_001), peer, 10_000)


def _gamma() -> Figure:
    # Quartiles that one gamma meets exactly, so that the two ways of fitting must give the same answer.
    lower, median, upper = Gamma(2.35, 0.135).quantile([0.25, 0.5, 0.75]).tolist()
    peer, gamma = _ask("quartile", quartiles=[lower, median, upper]), fit_tertiles(lower, median, upper, (0.25, 0.75))
    _agree("PreliZ's shape", peer["shape"], gamma.shape, 1e-3 * gamma.shape)
    _agree("PreliZ's rate", peer["rate"], gamma.rate, 1e-3 * gamma.rate)
    # Each side is timed for a few seconds, since a short spell can run at half the machine's usual speed.
    taken = seconds(lambda: fit_tertiles(lower, median, upper, (0.25, 0.75)), repeats=100_001)
    return _ratio("A gamma from three judgements, against PreliZ's quartile", taken, peer, 20)


def _ask(peer: str, **arguments: Any) -> dict[str, Any]:
    output = subprocess.check_output(
        [PEERS, "-m", "benchmarks.peers", peer, json.dumps(arguments)], cwd=ROOT, text=True
    )
    return json.loads(output.splitlines()[-1])


def _agree(what: str, theirs: float, ours: float, tolerance: float) -> None:
    if abs(theirs - ours) > tolerance:
        raise SystemExit(
            f"{what} is {theirs}, but ours is {ours} (allowed: ±{tolerance}). The times are not comparable."
        )


def _ratio(name: str, ours: float, peer: dict[str, Any], goal: float) -> Figure:
    beside = (
        f"{significant(1e3 * ours)} ms against {significant(1e3 * peer['seconds'])} ms for version {peer['version']}"
    )
    return Figure(name, peer["seconds"] / ours, "times", at_least=goal, beside=beside)
