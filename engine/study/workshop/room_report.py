"""The workshop's part of the report: who took part, what they read, every round and reason, and each consensus."""

from .. import judgements
from ..export.blocks import Chart, Paragraph, Section, Series, Table
from ..model import Study
from . import reveal, rounds, sealing
from .reveal import Response
from .room_model import Question


def sections(study: Study) -> list[Section]:
    asked = [question for question in study.room.questions if question.rounds]
    if not asked:
        return []
    study = sealing.without_sealed(study)
    revealed = [(question, reveal.revealed_rounds(study, question)) for question in asked]
    blocks = [_who_took_part(study, [responses for _, found in revealed for responses in found.values()])]
    if study.room.evidence:
        notes = [Paragraph(words) for words in study.room.evidence.split("\n\n") if words.strip()]
        blocks.append(Section("Evidence notes", notes))
    return [Section("The workshop", [*blocks, *(_question(study, *one) for one in revealed)])]


def _who_took_part(study: Study, every_round: list[list[Response]]) -> Section:
    owner, *experts = study.experts
    rows: list[dict[str, object]] = [{"Name": owner.name, "Part": "Facilitator", "Rounds answered": ""}]
    for place, expert in enumerate(experts):
        answered = sum(responses[place].reading is not None for responses in every_round)
        rows.append({"Name": expert.name, "Part": "Expert", "Rounds answered": f"{answered} of {len(every_round)}"})
    return Section("Who took part", [Table("The facilitator and the experts", rows)])


def _question(study: Study, question: Question, found: dict[int, list[Response]]) -> Section:
    blocks: list[Paragraph | Table | Chart] = []
    before = None
    for one in question.rounds:
        if one.number not in found:
            blocks.append(Paragraph(f"Round {one.number} is not revealed yet, so it is left out.", "warning"))
            continue
        responses = found[one.number]
        moved = reveal.movement(study, question, before, responses) if before else None
        blocks.append(
            Paragraph(f"Round {one.number}. {reveal.summary(study, question, responses)} {moved or ''}".strip())
        )
        if responses:
            blocks.append(Table(f"The answers in round {one.number}", reveal.rows(question, responses)))
        if one.discussion:
            blocks.append(Paragraph(f"Discussion after round {one.number}: {one.discussion}"))
        before = responses
    if len(found) > 1:
        blocks += _movement_chart(study, question, found)
    if agreed := reveal.consensus(study, question):
        reason = f" Reasons: {agreed.reason}" if agreed.reason else " No reasons were recorded."
        blocks.append(Paragraph(f"Consensus: {judgements.describe(study, agreed)}.{reason}", "lead"))
    elif not study.panel.is_seed(question.about[0]):
        blocks.append(Paragraph("No consensus was recorded."))
    return Section(rounds.title(study, question), blocks)


def _movement_chart(study: Study, question: Question, found: dict[int, list[Response]]) -> list[Chart]:
    series = []
    for own in zip(*found.values(), strict=True):
        if usable := {one.number: one.reading.middle for one in own if one.reading}:
            series.append(Series(own[0].name, list(usable.values()), list(usable), points=len(usable) == 1))
    unit = reveal.view_of(study, question).label
    axis = "Correlation" if question.is_dependence else f"Middle value ({unit})" if unit else "Middle value"
    log = reveal.needs_log_axis(question, found)
    return [Chart("How each expert moved between rounds", axis, "Round", series, log)] if series else []
