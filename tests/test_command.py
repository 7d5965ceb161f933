import signal
import socket
import sys

import pytest

from benchmarks.driving import Server
from engine.study import examples
from engine.study.database import FILE_NAME
from engine.study.store import Store
from tests.support import ROOT, tertile

STREAMLIT = (sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), "--server.port", "{port}")


@pytest.mark.parametrize("command", [(), STREAMLIT], ids=["tertile", "streamlit run"])
def test_either_launch_listens_on_one_loopback_address_and_ends_on_a_signal(tmp_path, command):
    with Server(tmp_path, command=command) as server:
        # This bind would fail if the server had taken the port on every address.
        socket.create_server(("127.0.0.2", server.port)).close()
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(60) in (0, -signal.SIGTERM)
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", server.port))


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = tertile("--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert done.returncode == 1
    assert "--port" in done.stderr


@pytest.mark.parametrize("port", ["0", "70000", "abc"])
def test_what_is_no_port_is_a_usage_error(port):
    assert tertile("--port", port).returncode == 2


def test_a_damaged_store_stops_the_launch_with_its_cause(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a database" * 50)
    done = tertile("--data-dir", tmp_path)
    assert (done.returncode, "is damaged" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_backup_restores_by_being_put_in_a_data_folder(tmp_path):
    study = examples.revie()
    study_id = Store(tmp_path / "live").add(study)
    (tmp_path / "restored").mkdir()
    assert tertile("backup", tmp_path / "restored" / FILE_NAME, "--data-dir", tmp_path / "live").returncode == 0
    assert Store(tmp_path / "restored").load(study_id) == study


def test_a_backup_of_nothing_is_an_error(tmp_path):
    done = tertile("--data-dir", tmp_path, "backup", tmp_path / "copy")
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "no store" in done.stderr
