"""The what-if errors as a complete sum over both counts. Exposures are in units of the prior's rate."""

import numpy as np

from ..checks import Floats
from ..rates.negative_binomial import log_negative_binomial
from .borrowing import Borrowing

TRUNCATION = 1e-11
_EXACT_COUNTS = 500
_EXACT_OUTSIDE = 1.01e-9
_WIDEST = 1500
_CELLS_AT_ONCE = 60_000
# Over twice this many rows a chance grows less than 1e100-fold, so one that was held at e^-300 stays negligible.
_MOST_ROWS_AT_ONCE = 24


def count_window(shape: float, exposure: float) -> range | None:
    """The counts to sum over, or None unless 500 of them hold all but 1e-9 of the probability.

    The window runs on past those 500, to all but 1e-11 of the variance, as the rare large counts have large errors.
    """
    if exposure == 0:
        return range(1)
    mean = shape * exposure
    reach = (mean**0.5 + 7 * (1 + exposure) ** 0.5) ** 2
    if reach > 3 * _WIDEST:
        return None
    counts = np.arange(int(reach))
    chances = np.exp(log_negative_binomial(counts, shape, exposure))
    if np.sort(chances)[:-_EXACT_COUNTS].sum() > _EXACT_OUTSIDE:
        return None
    squares = chances * (counts - mean) ** 2
    negligible = TRUNCATION / 2 * squares.sum()
    start = np.searchsorted((squares + chances * squares.sum()).cumsum(), negligible)
    stop = counts.size - np.searchsorted(squares[::-1].cumsum(), negligible)
    return range(start, stop) if stop - start <= _WIDEST else None


def summed_errors(
    shape: float, exposures: tuple[float, float], windows: tuple[range, range], assumed: Floats, true: Floats
) -> tuple[Floats, Floats]:
    """The table of errors [assumed, true], and the error of knowing each truth.

    With d the shift in the posterior mean away from the target-only estimate, whose error is shape/(1 + t₁),

        MSE(A, T) = shape/(1 + t₁) + Σ P_T·(d_A² − 2·d_A·d_T).

    Rows of n₁ follow from each other by two recurrences that have only positive terms, so nothing cancels:

        J(n₁) = w·n₂ + n₁(1 − w)·J(n₁ − 1)/(shape + n₁ − 1 + J(n₁ − 1)),    P(n₁ + 1) = P(n₁)·t₁·mean(n₁)/(n₁ + 1).
    """
    # Each correlation is worked once. The assumed ones are the first rows of every table, and the true ones the last.
    wanted, truths = set(assumed.tolist()), set(true.tolist())
    order = [*sorted(wanted - truths), *sorted(wanted & truths), *sorted(truths - wanted)]
    assumed_rows, true_rows = slice(len(wanted)), slice(len(order) - len(truths), None)
    model = Borrowing(shape, exposures, np.array(order))
    t1 = exposures[0]
    n2 = np.array(windows[1], dtype=float)
    base = model.weight * n2
    log_chances = _log_first_row(shape, exposures, np.array(order[true_rows]), n2)

    height = min(max(_CELLS_AT_ONCE // base.size, 1), _MOST_ROWS_AT_ONCE)
    borrowed, shapes = np.empty((2, height, *base.shape))
    chances = np.empty((height + 1, *log_chances.shape))
    carried, rest = np.zeros_like(base), np.broadcast_to(model.rest, base.shape).copy()
    change, gain = np.zeros((len(wanted), len(truths))), np.zeros(len(truths))
    chances[0] = np.exp(np.maximum(log_chances, -300))
    for start in range(0, windows[0].stop, height):
        n1 = np.arange(start, min(start + height, windows[0].stop), dtype=float)[:, None, None]
        rows = len(n1)
        for n, lent, total in zip(range(start, start + rows), borrowed, shapes, strict=False):
            np.add(base, carried, out=lent)
            np.add(lent, shape + n, out=total)
            np.divide(lent, total, out=carried)
            carried *= rest
            carried *= n + 1
        growth = np.multiply(shapes[:rows, true_rows], t1 / model.rate[true_rows] / (n1 + 1), out=chances[1 : rows + 1])
        for before, after in zip(chances, growth, strict=False):
            after *= before
        if start + rows > windows[0].start:
            # The shift times the posterior's rate, which is divided out once at the end.
            shift = borrowed[:rows]
            shift -= model.lent_share * (shape + n1)
            weighted = chances[:rows] * shift[:, true_rows]
            gain += np.einsum("ntc,ntc->t", weighted, shift[:, true_rows])
            cross = (shift[:, assumed_rows] @ weighted.transpose(0, 2, 1)).sum(axis=0)
            squares = np.square(shift[:, assumed_rows], out=shapes[:rows, assumed_rows])
            square = (squares @ chances[:rows].transpose(0, 2, 1)).sum(axis=0)
            change += square / model.rate[assumed_rows] - cross * (2 / model.rate[true_rows].T)
        if (start + rows) // _MOST_ROWS_AT_ONCE > start // _MOST_ROWS_AT_ONCE:
            # A chance too small for a float may grow to matter, so its logarithm is kept and it restarts from that.
            log_chances += np.log(np.maximum(chances[rows], 1e-300)) - np.maximum(log_chances, -300)
            chances[0] = np.exp(np.maximum(log_chances, -300))
        else:
            chances[0] = chances[rows]

    place = {rho: index for index, rho in enumerate(order)}
    i, j = [place[rho] for rho in assumed.tolist()], [place[rho] - true_rows.start for rho in true.tolist()]
    alone = shape / (1 + t1)
    return alone + (change / model.rate[assumed_rows])[np.ix_(i, j)], alone - (gain / model.rate[true_rows, 0] ** 2)[j]


def _log_first_row(shape: float, exposures: tuple[float, float], true: Floats, n2: Floats) -> Floats:
    """ln P(0, n₂): no failures on the target leaves the related rate a gamma."""
    t1, t2 = exposures
    rho = true[:, None]
    rate = 1 + rho * t1 / (1 + (1 - rho) * t1)
    return log_negative_binomial(n2, shape, t2 / rate) - shape * np.log1p(t1)
