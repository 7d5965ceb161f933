"""The published examples of linked quantities, as studies."""

from ...linear.examples import published
from ...records import now
from .. import examples
from ..model import Settings, Study
from .model import Counts, Interval, Likeness, Linked, Lives, NetworkInputs, Observation, Thirds, Trials, Unit

_PUBLISHED = "Published by Wilson and Farrow."


def revie_network() -> Study:
    """Revie's study, with the paper's test result observed."""
    network = NetworkInputs(observations=(Observation(id="test", value=2500),), target="operational")
    return examples.revie().replace(linked=Linked(network=network))


def piston_rings() -> Study:
    source = published("piston_rings")
    lower, median, upper = source["tertiles"]
    revised = {
        kind: Likeness(lower=low, upper=high, reason=_PUBLISHED, time=now())
        for kind, (low, high) in source["revised_tertiles"].items()
    }
    counts = Counts(
        units=tuple(
            Unit(name=row["name"], first=row["leg"], second=row["compressor"], failures=row["count"], amount=1)
            for row in source["units"]
        ),
        source=source["credit"],
        prior=Thirds(lower=lower, median=median, upper=upper, reason=_PUBLISHED, time=now()),
        structure="crossed",
        first_factor="leg",
        second_factor="compressor",
        same_first=revised["same_leg"],
        same_second=revised["same_compressor"],
        neither=revised["neither"],
        future_exposure=1,
        planned_exposure=1,
    )
    return Study(
        name=source["title"],
        notes=f"{source['description']} One unit of exposure is that period.\n\n{source['credit']}",
        settings=Settings(tertile_levels="rounded", interval_level=0.95),
        linked=Linked(counts=counts),
    )


def centrifuge_cloths() -> Study:
    source = published("centrifuge_cloths")
    lives = Lives(
        intervals=tuple(Interval(**row) for row in source["intervals"]),
        items=source["items"],
        time_unit=source["time_unit"],
        source=source["credit"],
        link=source["link"],
        at_lag=Likeness(by="correlation", correlation=source["autoregression"], reason=_PUBLISHED, time=now()),
    )
    return Study(
        name=source["title"],
        notes=f"{source['description']}\n\n{source['credit']}",
        settings=Settings(interval_level=0.95),
        linked=Linked(lives=lives),
    )


def valve_trials() -> Study:
    seen = {"Size 25": (1, 60), "Size 50": (0, 25), "Size 80": (4, 40), "Size 100": (None, None)}
    trials = Trials(
        units=tuple(Unit(name=name, failures=failures, amount=tried) for name, (failures, tried) in seen.items()),
        source="Illustrative figures.",
        prior=Thirds(lower=0.025, median=0.04, upper=0.06, reason="Illustrative.", time=now()),
        any_pair=Likeness(lower=0.03, upper=0.052, reason="Illustrative.", time=now()),
    )
    notes = "Four sizes of one relief valve, tested on demand. The largest is untested. All figures are illustrative."
    return Study(name="Relief valve trials", notes=notes, linked=Linked(trials=trials))
