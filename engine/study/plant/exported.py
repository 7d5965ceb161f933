"""The priors fitted to the study's pools, as they join the priors file."""

from pydantic import Field

from ...errors import InputError
from ...records import Record
from ..export.conventions import JOINT, NAMED
from ..model import Study
from . import datasets
from .datasets import PlantData


class PoolPrior(Record):
    """The prior fitted to one dataset by maximum likelihood."""

    dataset: str
    rows: int = Field(description="How many units or causes the pool has.")
    series: tuple[str, ...] = Field(description="What the one or two rates of a row are: the target's first.")
    exposure_unit: str = Field(description="The file's own unit. Rates are failures per one such unit.")
    shape: float
    rate: float
    rho: float | None = Field(description="The Pearson correlation of a row's two rates; null if none has two.")
    second_scale: float = Field(description="The homogenisation factor: the second rate's mean over the first's.")
    log_likelihood: float
    underdispersed: bool = Field(description="If true, the shape is a stand-in for infinity, and only the mean counts.")
    convention: str
    remarks: tuple[str, ...]


class Exported(Record):
    """The priors estimated from the plant's own data."""

    priors: tuple[PoolPrior, ...]
    remarks: tuple[str, ...] = Field(description="The datasets that give no prior, and why.")


def exported(study: Study) -> Exported | None:
    priors, remarks = [], []
    for dataset in datasets.datasets_of(study):
        try:
            priors.append(_prior(datasets.data_of(study, dataset)))
        except InputError as error:
            remarks.append(f"“{dataset.name}” gives no prior. {error}")
    return Exported(priors=tuple(priors), remarks=tuple(remarks)) if priors or remarks else None


def _prior(data: PlantData) -> PoolPrior:
    fit = data.fit()
    remarks = (data.trend_warning, *fit.notes, *(data.log.notes if data.log else ()))
    return PoolPrior.checked(
        dataset=data.name,
        rows=len(data.pool),
        series=data.series,
        exposure_unit=data.exposure_label,
        shape=fit.shape,
        rate=fit.rate,
        rho=fit.rho,
        second_scale=fit.scale,
        log_likelihood=fit.log_likelihood,
        underdispersed=fit.underdispersed,
        convention=NAMED["gamma"] if fit.rho is None else JOINT["bivariate_gamma"],
        remarks=tuple(filter(None, remarks)),
    )
