"""Live sessions with the real firmware on simulated boards, whose links the tests cut."""

import shutil
import time
from contextlib import ExitStack
from datetime import timedelta
from functools import partial

import numpy as np
import pytest

from gaithost.clinic.equipment.board_care import Pairing, pair, read_status
from gaithost.clinic.equipment.boards import SIMULATED, Simulated
from gaithost.clinic.equipment.downloads import DownloadForm, download_sessions
from gaithost.clinic.equipment.loans import LoanForm, lend
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import get_recording, get_session, list_sessions
from gaithost.errors import DeviceError, UsageError
from gaithost.live import session as live_session
from gaithost.simulation import legs
from gaithost.simulation.board import SimulatedBoard, board_recordings
from tests.support.clinic import wait_for
from tests.support.live import form, link_is, reached, start_within

WALK = legs.generate(90, 5)
IDS = ("aa0000000001", "aa0000000002")


class Worn:
    """A board that can go out of range, and restart."""

    def __init__(self, stack, board_id, sensed, epoch_s):
        self._stack, self.sensed, self.in_range = stack, sensed, True
        self.board = stack.enter_context(SimulatedBoard(sensed, real_time=True, board_id=board_id, epoch_s=epoch_s))

    def come_back_restarted(self):
        again = SimulatedBoard(self.sensed, real_time=True, board_id=self.board.hardware.id)
        again.firmware.controller.boot_id = "another"
        self.board, self.in_range = self._stack.enter_context(again), True

    def connect(self):
        if not self.in_range:
            raise DeviceError("Out of range.")
        return self.board.connect()

    def leave(self):
        self.in_range = False
        self.board.drop_links()


@pytest.fixture
def worn():
    with ExitStack() as stack:
        epoch_s = time.perf_counter()
        yield [Worn(stack, *each, epoch_s) for each in zip(IDS, board_recordings(WALK), strict=True)]


@pytest.fixture
def simulated(worn):
    return [Simulated(board_id, "ankle", board_id, each.connect) for board_id, each in zip(IDS, worn, strict=True)]


@pytest.fixture
def device_ids(site, actor):
    return [pair(site.boards, actor, Pairing(address=SIMULATED + board_id)).id for board_id in IDS]


def away_for(session, seconds, track=0):
    wait_for(lambda: link_is(session, "reconnecting", track)["silent_s"] >= seconds)


def test_a_dropped_link_is_made_good_from_the_board_s_log(site, live, actor, patient_id, worn, device_ids):
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    before_s = reached(session, 2)
    with pytest.raises(ConflictError, match="live view"):
        read_status(site.boards, actor, device_ids[0])
    worn[0].leave()
    away_for(session, 2)
    marker = session.mark(actor, "Out of the room")
    with pytest.raises(DeviceError, match="lost"):
        session.set_vibration(actor, 40)
    worn[0].in_range = True
    reached(session, marker.time_s + 1)
    link = link_is(session, "live")
    session.stop()
    session_id = session.wait().session_id

    recording, stored = get_recording(site.database, actor, session_id), get_session(site.database, actor, session_id)
    assert link["lost_samples"] == 0 and link["battery_pct"] > 0
    assert recording.markers == (marker,) and marker.time_s > before_s + 1
    assert np.diff(recording.time_s).max() < 0.015 and not recording.warnings
    start_s = start_within(worn[0].sensed, recording, "gyro_y_dps")
    walked_dps = np.interp(start_s + recording.time_s, WALK.time_s, worn[0].sensed.channels["gyro_y_dps"])
    assert np.abs(recording.channels["gyro_y_dps"] - walked_dps).max() < 0.1
    assert len(recording.board.motor) >= 3 and np.diff(recording.board.events.times("HS")).max() < 1.5
    assert (stored.patient.id, stored.device.id, stored.source) == (patient_id, device_ids[0], "live")

    downloaded = download_sessions(site.boards, actor, device_ids[0], DownloadForm(), lambda *_: None)
    assert downloaded.already_stored >= 1
    for each in downloaded.sessions:
        assert not len(get_recording(site.database, actor, each.session.id).time_s)


def test_a_board_that_restarts_leaves_a_gap_and_the_session_goes_on(site, live, actor, worn, device_ids):
    session = live.start(actor, form("board", device_id=device_ids[0]))
    before_s = reached(session, 1)
    worn[0].leave()
    away_for(session, 1)
    worn[0].come_back_restarted()
    reached(session, before_s + 2)
    lost = wait_for(lambda: link_is(session, "live")["lost_samples"])
    session.stop()
    recording = get_recording(site.database, actor, session.wait().session_id)
    ((start_s, end_s),) = recording.board.gaps
    assert end_s - start_s == pytest.approx(np.diff(recording.time_s).max()) == pytest.approx(lost / 100, rel=0.2)
    assert f"{lost} samples were lost" in recording.warnings[0]


def test_a_stop_out_of_range_keeps_what_came_and_leaves_the_rest_to_download(
    site, live, actor, worn, device_ids, monkeypatch
):
    monkeypatch.setattr(live_session, "_LAST_SAMPLES_S", 0.2)
    session = live.start(actor, form("board", device_id=device_ids[0]))
    reached(session, 2)
    worn[0].leave()
    away_for(session, 1)
    session.stop()
    recording = get_recording(site.database, actor, session.wait().session_id)
    assert recording.duration_s >= 2 and "No samples came" in recording.warnings[0]
    worn[0].in_range = True
    downloaded = download_sessions(site.boards, actor, device_ids[0], DownloadForm(), lambda *_: None)
    assert max(each.session.duration_s for each in downloaded.sessions) > recording.duration_s


@pytest.mark.parametrize("first", ["recovery", "download"])
def test_a_killed_view_on_anothers_board_is_stored_once_and_never_for_the_borrower(
    site, live, actor, patient_id, worn, device_ids, monkeypatch, first
):
    borrower = add_patient(site.database, actor, PatientForm(name="Demo borrower")).id
    lend(site.database, actor, LoanForm(device_id=device_ids[0], patient_id=borrower))
    monkeypatch.setattr(live_session, "_LAST_SAMPLES_S", 0)
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    reached(session, 1)
    worn[0].leave()
    away_for(session, 1)
    left_by_the_kill = shutil.copytree(session.spool.folder, site.folder / "kept")
    monkeypatch.setattr(live_session, "save", lambda *_: None)
    session.stop()
    session.wait()
    left_by_the_kill.rename(session.spool.folder)
    worn[0].in_range = True

    download = partial(download_sessions, site.boards, actor, device_ids[0], DownloadForm(), lambda *_: None)
    for step in (live.recover, download) if first == "recovery" else (download, live.recover):
        step()
    assert list_sessions(site.database, actor, borrower).total == 0
    (walked,) = list_sessions(site.database, actor, patient_id).items
    waiting = list_sessions(site.database, actor, unassigned=True).items
    rest = get_session(site.database, actor, waiting[0].id)
    counted_from = rest.started_at + timedelta(seconds=rest.options.span[0])
    assert (counted_from - walked.started_at).total_seconds() == pytest.approx(walked.duration_s, abs=0.1)
    assert rest.likely_patient.id == patient_id and not rest.outdated


def test_a_board_on_loan_is_set_for_its_borrower_again_afterwards(site, live, actor, patient_id, device_ids):
    lend(site.database, actor, LoanForm(device_id=device_ids[0], patient_id=patient_id))
    session = live.start(actor, form("board", device_id=device_ids[0], leg="right"))
    reached(session, 0.2)
    session.stop()
    assert get_recording(site.database, actor, session.wait().session_id).leg == "right"
    assert read_status(site.boards, actor, device_ids[0]).settings["leg"] == "left"


def test_two_boards_share_one_clock_through_a_dropped_link(site, live, actor, patient_id, worn, device_ids):
    with pytest.raises(UsageError, match="two different"):
        live.start(actor, form("board", device_id=device_ids[0], right_device_id=device_ids[0]))
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0], right_device_id=device_ids[1]))
    reached(session, 2)
    worn[1].leave()
    away_for(session, 1, track=1)
    marker = session.mark(actor, "Cue on")
    worn[1].in_range = True
    link_is(session, "live", track=1)
    reached(session, marker.time_s + 2)
    session.stop()
    recording = get_recording(site.database, actor, session.wait().session_id)
    starts_s = [start_within(WALK, recording, f"{side}_gyro_y_dps") for side in ("left", "right")]
    assert recording.instrument == "legs" and starts_s[0] == pytest.approx(starts_s[1], abs=0.03)
    assert not np.isnan(recording.channels["right_gyro_y_dps"]).any() and not recording.warnings
    assert 0 < recording.markers[0].time_s <= marker.time_s + 0.01
