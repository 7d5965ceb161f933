"""When keys are needed, and what the server itself does about them. Nothing here listens beyond loopback."""

import http.client
import re
import socket
import sys
import time

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import cli
from benchmarks.driving import Server
from engine import InputError
from engine.study.answers import Percentiles, Relation
from engine.study.judgements import Topic, record
from engine.study.workshop import hosting, rounds
from engine.study.workshop.hosting import Hosting
from engine.study.workshop.keys import FACILITATOR, Holder
from engine.study.workshop.room_example import half_way
from pages.ui import access
from pages.ui.entrance import is_own_origin
from pages.ui.pulse import digest
from tests.support import ROOT, tertile

STREAMLIT = (sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), "--server.port", "{port}")


@pytest.mark.parametrize(
    ("flags", "host", "needs_key"),
    [
        ("", "127.0.0.1", False),
        ("--host localhost", "localhost", False),
        ("--host [::1]", "::1", False),
        ("--workshop", "0.0.0.0", True),
        ("--workshop --host 127.0.0.1", "127.0.0.1", True),
        ("--host 0.0.0.0", "0.0.0.0", True),
        ("--host 192.0.2.7", "192.0.2.7", True),
        ("--host 127.0.0.1.example.org", "127.0.0.1.example.org", True),
        ("--public-url https://tertile.example.org", "127.0.0.1", True),
    ],
)
def test_the_command_decides_from_its_options(flags, host, needs_key):
    decided = cli.hosting_for(cli._parser().parse_args(flags.split()))
    assert (decided.host, decided.needs_key) == (host, needs_key)


@pytest.mark.parametrize(
    ("mode", "address", "needs_key"),
    [
        ("starlette-app", "127.0.0.1", False),
        ("starlette-app", "0.0.0.0", True),
        ("starlette-app", "::", True),
        ("starlette-app", "", True),
        ("starlette-app", None, True),
        ("starlette-managed", "192.0.2.7", True),
        ("asgi-server", "127.0.0.1", True),
    ],
)
def test_the_app_decides_from_streamlits_settings(monkeypatch, mode, address, needs_key):
    real = access.config.get_option
    monkeypatch.setattr(access.config, "_server_mode", mode)
    monkeypatch.setattr(access.config, "get_option", lambda name: address if name == "server.address" else real(name))
    assert access.hosting.__wrapped__().needs_key == needs_key


def test_links_start_with_an_address_that_a_phone_can_use(monkeypatch):
    found = [("lo", "127.0.0.1"), ("docker0", "192.0.2.1"), ("tun0", "192.0.2.2"), ("eth0", "169.254.0.3")]
    found += [("eth1", "192.0.2.4"), ("wlan0", "192.0.2.5")]
    assert [hosting.best_address(found, default) for default in ("wlan0", "tun0")] == ["192.0.2.5", "192.0.2.4"]
    assert hosting.best_address(found[:1], None) is None
    monkeypatch.setattr(hosting, "network_address", lambda: "192.0.2.5")
    assert Hosting("0.0.0.0", 80).link("k") == "http://192.0.2.5:80/join/k"
    assert Hosting("::1", 81, base_path="a", tls=True).url == "https://[::1]:81/a"


@pytest.mark.parametrize(
    "url", ["example.org", "ftp://a", "http://", "http://a:x", "http://a/?b", "http://u@a", "http://a b"]
)
def test_what_is_no_public_url_is_refused(url):
    with pytest.raises(InputError, match="not an address to give out"):
        hosting.checked_url(url)


def test_a_bad_public_url_stops_the_launch_with_a_sentence(tmp_path):
    done = tertile("--public-url", "nonsense", "--data-dir", tmp_path)
    assert (done.returncode, "“nonsense”" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_only_tertiles_own_pages_may_connect():
    assert is_own_origin("http://a:1", "a:1", None) and is_own_origin("https://b", "a:1", "https://b/tertile")
    assert not any(is_own_origin(origin, "a:1", None) for origin in ("http://a:2", "null", "", "http://b"))


def printed_link(server, times=1):
    while len(found := re.findall(r"Facilitator's link: (\S+)", server.log.read_text())) < times:
        assert server.process.poll() is None
        time.sleep(0.05)
    return found[-1]


def fetch(server, path):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET", path)
    response = connection.getresponse()
    connection.close()
    return response


def test_the_link_becomes_a_cookie_and_lasts_until_it_is_replaced(tmp_path):
    with Server(tmp_path, command=STREAMLIT, env={"TERTILE_WORKSHOP": "1"}) as server:
        path = printed_link(server).removeprefix(server.url)
        response = fetch(server, path)
        assert (response.status, response.getheader("Location")) == (303, "../")
        assert "HttpOnly" in response.getheader("Set-Cookie") and "Secure" not in response.getheader("Set-Cookie")
        refused = fetch(server, path[:-1])
        assert (refused.status, refused.getheader("Set-Cookie")) == (403, None)
    with Server(tmp_path, ("--workshop", "--host", "127.0.0.1", "--new-key")) as server:
        new = printed_link(server, 2).removeprefix(server.url)
        assert (fetch(server, path).status, fetch(server, new).status) == (403, 303)


def test_the_digest_that_a_phone_watches_moves_with_the_room_and_not_with_answers():
    before, seat = rounds.open_round(half_way(), "percentiles"), Holder("study", "room-operator")
    topic = Topic("percentiles", ("new",), "room-designer", round=3)
    one, other = (record(before, topic, Percentiles(p05=low, p50=5, p95=9)) for low in (1, 2))
    assert digest(seat, before) == digest(seat, one) != digest(seat, rounds.close_round(one, "percentiles"))
    assert digest(FACILITATOR, before) != digest(FACILITATOR, one) == digest(FACILITATOR, other)


def test_the_facilitator_sees_an_answer_finished_again_after_it_was_cleared():
    study = rounds.open_round(half_way(), "percentiles")
    topic, digests = Topic("percentiles", ("new",), "room-designer", round=3), []
    for middle in (5, None, 6, None):
        study = record(study, topic, Percentiles(p05=1, p50=middle, p95=9))
        digests.append(digest(FACILITATOR, study))
    assert digests[0] == digests[2] != digests[1] == digests[3]


def test_the_facilitator_sees_a_relation_that_needs_no_numbers_as_an_answer_but_not_which():
    study = rounds.open_round(half_way(), "ae")
    topic = Topic("relation", ("new", "old"), "room-designer", round=1)
    partly, unrelated, exactly = (
        digest(FACILITATOR, record(study, topic, Relation(direction=said))) for said in ("positive", "none", "exact")
    )
    assert partly != unrelated == exactly


def test_behind_a_proxy_the_public_name_and_path_work(tmp_path):
    with Server(tmp_path, ("--public-url", "https://tertile.example.org/team/")) as server:
        link = printed_link(server)
        assert link.startswith("https://tertile.example.org/team/join/")
        assert "Secure" in fetch(server, link.removeprefix("https://tertile.example.org")).getheader("Set-Cookie")

        def open_stream(host, origin):
            # The name goes in the Host header alone; the socket is to our own server.
            own = socket.create_connection(("127.0.0.1", server.port))
            with own, connect(f"ws://{host}/team/_stcore/stream", sock=own, origin=origin, open_timeout=60):
                pass

        for host in ("tertile.example.org", f"127.0.0.1:{server.port}"):
            open_stream(host, "https://tertile.example.org")
        with pytest.raises(InvalidStatus):
            open_stream(f"127.0.0.1:{server.port}", "http://127.0.0.1:1")
