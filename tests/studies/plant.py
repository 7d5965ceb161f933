"""Every stored feature of the plant's data, on synthetic and illustrative figures."""

from engine.files.mappings import RowFilter
from engine.files.tables import parse_table
from engine.files.templates import TEMPLATES
from engine.study import paths
from engine.study.plant import example, keeping
from engine.study.plant.model import LogChoices, Origin, Stretch


def fill(study):
    study = example.with_example_log(study)
    texts = {template.file_name: template.text for template in TEMPLATES}
    for name in ("counts_long", "log_hours", "experts_percentiles"):
        study = keeping.add_dataset(study, parse_table(texts[f"{name}.csv"], f"{name}.csv"), dataset_id=name)
    choices = LogChoices(
        compare="periods",
        split=2000,
        by="unit",
        windows=(Stretch(unit="Pump B", start=0, end=5000),),
        planned_stops=(Stretch(start=3000, end=3100),),
        planned_causes=("Bearing",),
        remove_repairs=False,
        merge_ties=True,
        filtered_rows_show_use=True,
        units_never_failed=2,
    )
    rate = study.rates[0]
    figures = (rate.failures or 0, rate.exposure.amount or 0)
    origin = Origin(quantity=rate.id, what="counts", figures=figures, dataset="An old log", warning="Illustrative.")
    for path, value in (
        (("datasets", "log_hours", "log"), choices),
        (("datasets", "counts_long", "scale"), "estimate"),
        (("datasets", "machines", "mapping", "filters"), (RowFilter(column="Date", low="2021-01-01"),)),
        (("datasets", "machines", "log", "windows"), (Stretch(end="2024-12-31"),)),
        (("origins",), (origin,)),
        (("in_use",), "machines"),
    ):
        study = paths.put(study, ("plant", *path), value)
    return study
