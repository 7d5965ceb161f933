"""What assuming the wrong correlation costs, under the bivariate gamma."""

import copy
import math

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..rates.bivariate_gamma import BivariateGamma, relative_exposure
from .borrowing import Borrowing
from .count_quadrature import CountRule, count_rules
from .count_sum import TRUNCATION, count_window, summed_errors
from .loss import Surface, checked_correlations

# Gauss nodes for the latent count and for each observed one. The coarse rule only serves to estimate the error.
_FINE, _COARSE = (10, 5), (7, 4)
_FINE_FOR_SMALL_SHAPES, _COARSE_FOR_SMALL_SHAPES = (14, 8), (10, 6)
_SHARED_ERROR = 5e-4
_TRUTHS_COMPARED = 6
_QUICK_CELLS = 30_000
_MOST_FAILURES = 1e22
_MOST_CORRELATIONS = 2_001
_MOST_SECONDS = 4.0


class GammaLoss:
    """The `LossModel` of a target whose rate is Gamma(`shape`, `rate`), and a related unit.

    `exposures` are the target's and the related unit's; `scales` are as in `BivariateGamma`.
    """

    correlations = (0.0, 1.0)

    def __init__(self, shape: float, rate: float, exposures: ArrayLike = (1, 1), scales: ArrayLike = (1, 1)) -> None:
        first, second = checks.sequence(scales, "the scales", 2).tolist()
        target, related = BivariateGamma(shape, rate, 0, (first, second)).marginals
        t1, t2 = (checks.non_negative(t, "each exposure") for t in checks.sequence(exposures, "the exposures", 2))
        self._shape = target.shape
        self._rate = checks.between(target.rate, "the rate", 1e-100, 1e100)
        self._exposures = relative_exposure(t1, target.rate), relative_exposure(t2, related.rate)
        if (self._shape + 1) * max(*self._exposures, 1) > _MOST_FAILURES:
            raise InputError(
                f"A shape of {shape:.10g}, a rate of {rate:.10g} and an exposure of {max(t1, t2):.10g} allow over "
                "1e22 failures, which is Tertile's limit. Check that the rate and the exposures have the same unit."
            )
        # With no related data every assumption gives the same estimate, and no count needs listing.
        rows, columns = (count_window(self._shape, t if t2 > 0 else 0) for t in self._exposures)
        self._windows = (rows, columns) if rows and columns else None
        self._is_draft = False
        self._rules: dict[tuple[float, tuple[int, int]], CountRule] = {}

    def surface(self, assumed: ArrayLike, true: ArrayLike) -> Surface:
        assumed = checked_correlations(self, assumed, "the assumed correlations")
        true = checked_correlations(self, true, "the true correlations")
        self._check_work(assumed.size, true.size)
        shape, t1 = self._shape, self._exposures[0]
        alone = shape / (1 + t1)
        if self._windows:
            mse, best = summed_errors(shape, self._exposures, self._windows, assumed, true)
            error = 10 * TRUNCATION * alone / best.min()
        else:
            fine, coarse = (_FINE, _COARSE) if shape >= 1 else (_FINE_FOR_SMALL_SHAPES, _COARSE_FOR_SMALL_SHAPES)
            mse, best = self._integrated(assumed, true, fine)
            error = _SHARED_ERROR
            if not self._is_draft:
                spread = true.argsort()[np.unique(np.linspace(0, true.size - 1, _TRUTHS_COMPARED).round().astype(int))]
                rough = np.vstack(self._integrated(assumed, true[spread], coarse))
                error += np.abs(rough / np.vstack((mse, best))[:, spread] - 1).max()
        # Rounding must not let a wrong assumption beat the truth.
        mse = np.where(assumed[:, None] == true, best, np.maximum(mse, best))
        unit = self._rate**-2
        classical = shape / t1 * unit if t1 > 0 else math.inf
        return Surface(assumed, true, mse * unit, best * unit, classical, self._windows is not None, float(error))

    def draft(self) -> "GammaLoss":
        """A model to search on. It integrates where the exact sum is long, and does not check its own error."""
        if self._windows and self._cells < _QUICK_CELLS:
            return self
        quick = copy.copy(self)
        quick._windows, quick._is_draft = None, True
        return quick

    def equivalent_exposure(self, mse: float) -> float:
        ratio = self._shape / (1 + self._exposures[0]) * self._rate**-2 / mse
        return (ratio - 1) * (1 + self._exposures[0]) * self._rate

    @property
    def _cells(self) -> int:
        return self._windows[0].stop * len(self._windows[1]) if self._windows else 0

    def _integrated(self, assumed: Floats, true: Floats, sizes: tuple[int, int]) -> tuple[Floats, Floats]:
        keys = [(rho, sizes) for rho in true.tolist()]
        if missing := sorted(set(keys) - self._rules.keys()):
            made = count_rules(self._shape, self._exposures, np.array([rho for rho, _ in missing]), sizes)
            self._rules.update(zip(missing, made, strict=True))
        rules = [self._rules[key] for key in keys]
        model = Borrowing(self._shape, self._exposures, assumed)
        return np.column_stack([rule.errors(model) for rule in rules]), np.array([rule.best for rule in rules])

    def _check_work(self, assumed: int, true: int) -> None:
        if self._windows:
            seconds = self._cells * (5e-9 * assumed + 8e-9 * true + 1.5e-10 * assumed * true)
        else:
            seconds = true * (1.5e-3 + 1.5e-4 * assumed)
        if max(assumed, true) > _MOST_CORRELATIONS or seconds > _MOST_SECONDS:
            raise InputError(
                f"A surface of {assumed:,} assumed by {true:,} true correlations is past Tertile's limit for these "
                "exposures. Use fewer, such as 51 by 51."
            )


def mse_surface(
    shape: float, rate: float, assumed: ArrayLike, true: ArrayLike, exposures: ArrayLike = (1, 1)
) -> Surface:
    """The mean squared error of the target rate's posterior mean, for each assumed and each true correlation.

    It is an exact sum wherever 500 × 500 counts hold all but 1e-9 of the probability. Elsewhere `.exact` is False,
    and `.error` estimates the relative error, which is well under 1%.
    """
    return GammaLoss(shape, rate, exposures).surface(assumed, true)
