"""The exported code, run in R, PyMC and Stan themselves. `make check-exports` builds what this needs."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from engine.study.borrowing.joint import joint_in_use
from engine.study.examples import two_rates
from engine.study.export.code.for_nuts import for_nuts
from engine.study.export.code.plan import Plan, plan_of
from engine.study.export.formats import TOOLS, export_text
from tests.export_cases import CASES, check_draws, study_of
from tests.support import ROOT

pytestmark = pytest.mark.peers

PYTHON = ROOT / ".venv-exports" / "bin" / "python"
# The least that the two chains must be worth, as independent draws, for every variable.
EFFECTIVE_SIZE = 800

SAMPLERS = {
    "pymc": """
import runpy
import pymc as pm
model = runpy.run_path("model.txt")["model"]
trace = pm.sample(3000, chains=2, cores=1, model=model, random_seed=1, target_accept=0.9, progressbar=False)
draws = {name: values.to_numpy() for name, values in trace.posterior.items()}
""",
    "stan": """
import stan
model = stan.build(open("model.txt", encoding="utf-8").read(), random_seed=1)
fit = model.sample(num_chains=2, num_samples=5000, delta=0.9)
draws = {name: fit[name].reshape(-1, 2).T for name in fit.param_names}
""",
}
SAVING = """
import arviz, numpy
sizes = {f"size of {name}": arviz.ess(values) for name, values in draws.items()}
numpy.savez("draws.npz", **sizes, **{name: values.ravel() for name, values in draws.items()})
"""


def run(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=3600)
    assert done.returncode == 0, done.stderr[-4000:]


@pytest.mark.parametrize("case", CASES)
def test_r_draws_the_engines_priors(case, tmp_path):
    assert shutil.which("Rscript"), "R is missing. On Debian, install r-base-core."
    (tmp_path / "priors.R").write_text(export_text(study_of(case), "r"), encoding="utf-8")
    run(["Rscript", "-e", 'source("priors.R"); set.seed(1); write.csv(sample_priors(50000), "draws.csv")'], tmp_path)
    check_draws(case, pd.read_csv(tmp_path / "draws.csv"), 50_000)


@pytest.fixture(scope="module", params=SAMPLERS)
def draws(request, tmp_path_factory):
    """Every case in one model, since compiling takes minutes. Only the worked example has a likelihood."""
    assert PYTHON.exists(), "Run `make check-exports`, which installs PyMC and Stan."
    plans = [plan_of(study_of(case)) for case in CASES] + [plan_of(two_rates())]
    parts = {name: sum((getattr(plan, name) for plan in plans), ()) for name in ("variables", "groups", "derived")}
    code = TOOLS[request.param].write(for_nuts(Plan(study_of("hostile").name, **parts)))
    code, switched_on = re.subn(r"# (?=pm\.Poisson)|// (?=\d+ ~ poisson)", "", code)
    assert switched_on == 2
    folder = tmp_path_factory.mktemp(request.param)
    (folder / "model.txt").write_text(code, encoding="utf-8")
    run([PYTHON, "-c", SAMPLERS[request.param] + SAVING], folder)
    return dict(np.load(folder / "draws.npz"))


@pytest.mark.parametrize("case", CASES)
def test_nuts_draws_the_engines_priors(case, draws):
    size = min(draws[f"size of {variable.symbol}"] for variable in plan_of(study_of(case)).variables)
    assert size > EFFECTIVE_SIZE
    check_draws(case, draws, size)


def test_the_suggested_likelihood_gives_the_engines_posterior(draws):
    exact = joint_in_use(two_rates()).prior.posterior((2, 19), (0.25, 2))
    error = 5 * exact.sd / np.sqrt(draws["size of new_compressor_rate"])
    assert draws["new_compressor_rate"].mean() == pytest.approx(exact.mean, abs=error)
    assert draws["new_compressor_rate"].std() == pytest.approx(exact.sd, abs=error)
