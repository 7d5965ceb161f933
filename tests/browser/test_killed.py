"""`kill -9` while answers are being written loses none that was confirmed."""

import multiprocessing
import random
import time

import pytest

from engine.study import examples
from engine.study.answers import Tertiles
from engine.study.judgements import Topic, history, record
from engine.study.store import Store

TOPIC = Topic("tertiles", ("new",))


def stored_uppers(folder, study_id):
    return [version.answer.upper for version in history(Store(folder).load(study_id), TOPIC)]


@pytest.mark.parametrize("kills", [2, pytest.param(100, marks=pytest.mark.soak)])
def test_killing_the_server(tmp_path, start_server, open_tab, kills):
    study_id = Store(tmp_path / "data").add(examples.two_rates())
    server = start_server()
    tab, chance, confirmed = open_tab(server), random.Random(1), []
    for turn in range(kills):
        tab.visit(f"tertiles?study={study_id}")
        upper = 21 + 2 * turn
        tab.type("true one is higher", str(upper)).sees(f"“above {upper}”")
        confirmed.append(upper)
        # The next answer is on its way, or half written, when the server dies.
        tab.field("true one is higher").fill(str(upper + 1))
        tab.field("true one is higher").press("Enter")
        time.sleep(chance.uniform(0, 0.06))
        server.kill()
        if tab.main.get_by_text(f"“above {upper + 1}”").count():
            confirmed.append(upper + 1)
        assert set(confirmed) <= set(stored_uppers(server.folder, study_id))
        server.start()
    last = stored_uppers(server.folder, study_id)[-1]
    assert tab.visit(f"tertiles?study={study_id}").field("true one is higher").input_value() == f"{last:g}"


def write_without_pause(folder, study_id, first, confirmations):
    store = Store(folder)
    for upper in range(first, first + 1000):
        store.update(study_id, lambda study, upper=upper: record(study, TOPIC, Tertiles(upper=upper)))
        confirmations.send(upper)


@pytest.mark.parametrize("kills", [10, pytest.param(100, marks=pytest.mark.soak)])
def test_killing_a_writer_that_is_always_in_a_transaction(tmp_path, kills):
    """A server spends little of its time writing, so a kill seldom finds it in the act. This one always is."""
    study_id = Store(tmp_path).add(examples.two_rates())
    processes, chance, confirmed = multiprocessing.get_context("fork"), random.Random(2), set()
    for turn in range(kills):
        receiver, sender = processes.Pipe(duplex=False)
        writer = processes.Process(target=write_without_pause, args=(tmp_path, study_id, 1000 * (turn + 1), sender))
        writer.start()
        assert receiver.poll(60)
        time.sleep(chance.uniform(0, 0.03))
        writer.kill()
        writer.join()
        while receiver.poll():
            confirmed.add(receiver.recv())
        assert confirmed <= set(stored_uppers(tmp_path, study_id))
