"""The settings of the spares and validation analyses."""

from typing import Annotated, Literal

from pydantic import Field

from ...records import Record
from ..quantity import Exposure

Cost = Annotated[float, Field(gt=0)] | None


class Costs(Record):
    part: Cost = Field(default=None, description="Of holding one spare over the horizon, in any one currency.")
    stop: Cost = Field(default=None, description="Of one failure that finds no spare, in the same currency.")


class OwnCosts(Costs):
    """Costs that differ from the usual ones. One that is left out is the usual one."""

    row: Annotated[str, Field(max_length=20_000, description="A cause or unit in the data, or a failure rate's id.")]


class Stock(Record):
    """What the spares must do."""

    source: Literal["data", "posterior", "prior"] | None = Field(
        default=None, description="What the demand comes from. With none, the data in use if there are any."
    )
    estimator: Literal["partial", "settled", "independent", "pooled"] = Field(
        default="partial", description="A pool's rows borrow at the fitted correlation, the study's own, 0 or 1."
    )
    aim: Literal["cost", "service"] = Field(default="cost", description="The least expected cost, or a service level.")
    service_level: Annotated[float, Field(gt=0, lt=1)] | None = Field(
        default=None, description="The chance with which each stock must last the horizon."
    )
    costs: Costs = Costs()
    own_costs: tuple[OwnCosts, ...] = ()
    horizon: Exposure = Field(
        default=Exposure(),
        description="The running until the next delivery, for spares from data; with no unit, in the data's own.",
    )


class HoldOut(Record):
    """Which data are held back to try the estimators on."""

    scheme: Literal["blocks", "split"] = Field(default="blocks", description="Only a log can be split at a moment.")
    blocks: Annotated[int, Field(ge=2, le=50, description="Blocks of time in a log, or folds of a pool.")] = 5
    split: Annotated[str, Field(max_length=100, description="A date or a running time, as typed.")] = ""
    seed: Annotated[int, Field(ge=0, le=2**32, description="Deals a pool's rows into folds.")] = 0
    report_ranking: bool = Field(default=False, description="Whether the report tries the ranking under other priors.")


class Decisions(Record):
    stock: Stock = Stock()
    hold_out: HoldOut = HoldOut()
