import csv
import subprocess
from contextlib import contextmanager

import numpy as np

from gaithost.devices.serial_link import open_port
from gaithost.readers import read
from gaithost.simulation import legs
from tests.support.command import GAITHOST, gaithost, gaithost_here, gaithost_json


@contextmanager
def simulated(*arguments, boards=1):
    command = [*GAITHOST, "simulate", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield [process.stdout.readline().strip() for _ in range(boards)]
        finally:
            process.terminate()
        assert process.wait(60) == 0, process.stderr.read()


def test_a_stroke_patients_steps_come_back_through_the_board(recordings, tmp_path):
    walk = recordings / "ankle" / "stroke" / "pp01_regL.csv"
    with simulated("ankle", "--play", walk) as [port]:
        [saved] = gaithost_json("device", "download", "--port", port, "--out", tmp_path / "out")
    [result] = gaithost_json("analyze", tmp_path / "out")
    assert result["file"] == saved["file"]

    with walk.with_suffix(".events.csv").open(encoding="utf-8") as file:
        true_s = np.array([float(row["time_s"]) for row in csv.DictReader(file) if row["event"] == "HS"])
    found_s = np.array([event["time_s"] for event in result["events"] if event["event"] == "HS"])
    assert np.mean(np.abs(true_s[:, None] - found_s).min(axis=1) < 0.25) > 0.85
    assert abs(result["metrics"]["steps"]["value"] - 2 * len(true_s)) <= 0.15 * 2 * len(true_s)


def test_a_therapists_visit(tmp_path):
    with simulated("ankle", "--seconds", 15) as [port]:
        device = lambda *arguments: ("device", *arguments, "--port", port)  # noqa: E731
        assert gaithost_json(*device("erase"), run=gaithost_here) == [{"erased": [], "kept": [1]}]
        assert "leg=right" in gaithost_here(*device("set", "leg=Right", "--vibration", "off")).stdout
        assert "0 to 100" in gaithost_here(*device("set", "--vibration", 200), expect=1).stderr
        steps, raw = gaithost_json(*device("record", "--seconds", 0.5, "--out", tmp_path), run=gaithost_here)
        assert "2 sessions saved" in gaithost_here(*device("download", "--erase", "--out", tmp_path)).stderr
        status = gaithost_here(*device("status")).stdout
    assert "87%" in status and "vibration_pct=0" in status and "0, of which 0" in status
    assert len(read(tmp_path / steps["file"]).time_s) == 0 < len(read(tmp_path / raw["file"]).time_s)


def test_two_boards_record_one_legs_file_whichever_is_named_first(tmp_path):
    with simulated("legs", "--seconds", 20, boards=2) as [left, right]:
        gaithost("device", "record", "--port", right, "--port", left, "--seconds", 3, "--out", tmp_path / "walk.csv")
    recorded, walk = read(tmp_path / "walk.csv"), legs.generate(20.0, 0)
    assert recorded.instrument == "legs" and recorded.simulated and recorded.duration_s > 2.5

    def errors_by_shift(name):
        twice = np.tile(walk.channels[name], 2)
        values = recorded.channels[name][:250]
        return np.abs(np.lib.stride_tricks.sliding_window_view(twice, len(values)) - values).mean(axis=1)

    # One shift in time has to fit both legs.
    assert (errors_by_shift("left_gyro_y_dps") + errors_by_shift("right_gyro_y_dps")).min() < 40


def test_simulated_plates_stream_plain_csv():
    with simulated("plates", "--seconds", 10) as [port], open_port(port) as connection:
        connection.timeout = 60
        while not (header := connection.readline()).startswith(b"time_s"):
            pass
        while (row := connection.readline()) == header:
            pass
    assert b"left_" in header and len([float(value or "nan") for value in row.split(b",")]) == header.count(b",") + 1


def test_no_board_is_one_plain_sentence(tmp_path):
    [line] = gaithost("device", "status", "--port", tmp_path / "ttyUSB0", expect=1).stderr.splitlines()
    assert "plug it in" in line
