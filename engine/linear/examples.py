"""The published examples, as the judgements and data that their papers print."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..checks import Floats
from ..elicit.tertiles import fit_tertiles
from .hazards import LifeTableAnalysis, analyse_life_table
from .kinematics import PoissonKinematics, poisson_kinematics
from .life_table import life_table
from .revised_tertiles import correlation_from_tertiles
from .structures import autoregressive, crossed

_FOLDER = Path(__file__).parents[2] / "assets" / "examples"


@dataclass(frozen=True, eq=False)
class PistonRings:
    """`correlations` are those of the three kinds of pair, from which `matrix` is built."""

    correlations: dict[str, float]
    matrix: Floats
    update: PoissonKinematics


def published(name: str) -> dict[str, Any]:
    """The figures, title and credit of "piston_rings" or "centrifuge_cloths"."""
    return json.loads((_FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def piston_rings(link: str = "log") -> PistonRings:
    source = published("piston_rings")
    tertiles, levels, units = source["tertiles"], source["levels"], source["units"]
    prior = fit_tertiles(tertiles[0], tertiles[1], tertiles[2], levels)
    correlations = {
        kind: correlation_from_tertiles(tertiles, revised, link, levels=levels).correlation
        for kind, revised in source["revised_tertiles"].items()
    }
    column = {heading: [unit[heading] for unit in units] for heading in units[0]}
    same_leg, same_compressor, neither = (correlations[kind] for kind in ("same_leg", "same_compressor", "neither"))
    matrix = crossed(column["leg"], column["compressor"], same_leg, same_compressor, neither, ("leg", "compressor"))
    shapes, rates = [prior.shape] * len(units), [prior.rate] * len(units)
    update = poisson_kinematics(shapes, rates, matrix, column["count"], column["exposure"], link, column["name"])
    return PistonRings(correlations, matrix, update)


def centrifuge_cloths(level: float = 0.95) -> LifeTableAnalysis:
    """The paper's own prior, whose autoregression counts intervals rather than weeks."""
    source = published("centrifuge_cloths")
    column = {heading: [row[heading] for row in source["intervals"]] for heading in source["intervals"][0]}
    table = life_table(column["start"], column["end"], column["failures"], items=source["items"])
    matrix = autoregressive(table.starts.size, source["autoregression"])
    return analyse_life_table(table, column["a"], column["b"], matrix, source["link"], level)
