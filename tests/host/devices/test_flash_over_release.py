"""A board that holds the modules of release 0.1.0 gets today's, and keeps what its user stored."""

from firmware.storage import Storage
from firmware.storage.pairing import Pairing
from firmware.storage.settings import Settings
from gaithost.devices.connect import connect
from gaithost.devices.flashing import build
from gaithost.devices.flashing.remote import MAIN_MARK
from gaithost.devices.flashing.targets import target_named
from tests.support.command import gaithost
from tests.support.hardware.board import VirtualBoard
from tests.support.micropython import ROOT

RELEASED_MODULES = """
    __init__ clock commands controller detect fat_storage heap hip_sensor imu_sensor instrument interfaces live main
    motor output pairing server session_log sessions settings state status storage boards/__init__ boards/esp32_s3
    drivers/__init__ drivers/grip_ecg drivers/lis3mdl drivers/potentiometer instruments/__init__ instruments/ankle
    instruments/hips instruments/walker links/__init__ links/ble links/ble_peer links/serial walker/__init__
    walker/scale walker/sensor
"""


def test_no_old_module_is_left_and_sessions_settings_and_pairing_stay(tmp_path):
    board = VirtualBoard(tmp_path, file_system="folder")
    for module in RELEASED_MODULES.split():
        path = board.flash / "lib" / "firmware" / f"{module}.mpy"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"M\x06 released")
    (board.flash / "main.py").write_text(MAIN_MARK)
    storage, log = Storage(str(board.flash)), (ROOT / "tests" / "stored" / "ankle-format-1.gaitlog").read_bytes()
    storage.write("sessions/000001.log", log)
    Settings(storage, {}).save({"vibration_pct": 55, "leg": "left"})
    code = Pairing(storage).offer("0123-4567-89AB-CDEF", True)

    with board:
        flashed = gaithost("flash", "--port", board.port, "--board", "esp32-s3", "--instrument", "ankle")
        with connect(board.port) as client:
            status = client.status()

    assert code in flashed.stdout
    assert (status["settings"]["vibration_pct"], status["settings"]["leg"]) == (55, "left")
    assert status["unsaved_sessions"] >= 1 and storage.read("sessions/000001.log") == log
    found = list((board.flash / "lib").rglob("*"))
    wanted = {path for path in build.files_for(target_named("esp32-s3"), "ankle", {}) if path.startswith("lib/")}
    assert {path.relative_to(board.flash).as_posix() for path in found if path.is_file()} == wanted
    assert all(any(path.iterdir()) for path in found if path.is_dir())
