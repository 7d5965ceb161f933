"""The priors file: every prior and correlation in use, with the judgements behind it."""

import math
from collections.abc import Callable, Iterable

from ...distributions import Distribution, Moments
from ...errors import InputError
from ...rates.bivariate_gamma import BivariateGamma
from ...records import Record
from ...version import VERSION
from .. import beliefs, fitting
from ..answers import Percentiles
from ..borrowing.joint import Joint
from ..inversions.exported import exported as inversions_exported
from ..judgements import describe
from ..linked.exported import exported as linked_exported
from ..model import Judgement, Study
from ..plant.exported import exported as plant_exported
from . import conventions, standing
from .priors_model import (
    GammaStandIn,
    JointPriorInUse,
    MeanAndSd,
    PairCorrelation,
    PriorsDocument,
    Quantile,
    QuantityPrior,
    Said,
)

_LEVELS = (0.05, 0.5, 0.95)
_ANALYSES: dict[str, Callable[[Study], Record | None]] = {
    "plant": plant_exported,
    "linked": linked_exported,
    "inversions": inversions_exported,
}


def priors_json(study: Study) -> str:
    return priors_document(study).model_dump_json(indent=2) + "\n"


def priors_document(study: Study) -> PriorsDocument:
    joint, on_joint = standing.joint_standing(study)
    analyses, remarks = {}, [] if joint else list(on_joint)
    for name, exported in _ANALYSES.items():
        try:
            analyses[name] = exported(study)
        except InputError as error:
            remarks.append(f"“{name}” is left out. {error}")
    return PriorsDocument.checked(
        format="tertile-priors",
        format_version=1,
        tertile_version=VERSION,
        study=study.name,
        notes=study.notes,
        quantities=tuple(_quantity(study, one) for one in standing.quantity_standings(study)),
        correlations=tuple(_pair(study, one) for one in standing.pair_standings(study)),
        joint_prior=_joint(joint, on_joint) if joint else None,
        remarks=remarks,
        **analyses,
    )


def _quantity(study: Study, found: standing.QuantityStanding) -> QuantityPrior:
    quantity, remarks = found.quantity, list(found.remarks)
    figures: dict[str, object] = {}
    if found.implied:
        figures["moments"] = _moments(found.implied.moments)
    if found.belief:
        distribution = found.belief.distribution
        figures["moments"] = _moments(distribution)
        figures["quantiles"] = tuple(
            Quantile(probability=level, value=distribution.quantile(level)) for level in _LEVELS
        )
        answer = found.judgements[0].answer if found.belief.choice.source == "percentiles" else None
        if isinstance(answer, Percentiles):
            figures["pearson_tukey"] = _moments(fitting.percentile_moments(quantity, answer))
        try:
            figures["prior"] = conventions.stated(distribution)
        except InputError as error:
            remarks.append(str(error))
        try:
            nearest = beliefs.as_gamma(distribution)
            figures["gamma_stand_in"] = GammaStandIn(
                shape=nearest.gamma.shape, rate=nearest.gamma.rate, gap=nearest.gap
            )
        except InputError as error:
            remarks += [f"No gamma stands in for it. {error}"] * quantity.is_rate
    return QuantityPrior.checked(
        id=quantity.id,
        name=quantity.name,
        definition=quantity.definition,
        unit=quantity.working_view.label,
        exposure_unit=quantity.exposure_unit,
        lower=_finite(quantity.bounds[0]),
        upper=_finite(quantity.bounds[1]),
        origin=found.origin,
        remarks=remarks,
        judgements=_said(study, found.judgements),
        **figures,
    )


def _pair(study: Study, found: standing.PairStanding) -> PairCorrelation:
    return PairCorrelation(
        between=(found.first.id, found.second.id),
        pearson=found.correlation.value if found.correlation else None,
        plausible_range=found.correlation.plausible if found.correlation else None,
        origin=found.correlation.origin if found.correlation else None,
        remarks=found.remarks,
        judgements=_said(study, found.judgements),
    )


def _joint(joint: Joint, remarks: tuple[str, ...]) -> JointPriorInUse:
    prior = joint.prior
    if isinstance(prior, BivariateGamma):
        values = {"shape": prior.shape, "rate": prior.rate, "rho": prior.rho}
        values |= {"first_scale": prior.scales[0], "second_scale": prior.scales[1]}
    else:
        values = {"theta": prior.parameter, "spearman": prior.spearman, "kendall": prior.kendall}
        values |= {"pearson": joint.correlation}
    first, second = map(conventions.named, prior.marginals)
    return JointPriorInUse(
        between=(joint.target.id, joint.related.id),
        family=joint.family,
        parameters={name: _finite(value) for name, value in values.items()},
        convention=conventions.JOINT[joint.family],
        settled=joint.settled,
        origin=joint.origin,
        marginals=(first, second),
        remarks=remarks,
    )


def _said(study: Study, judgements: Iterable[Judgement]) -> tuple[Said, ...]:
    return tuple(
        Said(
            expert=study.expert(one.expert).name,
            about=one.about,
            answer=one.answer,
            summary=describe(study, one),
            round=one.round,
            reason=one.reason,
            time=one.time,
        )
        for one in judgements
    )


def _moments(source: Moments | Distribution) -> MeanAndSd:
    return MeanAndSd(mean=source.mean, sd=source.sd)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
