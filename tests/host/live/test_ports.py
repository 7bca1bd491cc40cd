"""Third-party machines, on pseudo-terminals that the tests write to."""

import itertools
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest

from gaithost.clinic.records.sessions import get_recording
from gaithost.errors import UsageError
from gaithost.live.sources import port
from gaithost.simulation.pty import Pty
from tests.support.clinic import wait_for
from tests.support.live import form, link_is, reached


@pytest.fixture
def pty():
    made = Pty()
    yield made
    made.close()


@contextmanager
def sending(pty, message_at):
    done = threading.Event()

    def send():
        while not done.wait(0.02):
            pty.write(message_at(time.perf_counter()))

    thread = threading.Thread(target=send)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def test_the_swalker_is_only_listened_to_and_its_zero_holds_for_the_whole_recording(site, live, actor, patient_id, pty):
    session = live.start(actor, form("swalker", patient_id, port=pty.port), may_name_port=True)
    link_is(session, "waiting")
    with pytest.raises(UsageError):
        session.zero(actor)

    def zeroed():
        try:
            session.zero(actor)
        except UsageError:
            return False
        return True

    with sending(pty, lambda _: b"#a=20,31.5,-12,0\n"):
        wait_for(zeroed)
        session.stop()
        recording = get_recording(site.database, actor, session.wait().session_id)
    assert pty.read() == b""
    assert {name: set(values.round(1)) for name, values in recording.channels.items()} == {
        "left_hip_deg": {0},
        "right_hip_deg": {0},
        "support_n": {196.1},
        "support_pct": {25},
    }
    assert recording.settings["flexion_sign"] == "unstated" and recording.markers[0].text == "Zeroed upright"


def test_plates_that_fall_silent_look_stalled_and_leave_a_gap(site, live, actor, pty):
    header = "time_s,left_force_n,right_force_n,simulated"
    session = live.start(actor, form("plates", port=pty.port, header=header), may_name_port=True)
    with sending(pty, lambda now_s: b"%.3f,300,400,1\n" % now_s):
        before_s = reached(session, 1)
    wait_for(lambda: link_is(session, "stalled")["silent_s"] >= 2)
    with sending(pty, lambda now_s: b"%.3f,300,400,1\n" % now_s):
        reached(session, before_s + 2.5)
        session.stop()
        recording = get_recording(site.database, actor, session.wait().session_id)
    assert np.diff(recording.time_s).max() > 1.4 and any("samples were lost" in text for text in recording.warnings)
    assert recording.simulated and set(recording.channels["right_force_n"]) == {400}


def test_a_port_that_is_unplugged_is_opened_again(live, actor, pty, monkeypatch):
    first, opened = Pty(), port.open_port
    ports = itertools.chain([first.port], itertools.repeat(pty.port))
    monkeypatch.setattr(port, "open_port", lambda _: opened(next(ports)))
    session = live.start(actor, form("swalker", port=first.port), may_name_port=True)
    with sending(first, lambda _: b"#a=0,1,2,0\n"):
        reached(session, 0.2)
    first.close()
    before_s = session.display.time_s
    with sending(pty, lambda _: b"#a=0,1,2,0\n"):
        reached(session, before_s + 1)
    assert session.state.state == "running"


def test_a_stream_that_makes_no_sense_says_so_and_saves_nothing(site, live, actor, pty, monkeypatch):
    monkeypatch.setattr(port, "_PUZZLED_AFTER_S", 0.1)
    session = live.start(actor, form("swalker", port=pty.port), may_name_port=True)
    with sending(pty, lambda _: b"\xfe\x80 noise\n"):
        assert "baud" in wait_for(lambda: link_is(session, "waiting")["notes"])[0]
    session.stop()
    ended = session.wait()
    assert ended.session_id is None and "nothing was saved" in ended.remark
    assert not list((site.folder / "live").iterdir())


def test_only_a_serial_port_is_opened_and_only_the_server_s_own_machine_may_name_one(live, actor, pty, tmp_path):
    (file := tmp_path / "file").touch()
    for name, may_name_port in ((str(file), True), (pty.port, False)):
        with pytest.raises(UsageError, match="no such serial port"):
            live.start(actor, form("plates", port=name), may_name_port)
