"""What a fitted pool says, in sentences and rows, for the page and the report."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...checks import Floats
from ...distributions import Gamma
from ...formatting import percent, significant
from ...rates.event_log import Codes
from ...rates.pool import PoolFit
from ...rates.pool_profile import ProfileInterval, profile_intervals
from ...rates.shrinkage import Shrinkage, shrink
from ...units import View
from ..rows import Row
from . import data_units
from .datasets import PlantData
from .thinning import evenly

Intervals = Mapping[str, ProfileInterval]

# Past this many rows the profile intervals take seconds, so they wait to be asked for.
MOST_ROWS_FOR_QUICK_INTERVALS = 5_000
MOST_DRAWN = 300

_intervals = lru_cache(maxsize=8)(profile_intervals)
_shrink = lru_cache(maxsize=6)(shrink)


@dataclass(frozen=True, eq=False)
class Ranked:
    """Rows of the pool from the highest estimate to the lowest, thinned if they are many. `ranks` count from 1."""

    rows: Codes
    ranks: Floats
    labels: tuple[str, ...]
    note: str | None


def quick_intervals(data: PlantData, level: float) -> Intervals | None:
    """None for a pool so large that they are slow."""
    return _intervals(data.fit(), level) if len(data.pool) <= MOST_ROWS_FOR_QUICK_INTERVALS else None


def shrinkage(data: PlantData, level: float, column: int = 0) -> Shrinkage:
    return _shrink(data.pool, data.fit().prior, level, column)


def rate_view(data: PlantData) -> View:
    """How this pool's rates are shown."""
    return data_units.readable_view(data.exposure_unit, data.fit().mean)


def headline(data: PlantData, level: float) -> str:
    fit, noun, view = data.fit(), data.row_noun, rate_view(data)
    rows = f"{int(data.pool.exposures.any(axis=1).sum()):,} {noun}s"
    if fit.underdispersed:
        return (
            f"The {rows} differ no more than chance alone would make them, so the best estimate for every one is the "
            f"pooled rate, {view.say(fit.mean)}."
        )
    ends = [Gamma(fit.shape, fit.rate).quantile(chance) for chance in ((1 - level) / 2, (1 + level) / 2)]
    low, high = (significant(view.shown(end), 2) for end in ends)
    if ends[0] < 1e-5 * ends[1]:
        low = "almost 0"
    whose = f" for {data.series[0]}" * (fit.scale != 1)
    spread = (
        f"Over these {rows} the mean rate{whose} is {view.say(fit.mean)}, and {percent(level)} of {noun}s like them "
        f"have a true rate between {low} and {high}."
    )
    if fit.rho is None:
        return spread
    worth = "little" if fit.rho < 0.3 else "something" if fit.rho < 0.7 else "a good deal"
    rho = significant(fit.rho, 2)
    return f"{spread} A {noun}'s two rates have a correlation of {rho}, so one says {worth} about the other."


def prior_offer(data: PlantData) -> str:
    fit = data.fit()
    if fit.underdispersed:
        return "This pool shows no spread, so its prior would claim that the rate is known exactly. Elicit one instead."
    also = " The data's correlation comes with it, unless one is settled already." * (fit.rho is not None)
    return (
        f"The fitted prior says what to expect of one {data.row_noun} before its own failures are seen: a gamma with "
        f"shape {significant(fit.shape)} and mean {rate_view(data).say(fit.mean)}.{also}"
    )


def estimate_rows(data: PlantData, level: float, intervals: Intervals | None) -> list[Row]:
    """Each parameter by maximum likelihood, with its profile interval if those are given, and by moments."""
    likely, moments = _parameters(data.fit()), _parameters(data.fit("moments"))
    titles = {
        "mean": f"Mean rate ({data.rate_label})",
        "shape": "Shape, α",
        "rate": f"Rate, β ({data.exposure_label})",
        "rho": "Correlation, ρ",
        "scale": "Homogenisation factor, h₂",
    }
    rows = []
    for name, value in likely.items():
        row: Row = {"Parameter": titles[name], "Maximum likelihood": value}
        if intervals is not None:
            found = intervals.get(name)
            row |= {f"{percent(level)} from": found and found.low, f"{percent(level)} to": found and found.high}
        rows.append(row | {"Moments": moments[name]})
    return rows


def moment_notes(data: PlantData) -> list[str]:
    """Why the moments column may hold a value that no prior can have."""
    moments = data.fit("moments")
    if moments.underdispersed and not data.fit().underdispersed:
        return [
            "The moments find no spread in the rates (underdispersion), so their shape and rate are negative or "
            "infinite. With unequal exposures they often miss spread that maximum likelihood finds, as it does here."
        ]
    return [] if moments.underdispersed else [note for note in moments.notes if note not in data.fit().notes]


def scale_hint(data: PlantData) -> str | None:
    """A caution when the factor in use is far from what the two columns' totals show."""
    counts, exposures, scale = data.pool.counts.sum(axis=0), data.pool.exposures.sum(axis=0), data.scale
    if isinstance(scale, str) or len(data.pool) < 2 or not counts.all():
        return None
    ratio = float(counts[1] / exposures[1] / (counts[0] / exposures[0]))
    if abs(math.log(ratio / scale)) < max(math.log(1.5), 3 * math.sqrt((1 / counts).sum())):
        return None
    return (
        f"Overall, the rate for {data.series[1]} is {significant(ratio, 2)} times that for {data.series[0]}, but the "
        f"fit takes the ratio to be {significant(scale)}. Consider estimating this homogenisation "
        "factor, under “The fitted prior” on the Pool page."
    )


@lru_cache(maxsize=8)
def ranked(data: PlantData, level: float, column: int = 0, most: int = MOST_DRAWN) -> Ranked:
    order = np.argsort(-shrinkage(data, level, column).estimate, kind="stable")
    places = evenly(order.size, most)
    note = f"Only {most:,} of the {order.size:,} {data.row_noun}s are shown, evenly spaced in rank."
    rows = order[places]
    return Ranked(
        rows, places.astype(float) + 1, tuple(data.labels[row] for row in rows), note if order.size > most else None
    )


def unit_rows(data: PlantData, level: float, column: int = 0, most: int | None = None) -> list[Row]:
    """Each row's estimate and its own record, highest first. `most` thins them."""
    found, rows = shrinkage(data, level, column), ranked(data, level, column, most or len(data.pool)).rows
    view = rate_view(data)
    columns = {
        data.row_noun.capitalize(): np.array(data.labels, dtype=object),
        f"Estimate ({view.label})": view.shown(found.estimate),
        f"{percent(level)} from": view.shown(found.low),
        f"{percent(level)} to": view.shown(found.high),
        "Raw rate": np.where(np.isnan(found.raw), None, view.shown(found.raw)),
        "Failures": data.pool.counts[:, column],
        data.exposure_heading: data.pool.exposures[:, column],
    }
    cells = zip(*(values[rows].tolist() for values in columns.values()), strict=True)
    return [dict(zip(columns, line, strict=True)) for line in cells]


def _parameters(fit: PoolFit) -> dict[str, float]:
    found = {"mean": fit.mean, "shape": fit.shape, "rate": fit.rate}
    if fit.rho is not None:
        found["rho"] = fit.rho
    return found | ({"scale": fit.scale} if fit.pool.exposures[:, 1].any() else {})
