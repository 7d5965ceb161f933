"""Where to draw each quantity of a network. The same network always gets the same picture."""

import numpy as np
from scipy.sparse.csgraph import shortest_path

from ..arrays import read_only
from ..checks import Floats
from .network import Basis, Network

_ROUNDS = 200
_MOST_RELAXED = 150


def graph_layout(network: Network) -> Floats:
    """An (x, y) for each quantity, within the square from −1 to 1. Distances follow the number of steps between them.

    A network too large to read as a graph is set on a circle.
    """
    size = len(network.names)
    angles = 2 * np.pi * np.arange(size) / size
    points = np.column_stack([-np.cos(angles), np.sin(angles)])
    if 2 < size <= _MOST_RELAXED:
        steps = shortest_path(np.isin(network.basis, (Basis.STATED, Basis.LINKED)), unweighted=True)
        steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
        points = _relaxed(points, steps)
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    return read_only(points / (np.abs(points).max() or 1))


def _relaxed(circle: Floats, steps: Floats) -> Floats:
    """Stress majorisation, with near neighbours weighted most, turned so that the picture lies along x."""
    weights = np.divide(1, steps**2, out=np.zeros_like(steps), where=steps > 0)
    solver = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1)
    points = circle
    for _ in range(_ROUNDS):
        gaps = np.linalg.norm(points[:, None] - points, axis=2)
        pulls = np.divide(weights * steps, gaps, out=np.zeros_like(gaps), where=gaps > 0)
        points = solver @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
    turned = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return turned * np.where(turned[0] > 0, -1, 1)
