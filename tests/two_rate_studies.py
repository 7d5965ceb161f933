"""Variations on the two-rate example, and small datasets, for the tests of posteriors and decisions."""

from engine.files.tables import parse_table
from engine.study import editing, paths
from engine.study.answers import Settled, TypedPrior
from engine.study.examples import two_rates
from engine.study.export.blocks import Paragraph, Section
from engine.study.judgements import Topic, record
from engine.study.model import Study
from engine.study.plant import keeping
from engine.study.quantity import PriorChoice

PAIR = ("new", "old")
# Synthetic: the failures of one unit, at gaps that grow ever shorter.
WEARING_OUT = "Running hours\n" + "\n".join(f"{1000 * (n / 40) ** 0.3:.1f}" for n in range(1, 41))


def settled(correlation, low=None, high=None, study=None):
    return record(study or two_rates(), Topic("settled", PAIR), Settled(correlation=correlation, low=low, high=high))


def typed(study, quantity_id, **prior):
    study = record(study, Topic("typed", (quantity_id,)), TypedPrior(unit="per_year", **prior))
    return editing.use_prior(study, quantity_id, PriorChoice(source="typed"))


def changed(study, **places):
    """changed(study, borrowing__family="frank")"""
    for path, value in places.items():
        study = paths.put(study, path.split("__"), value)
    return study


def with_table(text, study=None):
    return keeping.add_dataset(study or Study(name="Plant"), parse_table(text, "plant.csv"), dataset_id="plant")


def pairs_table(counts):
    rows = [f"P{row},{first},10,{second},10" for row, (first, second) in enumerate(counts)]
    return "\n".join(["Unit,Failures 1,Hours 1,Failures 2,Hours 2", *rows])


def paragraphs(blocks):
    for block in blocks:
        if isinstance(block, Section):
            yield from paragraphs(block.blocks)
        elif isinstance(block, Paragraph):
            yield block
