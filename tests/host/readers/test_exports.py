"""What the robotic walker, the sensor makers' programs and the phone apps export."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest

from gaithost.analysis.quality import checked
from gaithost.errors import InputError
from gaithost.readers import read, read_bytes, read_sessions
from gaithost.readers.join import join_legs
from gaithost.recording import Recording
from tests.support.files import SWALKER_HEADER, swalker_rows, text, workbook


def test_a_swalker_session():
    rows = swalker_rows()
    for row, direction in zip(rows, ["s", "b", "l", "R", ""], strict=False):
        row[6] = direction
    for data in (workbook(Session=[SWALKER_HEADER, *rows]), text([SWALKER_HEADER, *rows]).encode()):
        (recording,) = read_bytes("Session_7", data)
        assert (recording.instrument, recording.settings["flexion_sign"]) == ("hips", "unstated")
        assert list(recording.channels) == ["left_hip_deg", "right_hip_deg", "support_pct", "moving"]
        assert recording.channels["right_hip_deg"].tolist() == [row[4] for row in rows]
        np.testing.assert_array_equal(recording.channels["moving"][:6], [0, -1, 0.5, 0.5, np.nan, 1])
        assert recording.rate_hz == pytest.approx(10, rel=0.01)
        assert recording.started_at.year == 2023


def test_stamps_on_arrival_at_148_hz_keep_every_sample_near_its_place():
    rows = swalker_rows(rate_hz=148)
    (recording,) = read_bytes("fast.csv", text([SWALKER_HEADER, *rows]).encode())
    np.testing.assert_allclose(recording.time_s, np.arange(len(rows)) / 148, atol=0.02)
    assert checked(recording).warnings == ()


def test_stacked_sessions_are_told_apart_and_a_stub_costs_only_itself(tmp_path):
    path = tmp_path / "All_DataSessions.xlsx"
    rows = [*swalker_rows(9, strides=3), *swalker_rows(5)[:1], *swalker_rows(2, strides=4)]
    path.write_bytes(workbook(DataSessions=[SWALKER_HEADER, *rows]))
    sessions = read_sessions(path)
    assert [(one.name, len(one.time_s), one.time_s[0]) for one in sessions] == [("9", 60, 0), ("2", 80, 0)]
    assert "Session 5" in sessions[0].warnings[0]
    with pytest.raises(InputError, match="holds 2 sessions"):
        read(path)


def phone_export():
    gyroscope = [["Time (s)", "X (rad/s)", "Y (rad/s)", "Z (rad/s)"], *([1 + n / 50, 1, 0, 0.5] for n in range(200))]
    accelerometer = [["Time (s)", "X (m/s^2)", "Y (m/s^2)", "Z (m/s^2)"]]
    return gyroscope, accelerometer + [[n / 20, 9.80665 * n / 20, 0, 9.80665] for n in range(120)]


def test_an_accelerometer_joins_its_gyroscope_from_a_file_a_sheet_or_an_archive():
    gyroscope, accelerometer = phone_export()
    files = {"Gyroscope.csv": text(gyroscope).encode(), "Accelerometer.csv": text(accelerometer).encode()}
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, data in {**files, "meta/device.csv": b"property,value\nmodel,x\n"}.items():
            archive.writestr(name, data)
    for (recording,) in (
        read_bytes("Gyroscope.csv", files["Gyroscope.csv"], beside=files),
        read_bytes("Accelerometer.csv", files["Accelerometer.csv"], beside=files),
        read_bytes("walk.xlsx", workbook(Accelerometer=accelerometer, Gyroscope=gyroscope)),
        read_bytes("walk.zip", packed.getvalue()),
    ):
        np.testing.assert_allclose(recording.channels["gyro_x_dps"], 57.2958, rtol=1e-5)
        np.testing.assert_allclose(recording.channels["acc_x_g"], 1 + recording.time_s)
    with pytest.raises(InputError, match="accelerometer but no gyroscope"):
        read_bytes("Accelerometer.csv", files["Accelerometer.csv"])


def test_xsens_counters_wrap_and_an_assumed_rate_is_said():
    rows = [["PacketCounter", "Gyr_X"], *([(65_500 + n) % 65_536, 1] for n in range(100))]
    (assumed,) = read_bytes("a.txt", ("// MT Manager\n" + text(rows, "\t")).encode())
    (stated,) = read_bytes("a.txt", ("// Update Rate: 50.0Hz\n" + text(rows, "\t")).encode())
    assert (assumed.duration_s, stated.duration_s) == (0.99, 1.98)
    assert "100 Hz is assumed" in assumed.warnings[0]
    assert stated.channels["gyro_x_dps"][0] == pytest.approx(57.2958)


# The rate, the samples, and the x axis of the second one in deg/s.
VENDORS = {
    "shimmer_consensys/triaxcal_calibrated.csv": (73.14, 1000, -564.41),
    "shimmer_capture/*.csv": (51.2, 1295, 2.988),
    "shimmer_android/*.dat": (51.2, 153, -9.586),
    "shimmer_matlab/*.dat": (51.2, 472, -0.840),
    "xsens_mtw/*86.txt": (100, 1200, -1.026),
    "xsens_dot/yxb*": (120, 1200, -4.236),
    "metawear/*Gyroscope*": (25, 428, -0.671),
    "phyphox/Gyroscope.csv": (49.73, 2388, 8.679),
    "sensor_logger/Gyroscope*": (99.9, 1000, 3.030),
}


@pytest.mark.parametrize("pattern", VENDORS)
def test_real_vendor_exports(recordings, pattern):
    rate_hz, count, second_dps = VENDORS[pattern]
    recording = read(next((recordings / "native").glob(pattern)))
    assert (recording.instrument, len(recording.time_s), recording.warnings) == ("ankle", count, ())
    assert recording.rate_hz == pytest.approx(rate_hz, rel=0.003)
    assert recording.channels["gyro_x_dps"][1] == pytest.approx(second_dps, abs=0.002)
    gravity = np.linalg.norm([recording.channels[f"acc_{axis}_g"] for axis in "xyz"], axis=0)
    assert np.median(gravity) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("*/pair_consensys.csv", "Shimmer export has no gyroscope"),
        ("*/LTibia*", "Xsens export has no gyroscope"),
        ("*/triaxcal_uncalibrated.csv", "Shimmer export is uncalibrated"),
    ],
)
def test_real_exports_with_no_usable_gyroscope_are_refused_by_name(recordings, pattern, cause):
    with pytest.raises(InputError, match=cause):
        read(next((recordings / "native").glob(pattern)))


def sensor(start_s, rate_hz, sign=1):
    """Its value is the time of day."""
    time_s = np.arange(0, 20, 1 / rate_hz)
    started_at = datetime(2024, 1, 1, tzinfo=UTC) + timedelta(seconds=start_s)
    return Recording("ankle", time_s, {"gyro_y_dps": sign * (start_s + time_s)}, started_at=started_at)


def test_two_sensors_are_joined_on_the_time_that_they_share():
    legs = join_legs(sensor(0, 100), sensor(3, 60, sign=-1))
    assert (legs.instrument, legs.warnings, legs.started_at.second) == ("legs", (), 3)
    assert legs.duration_s == pytest.approx(17, abs=0.02)
    np.testing.assert_allclose(legs.channels["left_gyro_y_dps"], -legs.channels["right_gyro_y_dps"])


def test_joining_leaves_a_gap_empty_and_says_when_no_clock_is_shared():
    right = sensor(0, 100, sign=-1)
    kept = (right.time_s < 5) | (right.time_s > 8)
    right = Recording("ankle", right.time_s[kept], {"gyro_y_dps": right.channels["gyro_y_dps"][kept]})
    legs = join_legs(sensor(0, 100), right)
    assert np.isnan(legs.channels["right_gyro_y_dps"]).sum() == pytest.approx(300, abs=3)
    assert "share no clock" in legs.warnings[0]


@pytest.mark.parametrize(
    ("right", "cause"),
    [
        (sensor(600, 100), "share no time"),
        (sensor(0, 100), "same samples"),
        (replace(sensor(1, 100), instrument="hips"), "not that of one leg sensor"),
    ],
)
def test_what_cannot_be_joined(right, cause):
    with pytest.raises(InputError, match=cause):
        join_legs(sensor(0, 100), right)
