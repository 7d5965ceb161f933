"""The running until the next delivery. Data and each rate have a place for it, and an empty one takes another's."""

from dataclasses import dataclass

from ...errors import InputError
from ...units import exposure_units
from ..borrowing.joint import rates_in_use
from ..model import Study
from ..quantity import Exposure, Quantity
from . import datasets
from .datasets import PlantData


@dataclass(frozen=True)
class Horizon:
    """`said` is the running in words, and `given_for` what it was typed for. Both are empty unless it is another's."""

    running: Exposure
    said: str = ""
    given_for: str = ""

    @property
    def note(self) -> str:
        return f"The running is {self.said}, as given for {self.given_for}." if self.said else ""


def for_data(study: Study, data: PlantData) -> Horizon:
    """Its own, or else that of the first rate whose running converts, starting with the target."""
    own = study.plant.decisions.stock.horizon
    if own.amount is None and study.rates:
        for rate in (*rates_in_use(study), *study.rates):
            if rate.horizon.amount and rate.exposure_unit in exposure_units(data.working_unit[0]):
                running = rate.horizon.replace(unit=rate.horizon.unit or rate.exposure_unit)
                return Horizon(running, rate.say_exposure(running), f"“{rate.name}”")
    return Horizon(own)


def for_rate(study: Study, rate: Quantity) -> Horizon:
    """Its own, or else the one given for data, if that converts."""
    if rate.horizon.amount is None:
        running = _in_a_named_unit(study)
        if running.unit and rate.exposure_unit in exposure_units(running.unit):
            return Horizon(running, rate.say_exposure(running), "spares from a pool or a log")
    return Horizon(rate.horizon)


def _in_a_named_unit(study: Study) -> Exposure:
    """The running given for data. It is empty if there is none, or if its unit cannot be told."""
    given = study.plant.decisions.stock.horizon
    if not given.amount:
        return Exposure()
    if given.unit:
        return given
    try:
        if data := datasets.data_in_use(study):
            unit, size = data.working_unit
            return Exposure.checked(amount=given.amount * size, unit=unit)
    except InputError:
        pass
    return Exposure()
