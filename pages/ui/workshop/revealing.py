"""The answers of the revealed rounds, all together."""

import streamlit as st

from engine.formatting import significant
from engine.study.export.sharing import shareable
from engine.study.model import Study
from engine.study.workshop import reveal
from engine.study.workshop.reveal import Response
from engine.study.workshop.room_model import Question

from .. import charts, tables, text
from ..panel import named_rows

_EARLIER_LOOKS = (charts.PRIOR, charts.DATA, charts.OTHER)


def show(study: Study, question: Question, reader: str | None = None) -> None:
    """`reader` is the expert whose phone this is, if it is one."""
    study = shareable(study, study.room.letters)
    rounds = reveal.revealed_rounds(study, question)
    *earlier, latest = rounds.values()
    moved = reveal.movement(study, question, earlier[-1], latest) if earlier else None
    text.lead(f"{reveal.summary(study, question, latest)} {moved or ''}".strip())
    if any(one.reading for responses in rounds.values() for one in responses):
        charts.show(chart(study, question, rounds, reader), "reveal", "Each expert's answer in each round")
        text.aside(reveal.measure(question))
    rows = _narrow_rows if reader else reveal.rows
    tables.show(rows(question, latest), None if reader else f"round {max(rounds)}")
    for one in study.room.question(question.id).rounds[: len(earlier)]:
        with st.expander(f"The answers in round {one.number}"):
            tables.show(rows(question, rounds[one.number]))
            if one.discussion and not reader:
                text.prose(f"Discussion: {one.discussion}")


def _narrow_rows(question: Question, responses: list[Response]) -> list[dict[str, object]]:
    """Two columns, which a phone shows without scrolling sideways."""
    rows: list[dict[str, object]] = []
    for one in responses:
        correlation = question.is_dependence and one.reading and f"Correlation {significant(one.reading.middle)}"
        lines = (correlation, one.said, one.reason and f"Reason: {one.reason}", one.remark)
        rows.append({"Expert": one.name, "Answer": "\n".join(line for line in lines if line)})
    return rows


def chart(study: Study, question: Question, rounds: dict[int, list[Response]], reader: str | None) -> charts.Figure:
    """A row for each expert, in which the rounds run downwards and a line joins their middle values."""
    step = 0.7 / len(rounds)
    traces = []
    paths: dict[int, list[tuple[float, float]]] = {}
    for index, (number, responses) in enumerate(rounds.items()):
        usable = {row: one.reading for row, one in enumerate(responses) if one.reading}
        heights = [row + step * (index - (len(rounds) - 1) / 2) for row in usable]
        for (row, reading), height in zip(usable.items(), heights, strict=True):
            paths.setdefault(row, []).append((reading.middle, height))
        figures = ([getattr(one, name) for one in usable.values()] for name in ("middle", "low", "high"))
        middles, lows, highs = figures
        look = charts.POSTERIOR if number == max(rounds) else _EARLIER_LOOKS[index % len(_EARLIER_LOOKS)]
        traces.append(charts.intervals(heights, middles, lows, highs, f"Round {number}", look, hoverinfo="x+name"))
    if steps := [point for path in paths.values() if len(path) > 1 for point in (*path, (None, None))]:
        across, down = zip(*steps, strict=True)
        look = charts.Look(charts.MARK.colour, "dot", "circle")
        traces.insert(0, charts.line(across, down, "Movement", look, 2, hoverinfo="skip", legendrank=2000))
    names = [one.name + " (you)" * (one.expert == reader) for one in rounds[max(rounds)]]
    if question.is_dependence:
        title = "Correlation (−1 opposite, 0 unrelated, 1 in step)"
        across_axis: dict[str, object] = {"range": [-1.05, 1.05], "zeroline": True}
    else:
        log, quantity = reveal.needs_log_axis(question, rounds), study.quantity(question.about[0])
        title = charts.titled(quantity.name, quantity.view.label) + "\non a log scale" * log
        across_axis = {"type": "log", "minorloglabels": "complete"} if log else {"type": "linear"}
    row_height = (30 if len(names) <= 10 else 10) + 12 * min(len(rounds), 4)
    return charts.figure(
        traces,
        title,
        "",
        named_rows.height(names, row_height),
        across_axis | {"showgrid": True},
        named_rows.axis(names) | {"showgrid": question.is_dependence, "zeroline": False},
        showlegend=len(rounds) > 1,
    )
