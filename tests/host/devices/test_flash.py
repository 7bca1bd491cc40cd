"""`tools/flash.sh` and the real mpremote against real MicroPython."""

import os
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from gaithost.devices import check
from gaithost.devices.connect import connect
from gaithost.devices.keys import FileKeys
from gaithost.readers.board_log import parse_board_log
from tests.support.command import GAITHOST, gaithost, gaithost_here
from tests.support.hardware.board import BARE, BOARD_ID, ESP32_S3, VirtualBoard, wait_until

FLASH_SH = Path(__file__).resolve().parents[3] / "tools" / "flash.sh"
NANO_ESP32 = {"machine": "Arduino Nano ESP32 with ESP32-S3", "platform": "esp32", "imu": "Mpu6050"}


def flash(board, *more, name="esp32-s3", instrument="ankle", expect=0):
    """In a process of its own. The virtual board forks this one to restart, which would hold the port's lock."""
    return gaithost("flash", "--port", board.port, "--board", name, "--instrument", instrument, *more, expect=expect)


def code_in(output):
    return re.search(r"Pairing code +(\S+)", output)[1]


def record(board, seconds):
    with connect(board.port) as client:
        client.record(seconds)
        wait_until(lambda: not client.status()["recording"])


def downloaded_samples(board, folder):
    gaithost_here("device", "download", "--port", board.port, "--out", folder)
    recordings = [(path, parse_board_log(path.read_bytes())) for path in folder.glob("*.gaitlog")]
    [(path, recording)] = [(path, recording) for path, recording in recordings if len(recording.time_s)]
    return path.read_bytes(), recording


def test_flash_record_download_and_flash_again(tmp_path):
    with VirtualBoard(tmp_path) as board:
        command = ["bash", FLASH_SH, "--port", board.port, "--board", "esp32-s3", "--instrument", "ankle"]
        first = subprocess.run([*command, "--pin", "motor=7"], capture_output=True, text=True, timeout=240)
        assert first.returncode == 0, first.stderr
        assert "Warning: The sensor" not in first.stdout
        assert FileKeys().get(BOARD_ID) == code_in(first.stdout)

        board.power_off()
        board.power_on()
        with connect(board.port) as client:
            client.configure(vibration_pct=100)
            assert client.status()["battery_pct"] == 70
        record(board, 3)
        wait_until(lambda: [7, 65535] in board.events("pwm"))
        log, recording = downloaded_samples(board, tmp_path / "first")
        assert np.median(np.diff(recording.time_s)) == pytest.approx(0.0096, abs=0.001)
        assert np.nanmax(recording.channels["gyro_y_dps"]) == pytest.approx(300, abs=3)

        wait_until(lambda: board.events("watchdog"))
        second = flash(board, instrument="hips")
        assert board.events("watchdog")[1] == [3_600_000]
        assert board.events("pwm")[-1] == [7, 0]
        assert code_in(second.stdout) == code_in(first.stdout)
        with connect(board.port) as client:
            assert client.identity.instrument == "hips"
            assert client.status()["settings"]["vibration_pct"] == 100
        gaithost_here("device", "download", "--port", board.port, "--out", tmp_path / "second")
        assert log in [path.read_bytes() for path in (tmp_path / "second").glob("*.gaitlog")]
        assert "ankle" not in board.mpremote("ls", "lib/firmware/instruments")


def test_flash_of_a_fat_board_with_the_other_imu(tmp_path):
    with VirtualBoard(tmp_path, NANO_ESP32, file_system="fat", flash_bytes=4 << 20) as board:
        flash(board, name="nano-esp32", instrument="legs")
        assert board.events("i2c") == [[12, 11]]
        record(board, 1.5)
        recording = downloaded_samples(board, tmp_path / "out")[1]
        assert np.nanmax(recording.channels["gyro_y_dps"]) == pytest.approx(300, abs=3)


def test_an_m5stick_is_flashed_holds_its_power_and_passes_its_check(tmp_path, monkeypatch):
    kind = {"machine": "Generic ESP32 module with SPIRAM with ESP32", "platform": "esp32", "imu": "Mpu6886"}
    monkeypatch.setattr(check, "LYING_S", 1.5)
    with VirtualBoard(tmp_path, kind, heap="2M") as board:
        assert "Warning: The sensor" not in flash(board, name="m5stickc-plus2").stdout
        assert (board.events("hold"), board.events("i2c")) == ([[4, 1]], [[22, 21]])
        record(board, 1.5)
        recording = downloaded_samples(board, tmp_path / "out")[1]
        assert np.nanmax(recording.channels["gyro_y_dps"]) == pytest.approx(300, abs=3)
        assert np.nanmedian(recording.channels["acc_z_g"]) == pytest.approx(1, abs=0.01)
        with connect(board.port) as client:
            found = {finding.check: finding for finding in check.measure(client, None)}
    assert "MicroPython" in found["Board"].text and 1 << 20 < found["Free heap"].value < 2 << 20
    assert found["Loop time"].value > 0 and found["Longest pause"].value > 0


def test_an_interrupted_flash_is_mended_and_a_board_without_hardware_says_so(tmp_path):
    with VirtualBoard(tmp_path, BARE) as board:
        board.mpremote("exec", "f = open('main.py', 'w'); f.write('print(1)'); f.close()")
        command = [*GAITHOST, "flash", "--port", board.port, "--board", "esp32", "--instrument", "walker"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True) as flashing:
            wait_until(lambda: board.bytes_received > 30_000)
            os.killpg(flashing.pid, signal.SIGKILL)
        board.power_off()
        board.power_on()
        assert " main.py" not in board.mpremote("ls")

        mended = flash(board, name="esp32", instrument="walker").stdout
        copied, total = map(int, re.search(r"Copying (\d+) of (\d+)", mended).groups())
        assert copied < total
        assert "The sensor does not answer" in mended
        assert "not a real esp32" in mended
        assert "Bluetooth did not start" in mended
        assert "The motor cannot be driven" in mended
        again = flash(board, name="esp32", instrument="walker").stdout
        assert "up to date" in again
        assert again.split("For the label")[1] == mended.split("For the label")[1]
        assert board.mpremote("cat", "main_before_gaithost.py") == "print(1)"


def test_flash_refuses_the_wrong_board_and_leaves_it_running(tmp_path):
    with VirtualBoard(tmp_path, ESP32_S3) as board:
        assert flash(board, name="esp32", expect=1).stderr == (
            "Error: The board says it is 'Generic ESP32S3 module with ESP32S3', not esp32: use --board esp32-s3.\n"
        )
        assert "lib" not in board.mpremote("ls")
