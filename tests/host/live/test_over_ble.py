"""A live view by the real way: bleak, over bumble's virtual radio, to the flashed firmware in real MicroPython."""

import numpy as np
import pytest

from gaithost.clinic.equipment.board_care import Pairing, pair
from gaithost.clinic.equipment.boards import BLUETOOTH, Keys
from gaithost.clinic.records.sessions import get_recording
from gaithost.devices.connect import connect
from gaithost.devices.pairing import pair_by_cable
from tests.support.clinic import wait_for
from tests.support.hardware.board import BOARD_ID
from tests.support.hardware.radio_board import on_the_air
from tests.support.live import form, link_is, reached


@pytest.fixture
def air_and_board(tmp_path, monkeypatch):
    with on_the_air(tmp_path, monkeypatch) as both:
        yield both


def test_ble_live_view_loses_no_sample_to_a_bad_radio_that_drops_the_link(site, air_and_board, live, actor, patient_id):
    air, board = air_and_board
    with connect(board.port) as another_laptop:
        code = pair_by_cable(another_laptop, Keys())
    device = pair(site.boards, actor, Pairing(address=BLUETOOTH + BOARD_ID, code=code))
    session = live.start(actor, form("board", patient_id, device_id=device.id))
    reached(session, 1)
    air.reset(drop_share=0.2, cut_after_bytes=500)
    wait_for(lambda: air.connections)
    shown_s = reached(session, session.mark(actor, "Back in range").time_s + 1)
    wait_for(lambda: link_is(session, "live")["battery_pct"] == 70)
    session.set_vibration(actor, 40)
    session.stop()

    recording = get_recording(site.database, actor, session.wait().session_id)
    assert recording.duration_s >= shown_s and recording.leg == "left"
    # On a busy computer the board itself may miss samples, which it reports. One lost on the way gives a warning.
    assert not recording.warnings and (np.diff(recording.time_s) > 0.3).sum() <= len(recording.board.gaps)
    assert recording.channels["gyro_y_dps"].max() == pytest.approx(300, abs=3)
    assert [marker.text for marker in recording.markers] == ["Back in range", "Vibration 40%"]
