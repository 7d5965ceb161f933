"""The doubts about a dataset that every result from it must carry."""

from engine import InputError
from engine.study.plant import pool_results
from engine.study.plant.datasets import PlantData

from .. import frame, text
from ..plant import picker


def show(data: PlantData) -> None:
    try:
        if data.trend_warning:
            text.warn(data.trend_warning)
            frame.link("trend", "See the trend")
    except InputError as error:
        text.warn(f"Whether the rate is constant could not be checked. {error}")
    if hint := pool_results.scale_hint(data):
        text.warn(hint)
        frame.link("pool")
    picker.never_failed_warning(data, link=True)
