"""A facilitator and three experts, through two rounds to the report; and what the wrong keys get."""

import html
import re

from engine.study import editing
from engine.study.model import Study
from engine.study.store import Store

WORKSHOP = ("--workshop", "--host", "127.0.0.1")
PHONE = {"width": 390, "height": 844, "has_touch": True}
NAMES = ("Operator", "Designer", "Maintainer")
FIRST_ROUND = (("1.1101", "3.3303", "7.7707"), ("2.2202", "5.5505", "9.9909"), ("0.4404", "6.6606", "22.202"))
STORED = re.compile("Feed pumps|Seal leaks|Operator|Designer|Maintainer|Brine")


def watched(tab):
    """Keeps all that the server sends this tab, which is more than the tab shows."""
    tab.received = []
    tab.page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: tab.received.append(frame)))
    return tab


def was_sent(tab):
    return b"".join(tab.received).decode(errors="ignore")


def was_given(tab, figure):
    return re.search(rf"(?<![\d.]){re.escape(figure)}(?!\d)", was_sent(tab))


def answer(phone, low, middle, high):
    phone.type("a rate so low", low).type("so high", high)
    phone.field("as likely").fill(middle)
    phone.page.get_by_role("button", name="Save", exact=True).dblclick()
    phone.sees(f"Complete and saved: 5th {low}, 50th {middle}, 95th {high}")


def test_two_rounds_to_the_report_and_no_key_shows_more_than_its_own(start_server, open_tab, tmp_path):
    store = Store(tmp_path / "data")
    study_id = store.add(editing.add_quantity(Study(name="Feed pumps"), "Seal leaks", exposure_unit="years"))
    server = start_server(*WORKSHOP)

    # The very first visit to the server is a deep link.
    stranger = watched(open_tab(server)).visit(f"workshop?study={study_id}").sees("needs a private link")
    assert stranger.page.goto(f"{server.url}/join/{'0' * 48}").status == 403
    stranger.page.context.add_cookies([{"name": "tertile_key", "value": "0" * 48, "url": server.url}])
    stranger.visit(f"export?study={study_id}").sees("no longer valid").visit(f"what-if?study={study_id}")
    assert stranger.main.get_by_role("heading", level=1).inner_text() == "What-if"
    assert not STORED.search(was_sent(stranger))
    stranger.page.close()

    own_link = re.search(r"Facilitator's link: (\S+)", server.log.read_text())[1]
    room = watched(open_tab(server)).visit(own_link).go("Elicit", "Workshop")
    room.type("every expert should know", "Brine service.").click("Add this question").sees("1. Seal leaks")
    assert b"so low that you would be surprised" in room.download("Blank answer forms")
    room.tick("Experts and links").type("Experts to add", "\n".join(NAMES)).click("Add these experts")
    links = re.findall(r"<code>(\S+)</code>", room.download("Links and QR codes").decode())
    room.tick("Run the room")

    phones = [watched(open_tab(server, **PHONE)).visit(link).sees("Brine service.") for link in links]
    room.click("Open round 1").sees("0 of 3 have answered")
    phones[0].field("a rate so low").press_sequentially("1.1")
    for count, (phone, figures) in enumerate(zip(phones[1:], FIRST_ROUND[1:], strict=True), 1):
        answer(phone, *figures)
        room.sees(f"{count} of 3")
    assert phones[0].field("a rate so low").input_value() == "1.1"

    server.kill()
    server.start()
    phones[1].visit().sees("Complete and saved: 5th 2.2202")
    answer(phones[0].settle(), *FIRST_ROUND[0])
    room.sees("3 of 3 have answered")
    assert len(store.load(study_id).judgements) == 3

    expert = store.load(study_id).experts[2].id
    phones[0].visit(f"percentiles?study={study_id}&expert={expert}").sees("answering as Operator").visit()
    room.visit(f"percentiles?expert={expert}").sees("so low").visit("workshop")
    for tab, own in zip((*phones, room), (*FIRST_ROUND, ()), strict=True):
        assert [one for given in FIRST_ROUND for one in given if was_given(tab, one)] == [*own]

    assert not any(link.rpartition("/")[2] in phone.page.url for link, phone in zip(links, phones, strict=True))

    room.click("Reveal the answers").sees("All 3 experts gave a usable answer").sees("5th 0.4404")
    phones[0].sees("5th 2.2202, 50th 5.5505")
    room.type("Notes on the discussion", "Flushing matters.").click("Open round 2")
    phones[0].sees("Round 2 is open").click("Start from that answer").sees("Complete and saved")
    answer(phones[1].sees("Round 2 is open"), "2", "4", "8")
    phones[1].type("Your reason", "The flush is reliable.")
    phones[2].sees("Round 2 is open").field("so low").fill("1.5")
    room.sees("2 of 3 have answered").tick("as letters").click("Reveal the answers").sees("before, 1 moved")
    assert "Designer" not in room.main.inner_text()
    for phone in phones[:2]:
        phone.page.close()
    phones[2].sees("Round 2 of “Seal leaks” has closed").sees("counted")

    room.click("Record the consensus").type("so low", "1.5").type("so high", "9").type("as likely", "4")
    room.type("Your reason", "Between the two views.").click("Use this as the prior").sees("is the prior in use")

    room.tick("Experts and links").click("Withdraw link", 2)
    phones[2].sees("no longer valid")
    phones[2].received.clear()
    phones[2].visit(f"workshop?study={study_id}").sees("no longer valid")
    assert not STORED.search(was_sent(phones[2]))
    assert phones[2].page.goto(links[2]).status == 403

    report = html.unescape(room.go("Export", "Export").download("Download the report").decode())
    for words in ("Brine service.", "5th 0.4404", "Flushing matters.", "flush is reliable", "Between the two views."):
        assert words in report
    assert not any(link.rpartition("/")[2] in server.log.read_text() for link in links)
    for key in (link.rpartition("/")[2] for link in (own_link, *links)):
        assert key not in report + was_sent(room) + room.page.url
    assert "tertile_key" not in room.page.evaluate("document.cookie")
