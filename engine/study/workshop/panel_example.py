"""An illustrative panel of four experts, with seed questions."""

from ..answers import AnyAnswer, Percentiles, Roulette, Settled, StatedCorrelation, Tertiles
from ..borrowing.model import Borrowing
from ..examples import yearly_rate
from ..judgements import Topic, record
from ..model import Expert, Study
from ..quantity import OWNER, Quantity
from .panel_model import Panel, Seed

_EXPERTS = "ABCD"
# The name, the unit, the true value, and each expert's 5th, 50th and 95th percentiles.
_SEEDS = (
    ("Seal changes last year", "changes", 23, ((12, 20, 34), (26, 30, 35), (4, 18, 70), (10, 16, 25))),
    ("Longest run without a trip", "days", 140, ((80, 160, 300), (90, 110, 130), (30, 120, 600), (100, 190, 280))),
    ("Median repair time", "hours", 9, ((4, 8, 16), (6, 7.5, 10), (1, 12, 40), (3, 5, 8))),
    ("Median bearing life", "months", 31, ((18, 36, 60), (38, 45, 55), (8, 40, 120), (20, 28, 42))),
    ("Spurious trips last year", "trips", 6, ((2, 7, 15), (2, 3, 5), (0.5, 4, 25), (3, 8, 12))),
    ("Wait for a spare impeller", "days", 52, ((20, 40, 85), (40, 55, 65), (7, 60, 200), (15, 30, 48))),
    ("Vibration alarms last year", "alarms", 75, ((30, 85, 190), (35, 45, 60), (10, 50, 400), (40, 70, 120))),
    ("Starts per pump last year", "starts", 210, ((90, 150, 205), (180, 220, 260), (30, 250, 900), (120, 240, 380))),
)


def example_panel() -> Study:
    study = Study(
        name="Four experts on two feed pumps",
        notes=(
            "Four engineers judge how often a new feed pump and an old one fail, and how alike the two are. They also "
            "answer eight seed questions about the plant, whose true values the facilitator knows.\n\n"
            "Everything here is illustrative: the experts, their answers, the true values and the failures."
        ),
        experts=(Expert(id=OWNER, name="Facilitator"),),
        quantities=(_pump("new", "New feed pump", 1, 0.5), _pump("old", "Old feed pump", 14, 7)),
        borrowing=Borrowing(target="new", related="old"),
    )
    new, old, pair = ("new",), ("old",), ("new", "old")
    said: list[tuple[str, tuple[str, ...], AnyAnswer]] = [
        ("A", new, Percentiles(unit="per_year", p05=0.6, p50=1.8, p95=4.2)),
        ("B", new, Percentiles(unit="per_year", p05=2.6, p50=3.6, p95=4.9)),
        ("C", new, Roulette(unit="per_year", low=0, high=10, chips=(3, 5, 4, 3, 2, 1, 1, 1, 0, 0))),
        ("D", new, Tertiles(unit="per_year", lower=1.1, median=1.35, upper=1.65)),
        (OWNER, new, Percentiles(unit="per_year", p05=0.7, p50=2.1, p95=4.8)),
        ("A", old, Percentiles(unit="per_year", p05=0.8, p50=2, p95=4)),
        ("B", old, Percentiles(unit="per_year", p05=2, p50=2.8, p95=3.8)),
        ("C", old, Percentiles(unit="per_year", p05=0.4, p50=2.2, p95=6.5)),
        ("A", pair, Settled(correlation=0.6, low=0.4, high=0.8)),
        ("B", pair, StatedCorrelation(correlation=0.8)),
        ("C", pair, Settled(correlation=0.4, low=0.2, high=0.7)),
        (OWNER, pair, Settled(correlation=0.55, low=0.3, high=0.8)),
    ]
    study = with_seeds(study)
    for expert, about, answer in said:
        study = record(study, Topic(answer.method, about, expert), answer, "Illustrative.")
    return study.replace(panel=study.panel.replace(pooled_pairs=(pair,)))


def with_seeds(study: Study) -> Study:
    """The study with the four experts, the seed questions, and their answers to them."""
    seeds = tuple(Seed(id=f"seed{place}", true_value=row[2], log_scale=True) for place, row in enumerate(_SEEDS, 1))
    quantities = [
        Quantity(id=seed.id, name=row[0], unit=row[1], lower=0) for seed, row in zip(seeds, _SEEDS, strict=True)
    ]
    study = study.replace(
        experts=(*study.experts, *(Expert(id=letter, name=f"Expert {letter}") for letter in _EXPERTS)),
        quantities=(*study.quantities, *quantities),
        panel=Panel(seeds=seeds),
    )
    for seed, row in zip(seeds, _SEEDS, strict=True):
        for expert, (low, middle, high) in zip(_EXPERTS, row[3], strict=True):
            study = record(study, Topic("percentiles", (seed.id,), expert), Percentiles(p05=low, p50=middle, p95=high))
    return study


def _pump(quantity_id: str, name: str, failures: int, years: float) -> Quantity:
    counted = f"Failures per year that stop the {name.lower()}"
    return yearly_rate(quantity_id, name, counted, "linear_pool", failures, years)
