"""The geometry of a report's chart: where its ticks, lines and points fall in an SVG."""

import math
from dataclasses import dataclass
from itertools import count, groupby

from ...formatting import significant
from .blocks import Chart, Series

HEIGHT, TOP, BOTTOM = 250, 10, 204

# The pages' colours, each with a dash and a marker of its own so that a chart reads in black and white.
_ROLES = {
    "prior": ("#6b7079", "2 4", "m-3.5-3.5h7v7h-7z"),
    "data": ("#d98c00", "8 5", "m0-5 5 5-5 5-5-5z"),
    "posterior": ("#1c83c6", "none", "m-4 0a4 4 0 1 0 8 0 4 4 0 1 0-8 0z"),
}
_COLOURS = ("#009e73", "#c06aa0", "#d55e00", "#56b4e9", "#333333")
_DASHES = ("10 4 2 4", "14 5", "4 4", "12 4 2 4 2 4")
_MARKERS = ("m0-5 5 9h-10z", "m0 5 5-9h-10z", "m-5 0 9-5v10z")
_MOST_TICKS = 7
_TINY = 1e-305


@dataclass(frozen=True)
class Frame:
    """An SVG's width, its plot's two sides, and how many steps and letters of a title fit across it."""

    width: int
    left: int
    right: int
    steps: int
    letters: int


# Each chart is drawn in both, since the wide one's text would be too small to read if it shrank to a phone.
WIDE, NARROW = Frame(680, 78, 655, _MOST_TICKS, 100), Frame(360, 70, 340, 5, 44)


@dataclass(frozen=True)
class Trace:
    """`path` is a line, or a `marker` at every point."""

    name: str
    colour: str
    dash: str
    marker: str | None
    path: str


@dataclass(frozen=True)
class Drawing:
    """Each tick is a position and its label."""

    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    traces: list[Trace]


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    start: float
    end: float
    log: bool = False
    whole: bool = False
    steps: int = _MOST_TICKS

    def place(self, value: float) -> float:
        at, low, high = (math.log10(one) if self.log else one / 2 for one in (value, self.low, self.high))
        return round(self.start + (self.end - self.start) * ((at - low) / (high - low)), 1)

    def ticks(self) -> list[tuple[float, str]]:
        values = self._round_powers() if self.log and self.high > 10 * self.low else self._round_steps()
        digits = next((n for n in range(3, 17) if len({significant(one, n) for one in values}) == len(values)), 17)
        return [(self.place(value), significant(value, digits)) for value in values]

    def _round_steps(self) -> list[float]:
        least = max(self.high / self.steps - self.low / self.steps, self.whole)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        return [step * n for n in range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)]

    def _round_powers(self) -> list[float]:
        first, last = math.floor(math.log10(self.low)), math.floor(math.log10(self.high))
        powers = range(first, last + 1, (last - first) // self.steps + 1)
        factors = (1,) if last - first > 2 else (1, 3) if self.steps < _MOST_TICKS else (1, 2, 5)
        values = [float(f"{factor}e{power}") for power in powers for factor in factors]
        return [value for value in values if self.low <= value <= self.high]


def draw(chart: Chart, frame: Frame = WIDE) -> Drawing | None:
    """None if the chart has no point that can be placed."""
    runs = [_runs(series, chart.log_x) for series in chart.series]
    points = [point for one in runs for run in one for point in run]
    if not points:
        return None
    xs, ys = zip(*points, strict=True)
    inset = 10 * any(series.points for series in chart.series)
    sides = frame.left + inset, frame.right - inset
    across = _Scale(*_extent(min(xs), max(xs)), *sides, chart.log_x, _are_counts(xs), frame.steps)
    lowest = 0 if min(ys) > 0 and (chart.from_zero or min(ys) < max(ys) / 2) else min(ys)
    up = _Scale(*_extent(lowest, max(ys)), BOTTOM, TOP + 6, whole=_are_counts(ys))
    others, traces = count(), []
    for series, stretches in zip(chart.series, runs, strict=True):
        colour, dash, marker = _ROLES.get(series.role) or _other_look(next(others))
        placed = [[f"{across.place(x):g} {up.place(y):g}" for x, y in run] for run in stretches]
        if series.points or all(len(run) == 1 for run in placed):
            marks = dict.fromkeys(f"M{point}{marker}" for run in placed for point in run)
            traces.append(Trace(series.name, colour, dash, marker, "".join(marks)))
        else:
            path = "".join("M" + "L".join(point for point, _ in groupby(run)) for run in placed)
            traces.append(Trace(series.name, colour, dash if len(chart.series) > 1 else "none", None, path))
    return Drawing(across.ticks(), up.ticks(), traces)


def _are_counts(values: tuple[float, ...]) -> bool:
    """Rounds, ranks and failures get no tick between two whole numbers."""
    return min(values) < max(values) and all(value.is_integer() for value in values)


def _other_look(index: int) -> tuple[str, str, str]:
    return _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)], _MARKERS[index % len(_MARKERS)]


def _runs(series: Series, log_x: bool) -> list[list[tuple[float, float]]]:
    """The stretches of a series between the points that cannot be placed."""

    def placeable(point: tuple[float, float]) -> bool:
        return all(map(math.isfinite, point)) and (point[0] > _TINY or not log_x)

    points = zip(map(float, series.x), map(float, series.y), strict=True)
    return [list(run) for usable, run in groupby(points, placeable) if usable]


def _extent(low: float, high: float) -> tuple[float, float]:
    """A range wide enough to divide, also for a level line or a single point."""
    size = max(abs(low), abs(high))
    if high - low > max(1e-12 * size, _TINY):
        return low, high
    margin = size / 2 if size > _TINY else 1.0
    return low - margin, high + margin
