"""Runs in the peers' environment: each peer's answer and warm time, as JSON on standard output."""

import json
import sys
import warnings
from typing import Any

from .harness import seconds

DRAWS = 4000


def nuts(shape: float, rate: float, rho: float, counts: list[int], exposures: list[float]) -> dict[str, Any]:
    """The bivariate gamma with its latent count summed out, since NUTS cannot move a whole number."""
    import jax
    import numpy as np
    import numpyro
    from numpyro import distributions
    from numpyro.diagnostics import effective_sample_size
    from numpyro.infer import MCMC, NUTS

    numpyro.enable_x64()
    latent = np.arange(100.0)

    def model() -> None:
        positive = distributions.ImproperUniform(distributions.constraints.positive, (), (2,))
        rates = numpyro.sample("rates", positive)
        given_latent = distributions.Gamma(shape + latent[:, None], rate / (1 - rho)).log_prob(rates).sum(axis=1)
        weights = distributions.NegativeBinomialProbs(shape, rho).log_prob(latent)
        numpyro.factor("prior", jax.scipy.special.logsumexp(weights + given_latent))
        numpyro.sample("counts", distributions.Poisson(rates * np.array(exposures)), obs=np.array(counts))

    sampler = MCMC(NUTS(model), num_warmup=1000, num_samples=DRAWS, progress_bar=False)
    found: dict[str, Any] = {}

    def run() -> None:
        sampler.run(jax.random.PRNGKey(0))
        draws = np.asarray(sampler.get_samples()["rates"][:, 0])
        found.update(mean=draws.mean(), interval=np.quantile(draws, [0.025, 0.975]).tolist(), draws=draws)

    taken = seconds(run, repeats=3)
    effective = float(effective_sample_size(found.pop("draws")[None]))
    return found | {"seconds": taken, "effective": effective, "version": numpyro.__version__}


def quartile(quartiles: list[float]) -> dict[str, Any]:
    warnings.filterwarnings("ignore", "PyMC not installed")
    import preliz

    def fit() -> Any:
        return preliz.quartile(preliz.Gamma(), *quartiles, plot=False)

    taken, gamma = seconds(fit, repeats=2001), fit()
    return {"seconds": taken, "shape": float(gamma.alpha), "rate": float(gamma.beta), "version": preliz.__version__}


if __name__ == "__main__":
    peer: Any = {"nuts": nuts, "quartile": quartile}[sys.argv[1]]
    print(json.dumps(peer(**json.loads(sys.argv[2]))))
