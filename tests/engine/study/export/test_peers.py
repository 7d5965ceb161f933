"""The exported code, run in R, PyMC and Stan themselves. `make check-exports` builds what this needs."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.study.borrowing.joint import joint_in_use
from engine.study.examples import two_rates
from engine.study.export.code.for_nuts import for_nuts
from engine.study.export.code.plan import Plan, plan_of
from engine.study.export.code.stan_code import stan_code
from engine.study.export.formats import export_text
from tests.export_cases import CASES, check_draws, study_of
from tests.support import ROOT

pytestmark = pytest.mark.peers

PEERS = ROOT / ".venv-exports"
# The least that a chain must be worth, as independent draws, for every variable.
EFFECTIVE_SIZE = 300

SAMPLE_WITH_PYMC = """
import pathlib, runpy
import pymc as pm
for path in sorted(pathlib.Path().glob("*.py")):
    model = runpy.run_path(path)["model"]
    trace = pm.sample(3000, tune=700, chains=1, model=model, random_seed=1, progressbar=False)
    trace.posterior.to_dataframe().to_csv(path.with_suffix(".csv"))
"""


def run(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=3600)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def with_likelihood(code):
    code, switched_on = re.subn(r"# (?=pm\.Poisson)|// (?=\d+ ~ poisson)", "", code)
    assert switched_on == 2
    return code


def effective_size(chain):
    """For the mean and for the spread, by Geyer's initial positive sequence of autocorrelations."""
    sizes = []
    for values in (chain, np.abs(chain - chain.mean())):
        power = np.abs(np.fft.rfft(values - values.mean(), 2 * len(chain))) ** 2
        lags = np.fft.irfft(power)[: len(chain)]
        pairs = (lags[::2] + lags[1::2]) / lags[0]
        sizes.append(len(chain) / max(2 * pairs[: np.argmax(pairs < 0)].sum() - 1, 1))
    return min(sizes)


def pymc_draws(folder):
    for case in CASES:
        (folder / f"{case}.py").write_text(export_text(study_of(case), "pymc"), encoding="utf-8")
    (folder / "posterior.py").write_text(with_likelihood(export_text(two_rates(), "pymc")), encoding="utf-8")
    run([PEERS / "bin" / "python", "-c", SAMPLE_WITH_PYMC], folder)
    return {path.stem: pd.read_csv(path) for path in folder.glob("*.csv")}


def stan_draws(folder):
    """Each program is checked by stanc. They are sampled as one, since the C++ takes minutes to compile."""
    (stan,) = PEERS.glob("lib/*/site-packages/httpstan")
    for case in CASES:
        (folder / "case.stan").write_text(export_text(study_of(case), "stan"), encoding="utf-8")
        run([stan / "stanc", "case.stan"], folder)
    plans = [plan_of(study_of(case)) for case in CASES] + [plan_of(two_rates())]
    parts = {name: sum((getattr(plan, name) for plan in plans), ()) for name in ("variables", "groups", "derived")}
    (folder / "model.stan").write_text(with_likelihood(stan_code(for_nuts(Plan("All", **parts)))), encoding="utf-8")
    run([stan / "stanc", "model.stan"], folder)
    flags = ["-std=c++17", "-O1", "-w", "-D_REENTRANT", "-DBOOST_DISABLE_ASSERTS", "-I.", f"-I{stan}/include"]
    libraries = [f"-L{stan}/lib", f"-Wl,-rpath,{stan}/lib", "-ltbb"]
    run(["c++", *flags, Path(__file__).with_name("stan_main.cpp"), *libraries, "-o", "model"], folder)
    (folder / "draws.csv").write_text(run(["./model"], folder))
    return dict.fromkeys([*CASES, "posterior"], pd.read_csv(folder / "draws.csv", comment="#"))


@pytest.fixture(scope="module", params=[pymc_draws, stan_draws], ids=["pymc", "stan"])
def chains(request, tmp_path_factory):
    assert PEERS.exists(), "Run `make check-exports`, which installs PyMC and Stan."
    return request.param(tmp_path_factory.mktemp("chains"))


@pytest.mark.parametrize("case", CASES)
def test_r_draws_the_engines_priors(case, tmp_path):
    assert shutil.which("Rscript"), "R is missing. On Debian, install r-base-core."
    (tmp_path / "priors.R").write_text(export_text(study_of(case), "r"), encoding="utf-8")
    run(["Rscript", "-e", 'source("priors.R"); set.seed(1); write.csv(sample_priors(50000), "draws.csv")'], tmp_path)
    check_draws(case, pd.read_csv(tmp_path / "draws.csv"), 50_000)


@pytest.mark.parametrize("case", CASES)
def test_nuts_draws_the_engines_priors(case, chains):
    draws = chains[case]
    size = min(effective_size(draws[variable.symbol].to_numpy()) for variable in plan_of(study_of(case)).variables)
    assert size > EFFECTIVE_SIZE
    check_draws(case, draws, size)


def test_the_suggested_likelihood_gives_the_engines_posterior(chains):
    draws = chains["posterior"]["new_compressor_rate"].to_numpy()
    exact = joint_in_use(two_rates()).prior.posterior((2, 19), (0.25, 2))
    error = 5 * exact.sd / np.sqrt(effective_size(draws))
    assert (draws.mean(), draws.std()) == pytest.approx((exact.mean, exact.sd), abs=error)
