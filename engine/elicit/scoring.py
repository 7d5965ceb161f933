"""The arithmetic of Cooke's classical model, for many sets of quantiles at once."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import Floats
from .panel import Panel

_OVERSHOOT = 0.1


@dataclass(frozen=True, eq=False)
class Scores:
    """A row for each assessor. One who answered no seed has NaN for `calibration` and `information`.

    `hits[assessor, bin]` counts the true values in each bin between that assessor's quantiles.
    """

    calibration: Floats
    information: Floats
    item_information: Floats
    hits: np.ndarray


class Scorer:
    """A panel on its working scale: log-scale items are held as logarithms, and each item has its range."""

    def __init__(self, panel: Panel) -> None:
        self.levels = np.array(panel.levels)
        self.logged = np.array([bool(item.log_scale) for item in panel.items])
        truths = np.array([item.realisation for item in panel.items], dtype=float)
        self.truths = np.log(truths, out=truths, where=self.logged)
        self.answers = np.log(panel.answers, out=panel.answers.copy(), where=self.logged[:, None])
        low = np.fmin(np.fmin.reduce(self.answers[:, :, 0]), self.truths)
        high = np.fmax(np.fmax.reduce(self.answers[:, :, -1]), self.truths)
        self.low, self.high = low - _OVERSHOOT * (high - low), high + _OVERSHOOT * (high - low)
        answered = self._scored(self.answers).sum(axis=1)
        # Counting an expert who answered none would give everyone else a perfect calibration.
        self.seed_count = int(answered[answered > 0].min()) if answered.any() else 0

    def score(self, quantiles: Floats) -> Scores:
        """Calibration and information of `quantiles[assessor, item, level]`."""
        expected = np.diff([0, *self.levels, 1])
        scored = self._scored(quantiles)
        answered = np.where(scored.any(axis=1), scored.sum(axis=1), np.nan)
        bins = (self.truths[:, None] > quantiles).sum(axis=2)
        hits = ((bins[:, :, None] == np.arange(expected.size)) & scored[:, :, None]).sum(axis=1)
        divergence = np.maximum(special.rel_entr(hits / answered[:, None], expected).sum(axis=1), 0)
        calibration = special.chdtrc(self.levels.size, 2 * self.seed_count * divergence)

        widths = np.diff(self._with_ends(quantiles))
        log_range = np.log(np.where(self.high > self.low, self.high - self.low, np.nan))
        by_item = np.maximum(log_range + (np.log(expected) - np.log(widths)) @ expected, 0)
        return Scores(calibration, np.where(scored, by_item, 0).sum(axis=1) / answered, by_item, hits)

    def combine(self, shares: Floats, item_factors: Floats) -> Floats:
        """Quantiles [pool, item, level] of mixtures with weights shares[pool, expert]·item_factors[expert, item].

        They are NaN where no expert with any weight answered.
        """
        corners = self._with_ends(self.answers)
        heights = np.array([0, *self.levels, 1])
        result = np.full((len(shares), *self.answers.shape[1:]), np.nan)
        for item in range(result.shape[1]):
            present = np.flatnonzero(~np.isnan(self.answers[:, item, 0]))
            weights = shares[:, present] * item_factors[present, item]
            totals = weights.sum(axis=1)
            pools = np.flatnonzero(totals > 0)
            if pools.size:
                knots = np.unique(corners[present, item])
                each = np.array([np.interp(knots, corners[expert, item], heights) for expert in present])
                result[pools, item] = self._cut(knots, weights[pools] / totals[pools, None] @ each)
        return result

    def in_own_units(self, quantiles: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(quantiles, out=quantiles.copy(), where=self.logged[:, None])

    def _cut(self, knots: Floats, cdfs: Floats) -> Floats:
        after = (cdfs[:, None, :] >= self.levels[:, None] - 1e-13).argmax(axis=2)
        start, end = np.take_along_axis(cdfs, after - 1, 1), np.take_along_axis(cdfs, after, 1)
        between = knots[after - 1] + (self.levels - start) / (end - start) * (knots[after] - knots[after - 1])
        # A quantile on a knot must be that very number, or a tie with the true value would go by rounding.
        return np.where(end <= self.levels + 1e-13, knots[after], between)

    def _scored(self, quantiles: Floats) -> np.ndarray:
        return ~np.isnan(quantiles[:, :, 0]) & ~np.isnan(self.truths)

    def _with_ends(self, quantiles: Floats) -> Floats:
        corners = np.empty((*quantiles.shape[:2], self.levels.size + 2))
        corners[:, :, 0], corners[:, :, 1:-1], corners[:, :, -1] = self.low, quantiles, self.high
        return corners
