"""A range, chips placed in its bins, and the picture and statement that they give."""

import streamlit as st

from engine import InputError
from engine.formatting import percent
from engine.study import chips
from engine.study.fitting import Fit, closest

from .. import charts, components, text
from ..binding import Wire
from .percentiles import noun_for
from .sheet import Sheet, in_unit


def range_questions(noun: str, unit: str) -> dict[str, str]:
    return {
        "low": f"Give {noun} so low that the true one is almost surely higher{in_unit(unit)}",
        "high": f"Give {noun} so high that the true one is almost surely lower{in_unit(unit)}",
    }


def ask(sheet: Sheet) -> dict[str, Fit]:
    """Ask, and read the answer back. Returns each family's fit, once the answer is complete and coherent."""
    quantity, answer = sheet.study.quantity(sheet.topic.about[0]), sheet.answer
    unit = quantity.view_in(answer.unit).label
    asking, picture = st.columns(2, gap="large")
    fits: dict[str, Fit] = {}
    with asking:
        ranged = sheet.in_turn(range_questions(noun_for(sheet), unit))
        with st.container():
            try:
                labels = chips.bin_labels(chips.bin_edges(quantity, answer)) if ranged else None
            except InputError as error:
                labels = None
                text.problem(error)
            if labels:
                text.prose(
                    f"Spread about {chips.SUGGESTED_CHIPS} chips over these bins{in_unit(unit)}, most where the true "
                    "value is most likely. Tap a bin to add one, or use the arrow keys."
                )
                _board(sheet, labels)
        with st.container():
            try:
                if labels and any(answer.chips or ()):
                    fits, _ = chips.chip_fits(quantity, answer)
            except InputError as error:
                text.note(error)
        sheet.reason_and_history()
    if fits and labels:
        with picture:
            _read_back(sheet, labels, fits)
    return fits


def _board(sheet: Sheet, labels: list[str]) -> None:
    def parse(entry: object) -> tuple[int, ...] | None:
        if not isinstance(entry, list) or len(entry) != len(labels) or any(type(count) is not int for count in entry):
            raise InputError(f"The board must have a whole number of chips in each of its {len(labels)} bins.")
        return tuple(entry) if any(entry) else None

    wire = Wire(sheet.binding("chips"), lambda placed: list(placed or [0] * len(labels)), parse)
    key = components.key_for("roulette", wire.key)
    state = st.session_state

    def save() -> None:
        placed = state[key].get("placed")
        if isinstance(placed, dict):
            wire.save(placed.get("chips"))
            state[f"{key}#receipt"] = str(placed.get("receipt"))

    wire.load(sheet.study)
    shown = state[wire.key] if isinstance(state[wire.key], list) else [0] * len(labels)
    data = {"labels": labels, "chips": shown, "most": chips.MOST_IN_A_BIN, "receipt": state.get(f"{key}#receipt")}
    components.show("roulette", wire.key, data, on_placed_change=save)
    wire.explain()


def _read_back(sheet: Sheet, labels: list[str], fits: dict[str, Fit]) -> None:
    quantity, answer = sheet.study.quantity(sheet.topic.about[0]), sheet.answer
    view, family = quantity.view_in(answer.unit), closest(fits)
    curve = fits[family].distribution
    text.lead(
        f"So you would bet 9 to 1 that “{quantity.name}” lies from {view.say_span(curve.interval(0.9))}, and it is as "
        f"likely to be above {view.say(curve.quantile(0.5))} as below. If you disagree, move some chips."
    )
    edges = chips.bin_edges(quantity, answer)
    width = edges[1] - edges[0]
    middles = [edge + width / 2 for edge in edges[:-1]]
    by_curve = chips.chips_by_curve(quantity, answer, curve)
    traces = [
        charts.bars(middles, answer.chips, "Your chips", charts.PRIOR, width=0.94 * width, hovertext=labels),
        charts.line(middles, by_curve, f"Closest curve: {family.capitalize()}", charts.POSTERIOR, mode="lines+markers"),
    ]
    chart = charts.figure(traces, charts.titled(quantity.name, view.label), "Chips", margin={"l": 60})
    charts.show(
        chart, sheet.key("chart"), "The chips in each bin, and the number that the fitted curve would put there"
    )
    text.aside(f"Each of your chips stands for a chance of {percent(1 / sum(answer.chips), 2)}.")
