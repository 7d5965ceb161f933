"""One study that uses every stored feature. All that is not in the worked example is illustrative or synthetic."""

import json

from engine.study import answers, editing, examples, paths
from engine.study.document import study_from_json, study_to_json
from engine.study.quantity import PriorChoice
from tests.studies import decisions, inversions, linked, panel, plant, room, what_if

# Markdown, HTML, quotes, a line break and a leading "=". Were any of it live, it would point at our own server.
AWKWARD = "=![i](/live) <img src=/live> **b** \"q\" 's'\n*/ $x$"


def whole_study():
    study = editing.add_quantity(examples.two_rates(), "Seal life", "seal", unit="months", lower=0, upper=120)
    pair, per_year = ("new", "old"), {"x_unit": "per_year", "y_unit": "per_year"}
    extra = (answers.ExtraQuantile(probability=0.25, value=22),)
    said = [
        (("seal",), answers.Percentiles(p05=10, p50=28, p95=70)),
        (("seal",), answers.Percentiles(p05=12, p50=30, p95=70, extra=extra)),
        (("old",), answers.Percentiles(unit="mtbf_hours", p05=220, p50=580, p95=2200)),
        (("old",), answers.TypedPrior(unit="per_year", family="lognormal", by="error_factor", mean=17, error_factor=3)),
        (pair, answers.DirectCalculation(step=10, move=6, given_x=15, p05=4, p50=15, p95=33, **per_year)),
        (pair, answers.AdjustedUncertainty(p05=5, p50=15, p95=33, **per_year)),
        (pair, answers.StatedCorrelation(correlation=1.4)),
        (pair, answers.Concordance(probability=0.7)),
    ]
    study = examples.with_answers(study, *((about, answer, "Illustrative.") for about, answer in said))
    study = editing.use_prior(study, "seal", PriorChoice(source="percentiles", family="beta"))
    study = paths.put(study, ("settings", "interval_level"), 0.95)
    for part in (what_if, plant, decisions, linked, inversions, panel, room):
        study = part.fill(study)
    return study


def with_awkward_words(study):
    """The study with `AWKWARD` before every name and reason. Formulas' names and files' headings stay as they are."""

    def walk(node, place):
        if isinstance(node, list):
            return [walk(member, place) for member in node]
        if not isinstance(node, dict):
            return node
        words = {"reason", "definition", "notes", "evidence"}
        if place not in ("parameters", "observables", "columns", "sweep"):
            words.add("name")
        if place == "quantities":
            words.add("unit")
        return {
            key: f"{AWKWARD} {value}" if key in words and isinstance(value, str) else walk(value, key)
            for key, value in node.items()
        }

    return study_from_json(json.dumps(walk(json.loads(study_to_json(study)), "")))
