"""The linked quantities' part of the exported priors."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from pydantic import Field

from ...checks import Floats
from ...errors import InputError
from ...linear.kinematics import Kinematics, PoissonKinematics
from ...records import Record
from ..model import Study
from . import group_readings, groups, lives, network
from .gathering import has_network
from .groups import Kind
from .network_readings import units_by_name

Square = tuple[tuple[float, ...], ...]
# A larger matrix would be many megabytes of JSON, and the study file holds the structure that gives it.
_LARGEST_MATRIX = 200
_MATRIX_NOTE = f"In the order of the members. Null for more than {_LARGEST_MATRIX}."


class NetworkMember(Record):
    name: str
    unit: str
    prior_mean: float
    prior_sd: float
    observed: float | None
    adjusted_mean: float
    adjusted_sd: float
    resolution: float = Field(description="The share of the prior variance that the observations removed.")


class ExportedNetwork(Record):
    members: tuple[NetworkMember, ...]
    prior_correlation: Square | None = Field(description=_MATRIX_NOTE)
    adjusted_covariance: Square | None = Field(description=_MATRIX_NOTE)
    assumed_pairs: tuple[tuple[str, str], ...] | None = Field(description="The matrix's pairs never asked about.")
    repaired: bool = Field(description="Whether the correlations are an accepted repair of the stated ones.")


class UpdatedMember(Record):
    """Each pair is a gamma's (shape, rate), or a beta's (a, b)."""

    name: str
    prior: tuple[float, float]
    own_data: tuple[float, float] = Field(description="Given only its own count.")
    adjusted: tuple[float, float] = Field(description="Given every count.")


class ExportedUpdate(Record):
    family: Literal["gamma", "beta"]
    link: str = Field(description="The scale that the correlations are on.")
    unit: str = Field(description="The unit of exposure of a rate, or of age in a life table.")
    members: tuple[UpdatedMember, ...]
    adjusted_correlation: Square | None = Field(description=_MATRIX_NOTE)
    caution: str | None


class ReliabilityPoint(Record):
    age: float
    reliability: float
    low: float
    high: float


class ExportedLifeTable(Record):
    hazards: ExportedUpdate
    level: float = Field(description="The chance that each low to high holds.")
    curve: tuple[ReliabilityPoint, ...]


class Exported(Record):
    """The results for many linked quantities."""

    network: ExportedNetwork | None = None
    counts: ExportedUpdate | None = None
    trials: ExportedUpdate | None = None
    life_table: ExportedLifeTable | None = None
    problems: tuple[str, ...] = Field(default=(), description="Why a part that the study has is left out.")


def exported(study: Study) -> Exported | None:
    linked = study.linked
    parts: list[tuple[str, object, Callable[[Study], Record]]] = [
        ("network", has_network(study), _network),
        ("counts", linked.counts.units, partial(_group, kind="counts")),
        ("trials", linked.trials.units, partial(_group, kind="trials")),
        ("life_table", linked.lives.intervals, _life_table),
    ]
    found: dict[str, Any] = {}
    problems = []
    for name, present, build in parts:
        try:
            if present:
                found[name] = build(study)
        except InputError as error:
            problems.append(f"{name}: {error}")
    return Exported(**found, problems=tuple(problems)) if found or problems else None


def _square(matrix: Floats) -> Square:
    return tuple(map(tuple, matrix.tolist()))


def _network(study: Study) -> ExportedNetwork:
    adjusted, units = network.adjustment(study), units_by_name(study)
    prior, small = adjusted.network, len(units) <= _LARGEST_MATRIX
    members = [
        NetworkMember.checked(
            name=name,
            unit=units[name],
            prior_mean=prior.means[row],
            prior_sd=prior.sds[row],
            observed=adjusted.observed.get(name),
            adjusted_mean=adjusted.means[row],
            adjusted_sd=adjusted.sds[row],
            resolution=adjusted.resolutions[row],
        )
        for row, name in enumerate(prior.names)
    ]
    return ExportedNetwork.checked(
        members=tuple(members),
        prior_correlation=_square(prior.correlation) if small else None,
        adjusted_covariance=_square(adjusted.covariance) if small else None,
        assumed_pairs=tuple((pair.first, pair.second) for pair in prior.assumed_pairs()) if small else None,
        repaired=network.standing(study).review is not None,
    )


def _group(study: Study, kind: Kind) -> ExportedUpdate:
    found = group_readings.result(study, kind)
    return _update(found.update, groups.exposure_unit(study) if kind == "counts" else "", found.warning)


def _update(update: Kinematics, unit: str, caution: str | None = None) -> ExportedUpdate:
    stages = {"prior": update.prior, "own_data": update.own_data, "adjusted": update.adjusted}
    members = [
        UpdatedMember.checked(
            name=name, **{stage: (first[row], second[row]) for stage, (first, second) in stages.items()}
        )
        for row, name in enumerate(update.names)
    ]
    return ExportedUpdate.checked(
        family="gamma" if isinstance(update, PoissonKinematics) else "beta",
        link=update.link,
        unit=unit,
        members=tuple(members),
        adjusted_correlation=_square(update.correlation) if len(members) <= _LARGEST_MATRIX else None,
        caution=caution,
    )


def _life_table(study: Study) -> ExportedLifeTable:
    found = lives.analysis(study)
    curve = found.reliability
    points = [
        ReliabilityPoint.checked(age=age, reliability=estimate, low=low, high=high)
        for age, estimate, low, high in zip(found.table.times, curve.estimate, curve.low, curve.high, strict=True)
    ]
    hazards = _update(found.update, study.linked.lives.time_unit)
    return ExportedLifeTable(hazards=hazards, level=found.hazards.level, curve=tuple(points))
