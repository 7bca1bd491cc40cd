"""Laptops and boards are not upgraded on the same day, so each must work with the other's release."""

import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest

import firmware
from gaithost.readers import read
from gaithost.readers.plain_csv import write_csv
from gaithost.simulation import ankle
from tests.support.command import GAITHOST, gaithost, gaithost_here, gaithost_json
from tests.support.released import ROOT, running_from, unpack_release

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no virtual serial ports")
WALK = ankle.generate(20, rate_hz=50)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return unpack_release(tmp_path_factory.mktemp("release"))


@contextmanager
def worn_board(tree, folder):
    """The port of a simulated board that runs that tree's firmware and has logged WALK."""
    write_csv(WALK, folder / "walk.csv")
    command = [*GAITHOST, "simulate", "ankle", "--raw", "--play", folder / "walk.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **running_from(tree)) as board:
        try:
            yield board.stdout.readline().strip()
        finally:
            board.terminate()


def download_and_analyse(run, port, folder):
    """Does what a therapist does, and gives the version of the firmware that answered."""
    assert gaithost_json("device", "set", "--vibration", "40", "--port", port, run=run)[0]["vibration_pct"] == 40
    (saved,) = gaithost_json("device", "download", "--erase", "--out", folder, "--port", port, run=run)
    (status,) = gaithost_json("device", "status", "--port", port, run=run)
    (result,) = gaithost_json("analyze", saved["file"], run=run)

    logged = read(saved["file"])
    np.testing.assert_allclose(logged.channels["gyro_y_dps"], WALK.channels["gyro_y_dps"], atol=0.051)
    strikes = [event for event in result["events"] if event["event"] == "HS"]
    assert len(strikes) > 10 and len(logged.board.motor) == pytest.approx(len(strikes), abs=2)
    assert logged.started_at and status["sessions"] == 0
    return status["firmware"]


def test_todays_laptop_downloads_from_the_released_firmware(release, tmp_path):
    with worn_board(release, tmp_path) as port:
        assert download_and_analyse(gaithost_here, port, tmp_path) == "1.0"


def test_the_released_laptop_downloads_from_todays_firmware(release, tmp_path):
    def released_gaithost(*arguments, expect=0):
        return gaithost(*arguments, expect=expect, **running_from(release))

    whose = [sys.executable, "-c", "import gaithost; print(gaithost.__file__)"]
    assert str(release) in subprocess.check_output(whose, text=True, **running_from(release))
    with worn_board(ROOT, tmp_path) as port:
        assert download_and_analyse(released_gaithost, port, tmp_path) == firmware.VERSION
