"""Every stored feature of the linked quantities, with illustrative figures."""

from engine.records import now
from engine.study import paths
from engine.study.linked import editing, examples, full_matrix, groups
from engine.study.linked.model import (
    Counts,
    Interval,
    IntervalThirds,
    Likeness,
    Lives,
    NetworkRepair,
    RepairedPair,
    StatedMatrix,
    Thirds,
    Unit,
)


def fill(study):
    study = editing.add_sum(study, "Both compressors", ["new", "old"])
    study = editing.observe(study, "old", 12)
    total = study.linked.network.definitions[-1].id
    outdated = NetworkRepair(pairs=(RepairedPair(first="new", second="old", stated=0.9, accepted=0.8),), time=now())
    network = study.linked.network.replace(target=total, repair=outdated)
    counts = Counts(
        units=(
            Unit(name="A", first="North", second="1", failures=17, amount=1),
            Unit(name="B", first="North", second="2", failures=4, amount=0.5, lower=5, median=8, upper=12),
            Unit(name="C", first="South", second="1"),
        ),
        source="Illustrative.",
        prior_quantity="old",
        exposure_unit="years",
        structure="full",
        any_pair=Likeness(lower=12, upper=18.5, reason="Illustrative.", time=now()),
        matrix=StatedMatrix(rows=((1,), (0.9, 1), (0.9, 0.1, 1)), time=now()),
        future_exposure=1,
        planned_exposure=0.5,
        target="C",
    )
    review = full_matrix.review(counts, groups.unit_names(counts))
    counts = counts.replace(repair=full_matrix.repair(counts.matrix.rows, review))
    lives = Lives(
        intervals=(
            Interval(start=0, failures=4),
            Interval(start=1, end=3, failures=9, withdrawn=2),
            Interval(start=3, failures=0, withdrawn=25),
        ),
        items=40,
        time_unit="years",
        hazards=(IntervalThirds(start=0, end=1, lower=0.06, median=0.08, upper=0.11, time=now()),),
        at_lag=Likeness(by="correlation", correlation=0.8, time=now()),
        lag_in="age",
    )
    trials = examples.valve_trials().linked.trials
    study = paths.put(
        study, ("linked",), study.linked.replace(network=network, counts=counts, trials=trials, lives=lives)
    )
    for place, answer in {
        "linked/trials/prior": Thirds(lower=0.02, median=0.04, upper=0.07, time=now()),
        "linked/counts/any_pair": Likeness(lower=12, upper=19, time=now()),
        "linked/counts/matrix": StatedMatrix(rows=((1,), (None, 1)), time=now()),
        editing.hazard_place(0.0, 1.0): lives.hazards[0].replace(upper=0.12),
        "/".join((*editing.DEFINITIONS, total)): network.definitions[-1].replace(constant=1),
    }.items():
        study = editing.keep_earlier(study, place, answer)
    return study
