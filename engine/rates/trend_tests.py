"""Tests of whether failures come at a constant rate.

The trend tests take `shares`: how far through the total running time each failure came, strictly between 0 and 1.
At a constant rate these are uniform (Kvaløy and Lindqvist, 1998). The others take the gaps between failures.
"""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import Floats

LEAST_FOR_TREND = 5
LEAST_FOR_STATIONARITY = 15

# Choosing the ADF's lags by AIC takes one regression for each, which is too slow for a long log.
_MOST_GAPS_FOR_LAG_SEARCH = 2000
_FIXED_LAGS = 8


@dataclass(frozen=True)
class TrendTest:
    """One test. A small `p_value` is evidence of `finding`; with too few failures it and `statistic` are None.

    `bound` is "<" or ">" where the p-value is the end of a published table, and otherwise empty.
    """

    name: str
    finding: str
    statistic: float | None = None
    p_value: float | None = None
    bound: str = ""

    def rejects(self, level: float) -> bool:
        return self.p_value is not None and self.bound != ">" and self.p_value < level


def laplace(shares: Floats) -> TrendTest:
    """Positive when failures crowd towards the end."""
    about = "Laplace", "a rising or falling rate"
    if shares.size < LEAST_FOR_TREND:
        return TrendTest(*about)
    score = float(shares.mean() - 0.5) * math.sqrt(12 * shares.size)
    return TrendTest(*about, score, float(2 * special.ndtr(-abs(score))))


def military_handbook(shares: Floats) -> TrendTest:
    """Chi-square with twice as many degrees of freedom as failures; small when the rate rises."""
    about = "MIL-HDBK-189", "a rate that rises or falls as a power of time"
    if shares.size < LEAST_FOR_TREND:
        return TrendTest(*about)
    half = float(-np.log(shares).sum())
    tail = min(special.gammainc(shares.size, half), special.gammaincc(shares.size, half))
    return TrendTest(*about, 2 * half, float(2 * tail))


def anderson_darling(shares: Floats, name: str = "Anderson–Darling") -> TrendTest:
    about = name, "any change in the rate, a bathtub included"
    if shares.size < LEAST_FOR_TREND:
        return TrendTest(*about)
    ordered = np.sort(shares)
    logs = np.log(ordered) + np.log1p(-ordered[::-1])
    statistic = float(-shares.size - np.arange(1, 2 * shares.size, 2) @ logs / shares.size)
    return TrendTest(*about, statistic, _anderson_darling_tail(statistic))


def exponential_gaps(gaps: Floats) -> tuple[TrendTest, TrendTest]:
    """Kolmogorov–Smirnov, which is lenient because the mean is fitted, and Lilliefors, which allows for that."""
    plain, corrected = ((name, "gaps that are not exponential") for name in ("Kolmogorov–Smirnov", "Lilliefors"))
    if gaps.size < LEAST_FOR_TREND or not gaps.any():
        return TrendTest(*plain), TrendTest(*corrected)
    from scipy import stats
    from statsmodels.stats.diagnostic import lilliefors

    distance, p_value = map(float, lilliefors(gaps, dist="exp"))
    return (
        TrendTest(*plain, distance, float(stats.kstwo.sf(distance, gaps.size))),
        TrendTest(*corrected, distance, p_value, _bound(p_value, 0.001, 0.99)),
    )


def stationary_gaps(gaps: Floats) -> tuple[TrendTest, TrendTest]:
    """ADF and KPSS. They point opposite ways: a small p-value is good news from ADF, and bad news from KPSS."""
    steady, drifting = ("ADF", "gaps with a steady mean"), ("KPSS", "gaps whose mean drifts")
    if gaps.size < LEAST_FOR_STATIONARITY or np.ptp(gaps[1:-1]) <= 1e-9 * gaps.max():
        return TrendTest(*steady), TrendTest(*drifting)
    from statsmodels.tools.sm_exceptions import InterpolationWarning, SingularMatrixWarning
    from statsmodels.tsa.stattools import adfuller, kpss

    scaled = gaps / gaps.mean()
    lags = {} if gaps.size <= _MOST_GAPS_FOR_LAG_SEARCH else {"maxlag": _FIXED_LAGS, "autolag": None}
    with warnings.catch_warnings(), np.errstate(divide="raise", invalid="raise"):
        # The end of the table is reported through `bound`.
        warnings.simplefilter("ignore", InterpolationWarning)
        warnings.simplefilter("error", SingularMatrixWarning)
        try:
            adf, level = adfuller(scaled, result_object=True, **lags), kpss(scaled, result_object=True)
        except (SingularMatrixWarning, FloatingPointError):
            # Gaps that repeat exactly, as scheduled work does, are fitted without error and give no statistic.
            return TrendTest(*steady), TrendTest(*drifting)
    return (
        TrendTest(*steady, float(adf.statistic), float(adf.pvalue)),
        TrendTest(*drifting, float(level.statistic), float(level.pvalue), _bound(level.pvalue, 0.01, 0.1)),
    )


def _bound(p_value: float, lowest: float, highest: float) -> str:
    return "<" if p_value <= lowest * (1 + 1e-9) else ">" if p_value >= highest * (1 - 1e-9) else ""


def _anderson_darling_tail(statistic: float) -> float:
    """The limiting chance of a larger statistic, by Smirnov's alternating integrals between the roots j(j + 1)."""
    if statistic < 0.03:
        return 1.0
    k = np.arange(1, 31)[:, None]
    nodes = np.cos((np.arange(64) + 0.5) * np.pi / 64)
    y = 4 * k * k + 2 * k * nodes
    determinant = np.abs(np.cos(np.pi / 2 * np.sqrt(1 + 4 * y))) / (np.pi * y)
    terms = np.exp(-statistic * y / 2) / y * 2 * k * np.sqrt((1 - nodes * nodes) / determinant)
    return min(float((np.where(k % 2, terms, -terms)).mean(axis=1).sum()), 1.0)
