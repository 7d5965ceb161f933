"""The form of the priors file. Its JSON Schema is generated from these records."""

from typing import Literal

from pydantic import AwareDatetime, Field

from ...records import Id, Record
from ...units import ExposureUnit
from ..answers import Answer
from ..borrowing.model import JointFamily
from ..inversions import exported as from_inversions
from ..linked import exported as from_linked
from ..plant import exported as from_plant
from .conventions import NamedDistribution, PooledDistribution


class MeanAndSd(Record):
    mean: float
    sd: float = Field(description="The standard deviation.")


class Quantile(Record):
    probability: float
    value: float


class GammaStandIn(Record):
    """The gamma that Tertile uses where a step needs one. Its mean is shape/rate."""

    shape: float
    rate: float
    gap: float = Field(description="The largest difference between its CDF and the prior's; 0 for a gamma prior.")


class Said(Record):
    """An answer in force, exactly as it was given, in the unit that it names."""

    expert: str = Field(description="A name, or a letter.")
    about: tuple[Id, ...]
    answer: Answer
    summary: str = Field(description="The answer in one line.")
    round: int = Field(description="A workshop's round; 0 outside a workshop.")
    reason: str
    time: AwareDatetime


class QuantityPrior(Record):
    """One quantity. Every figure outside `judgements` is in `unit`."""

    id: Id
    name: str
    definition: str
    unit: str = Field(description="For a failure rate, failures per one unit of exposure, however it was asked for.")
    exposure_unit: ExposureUnit | None = Field(description="Null unless the quantity is a failure rate.")
    lower: float | None = Field(description="The lower bound; null if there is none.")
    upper: float | None = Field(description="The upper bound; null if there is none.")
    prior: NamedDistribution | PooledDistribution | None = Field(
        default=None, description="Null if there is no usable prior; `remarks` then says why."
    )
    origin: str | None = Field(default=None, description="Where the prior or the moments came from.")
    moments: MeanAndSd | None = Field(default=None, description="The prior's own, or those that a DC answer implies.")
    pearson_tukey: MeanAndSd | None = Field(default=None, description="Straight from stated percentiles, with no fit.")
    quantiles: tuple[Quantile, ...] = ()
    gamma_stand_in: GammaStandIn | None = None
    remarks: tuple[str, ...] = ()
    judgements: tuple[Said, ...] = ()


class PairCorrelation(Record):
    """The correlation in use for two quantities. A pair that is not listed was never asked about."""

    between: tuple[Id, Id]
    pearson: float | None = Field(description="Null if none is in use; `remarks` then says why.")
    plausible_range: tuple[float, float] | None = None
    origin: str | None = Field(default=None, description="Whether it was settled on, or pooled.")
    remarks: tuple[str, ...] = ()
    judgements: tuple[Said, ...] = ()


class JointPriorInUse(Record):
    """The prior that the Posterior page gives the target and the related rate together."""

    between: tuple[Id, Id] = Field(description="The target, then the related rate.")
    family: JointFamily
    parameters: dict[str, float | None] = Field(
        description="bivariate_gamma: shape, rate, rho, first_scale, second_scale. A copula: theta (null when it is "
        "infinite), spearman, kendall, pearson."
    )
    convention: str
    settled: bool = Field(description="False if nobody settled on the correlation, and Tertile's default stands in.")
    origin: str = Field(description="Where the correlation came from.")
    marginals: tuple[NamedDistribution, NamedDistribution] = Field(
        description="Each rate on its own, in its own unit. `remarks` says how these differ from the rates' priors."
    )
    remarks: tuple[str, ...] = ()


class PriorsDocument(Record):
    """The priors of a Tertile study, with the judgements and reasons behind them."""

    format: Literal["tertile-priors"]
    format_version: Literal[1]
    tertile_version: str
    study: str = Field(description="The study's name.")
    notes: str
    quantities: tuple[QuantityPrior, ...]
    correlations: tuple[PairCorrelation, ...]
    joint_prior: JointPriorInUse | None
    plant: from_plant.Exported | None = None
    linked: from_linked.Exported | None = None
    inversions: from_inversions.Exported | None = None
    remarks: tuple[str, ...] = Field(description="What could not be exported, and why.")
