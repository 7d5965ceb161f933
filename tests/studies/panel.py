"""Chips, weights, seed questions, a pooled correlation and an imported panel. All of it is illustrative."""

from engine.elicit.panel import Item, Panel
from engine.study import editing
from engine.study.answers import Roulette, Settled
from engine.study.judgements import Topic, record
from engine.study.model import Expert
from engine.study.quantity import PriorChoice
from engine.study.workshop import panel_pools, panel_seeds
from engine.study.workshop.panel_model import Scoring


def fill(study):
    experts = Expert(id="panel-p", name="Expert P"), Expert(id="panel-q", name="Expert Q")
    study = study.replace(experts=(*study.experts, *experts))
    study = editing.add_quantity(study, "Spare compressor", "panel-spare", exposure_unit="years")
    study = editing.add_quantity(study, "Trips last year", "panel-seed", unit="trips", lower=0)
    study = panel_seeds.with_true_value(panel_seeds.add_seed(study, "panel-seed"), "panel-seed", 9.0)
    for expert, chips, correlation in zip(experts, ((1, 4, 3, 1), (0, 2, 5, 3)), (0.3, 0.5), strict=True):
        for about, answer in (
            (("panel-seed",), Roulette(low=0, high=20, chips=chips)),
            (("panel-spare",), Roulette(unit="per_year", low=0, high=40, chips=chips)),
            (("panel-spare", "old"), Settled(correlation=correlation)),
        ):
            study = record(study, Topic(answer.method, about, expert.id), answer, "Illustrative.")
    study = editing.use_prior(study, "panel-spare", PriorChoice(source="logarithmic_pool", family="gamma"))
    study = panel_pools.with_weight(panel_pools.with_pair_pooled(study, "panel-spare", "old", True), "panel-p", 2)
    files = Panel.from_answers(
        [Item("Leaks", 3), Item("Seal life", log_scale=True, question="In months")],
        {"P": {"Leaks": (1, 4, 9), "Seal life": (6, 20, 50)}, "Q": {"Leaks": (2, 5, 6)}},
    )
    imported = panel_seeds.as_stored(files, "Illustrative panel")
    scoring = Scoring(weights="item", cutoff=0.01, optimise=True)
    return study.replace(panel=study.panel.replace(weighting="typed", scoring=scoring, imported=imported))
