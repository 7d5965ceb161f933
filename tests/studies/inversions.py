"""An inversion that uses every stored feature. All its figures are illustrative."""

from engine.inversion.spec import (
    FiniteBackground,
    HazardSpec,
    InversionSpec,
    NormalBackground,
    Observable,
    Parameter,
    PointsSetting,
    PredictionSpec,
    QuantityBackground,
    Question,
    RangeBackground,
    Sweep,
)
from engine.study import paths
from engine.study.inversions import editing, solving


def fill(study):
    parameters = (
        Parameter(name="base", background=QuantityBackground(quantity_id="new"), description="Rate when new"),
        Parameter(name="wear", background=RangeBackground(kind="log-uniform", low=0.1, high=10)),
        Parameter(name="onset", background=RangeBackground(kind="uniform", low=0, high=2), unit="years"),
        Parameter(name="load", background=NormalBackground(mean=1, sd=0.1, low=0.5, high=1.5)),
        Parameter(name="shifts", background=FiniteBackground(values=(1, 2, 3))),
    )
    rate = "load * base + shifts * wear * max(t - onset, 0)"
    spec = InversionSpec(
        id="rings",
        title="Ring wear",
        notes="Illustrative.",
        parameters=tuple(solving.in_working_unit(study, parameter) for parameter in parameters),
        observables=(
            Observable(name="early", formula="load * base", description="Rate in the first months", unit="per year"),
            Observable(name="late", formula="early + shifts * wear * (3 - onset)", unit="per year"),
        ),
        points=PointsSetting(count=4096),
        predictions=(
            PredictionSpec(label="Rise", formula="late / early", level=0.8),
            PredictionSpec(label="Rate", formula=rate, over=Sweep(variable="t", start=0.1, stop=5, logarithmic=True)),
        ),
        hazards=(HazardSpec(label="A ring", formula=rate, until=0.5, time_unit="years"),),
    )
    study = paths.append(study, editing.MODELS, spec)
    for answer_id, question, value in (
        ("a1", Question(formula="early"), 20),
        ("a1", Question(formula="early"), 16),
        ("a2", Question(kind="quantile", formula="late", level=0.9), 45),
        ("a3", Question(kind="probability", formula="onset > 1"), 0.4),
        ("a4", Question(formula="onset"), 5),
        ("a5", Question(formula="wear"), 2),
    ):
        study = editing.give_answer(study, spec.id, answer_id, question, value)
    study = editing.give_reason(study, spec.id, "a1", "Illustrative. Like the old compressor.")
    return editing.set_withdrawn(study, spec.id, "a5", True)
