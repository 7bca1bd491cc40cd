import numpy as np
import pytest

from gaithost.clinic.equipment.board_care import Pairing, pair
from gaithost.clinic.equipment.boards import SIMULATED, Simulated
from gaithost.clinic.equipment.loans import LoanForm, lend
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import get_recording, get_result
from gaithost.devices import cue
from gaithost.errors import DeviceError, UsageError
from gaithost.live import cue as live_cue
from gaithost.live.form import TrialForm
from gaithost.simulation import legs
from gaithost.simulation.board import SimulatedBoard, board_recordings
from tests.support.clinic import wait_for
from tests.support.live import form, reached

WALK = legs.generate(120, 1, rate_hz=50)


class Worn:
    def __init__(self, number, speed):
        self.id, self.in_range = f"ab000000000{number}", True
        self.board = SimulatedBoard(board_recordings(WALK)[number], real_time=True, board_id=self.id, speed=speed)
        self.controller = self.board.firmware.controller

    def connect(self):
        if not self.in_range:
            raise DeviceError("Out of range.")
        return self.board.connect()


@pytest.fixture
def speed():
    return 6


@pytest.fixture
def worn(speed):
    both = [Worn(number, speed) for number in range(2)]
    yield both
    for each in both:
        each.board.close()


@pytest.fixture
def simulated(worn):
    return [Simulated(each.id, "ankle", each.id, each.connect) for each in worn]


@pytest.fixture
def device_ids(site, actor, worn):
    return [pair(site.boards, actor, Pairing(address=SIMULATED + each.id)).id for each in worn]


def stopped(session):
    session.stop()
    return session.wait().session_id


def walk_on(session, seconds):
    return reached(session, session.display.time_s + seconds)


def test_cue_off_stops_the_motor_and_a_tried_level_ends_with_the_view(site, live, actor, patient_id, worn, device_ids):
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    reached(session, 6)
    session.set_vibration(actor, 35)
    walk_on(session, 5)
    session.switch_cue(actor, False)
    walk_on(session, 5)
    session.switch_cue(actor, True)
    walk_on(session, 5)
    session.set_vibration(actor, 0)
    result = get_result(site.database, actor, stopped(session))
    levels = result["cue_levels"]
    assert [row["cue_pct"] for row in levels][:4] == [80, 35, 0, 35]
    assert not any(off_s > levels[2]["time_s"] and on_s < levels[3]["time_s"] - 0.03 for on_s, off_s in result["motor"])
    assert any(on_s > levels[3]["time_s"] for on_s, _ in result["motor"])
    assert worn[0].controller.motor.level_pct == worn[0].controller.settings.values["vibration_pct"] == 80


def test_a_level_is_kept_on_request_but_not_on_another_patients_device(site, live, actor, patient_id, worn, device_ids):
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    session.set_vibration(actor, 35, keep=True)
    stopped(session)
    other = add_patient(site.database, actor, PatientForm(name="Demo patient 2"))
    lend(site.database, actor, LoanForm(device_id=device_ids[0], patient_id=other.id))
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    with pytest.raises(ConflictError, match="another patient"):
        session.keep_level(actor, 90)
    stopped(session)
    assert worn[0].controller.motor.level_pct == 35


def test_a_dropped_link_changes_nothing_in_a_trial(site, live, actor, patient_id, worn, device_ids):
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    reached(session, 1)
    trial = session.start_trial(actor, TrialForm(vibration_pct=50, blocks=6, block_s=5))
    with pytest.raises(ConflictError, match="trial decides"):
        session.switch_cue(actor, True)
    with pytest.raises(UsageError, match="not been walked"), session.cueing() as cueing:
        cueing.score(6, 3)
    worn[0].in_range = False
    worn[0].board.drop_links()
    wait_for(lambda: not worn[0].controller.cue.status()["blocks"])
    worn[0].in_range = True
    reached(session, trial.duration_s + 2)
    wait_for(lambda: session.display.frame["cue"]["trial"]["block"] == 7)
    with session.cueing() as cueing:
        for block, score in ((1, 9), (1, 4), (2, 7), (2, None), (6, 0)):
            cueing.score(block, score)
    blocks = get_result(site.database, actor, stopped(session))["cue_blocks"]
    assert [row["cue_pct"] for row in blocks] == [50 * int(on) for on in trial.order]
    assert [row["pain_score"] for row in blocks] == [4, None, None, None, None, 0]
    np.testing.assert_allclose(np.diff([row["start_s"] for row in blocks]), 5, atol=0.1)


@pytest.mark.parametrize("speed", [1])
def test_of_two_ankles_only_the_injured_is_cued(site, live, actor, patient_id, worn, device_ids, monkeypatch):
    monkeypatch.setattr(live_cue, "plan_trial", lambda *_: cue.Trial(50, "1001", block_s=1, lead_s=1))
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0], right_device_id=device_ids[1]))
    reached(session, 0.5)
    session.start_trial(actor, TrialForm())
    seen = set()
    wait_for(lambda: seen.add(worn[1].controller.motor.level_pct) or not worn[1].controller.cue.status()["blocks"])
    recording = get_recording(site.database, actor, stopped(session))
    block, level_pct = recording.channels["cue_block"], recording.channels["cue_pct"]
    assert seen == {0} and recording.instrument == "legs"
    assert [np.median(level_pct[block == number]) for number in range(1, 5)] == [50, 0, 0, 50]
    assert [each.controller.motor.level_pct for each in worn] == [80, 80]


def test_firmware_that_can_only_save_a_level_gets_its_own_back(site, live, actor, patient_id, worn, device_ids):
    worn[0].controller.cue = None
    session = live.start(actor, form("board", patient_id, device_id=device_ids[0]))
    reached(session, 1)
    session.switch_cue(actor, False)
    assert worn[0].controller.motor.level_pct == 0
    with pytest.raises(DeviceError, match="too old"):
        session.start_trial(actor, TrialForm())
    result = get_result(site.database, actor, stopped(session))
    assert [row["cue_pct"] for row in result["cue_levels"]] == [80, 0]
    assert worn[0].controller.settings.values["vibration_pct"] == 80
