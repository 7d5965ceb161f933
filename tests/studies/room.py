"""Evidence notes, questions, and a revealed, a closed and an open round. All of it is illustrative."""

from engine.study.answers import Roulette
from engine.study.judgements import record
from engine.study.workshop import answering, room_example, rounds


def fill(study):
    study = rounds.open_round(room_example.with_workshop(study), "roulette")
    question = study.room.question("roulette")
    topic = answering.topic_for(question, "room-operator", question.rounds[-1].number)
    study = record(study, topic, Roulette(unit="per_year", low=0, high=40, chips=(1, 4, 3, 1)), "Illustrative.")
    return rounds.open_round(study, "percentiles")
