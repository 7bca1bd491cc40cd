"""Inertial sensors under other headings, several in one file, and a phone's files."""

import numpy as np
import pytest

from gaithost.batch.inputs import inputs_of
from gaithost.errors import InputError
from gaithost.physics import GRAVITY_M_S2
from gaithost.readers import read_bytes
from gaithost.readers.columns import parse_columns
from tests.support.files import text

TIME_S = np.arange(400) / 50
LEFT_DPS, RIGHT_DPS = (200 * np.sin(5 * TIME_S)).round(2), (-150 * np.sin(5 * TIME_S)).round(2)
STILL = np.zeros(len(TIME_S))


def one(rows, columns=None, separator=","):
    (recording,) = read_bytes("a.csv", text(rows, separator).encode(), columns=columns and parse_columns(columns))
    return recording


def lines(*columns):
    return np.column_stack(columns).tolist()


def assert_gyro(recording, name="gyro_y_dps", true_dps=LEFT_DPS):
    assert recording.rate_hz == pytest.approx(50, rel=1e-3)
    np.testing.assert_allclose(recording.channels[name], true_dps, atol=0.01)


def assert_legs(recording):
    assert recording.instrument == "legs"
    assert_gyro(recording, "left_gyro_y_dps")
    assert_gyro(recording, "right_gyro_y_dps", RIGHT_DPS)


@pytest.mark.parametrize(
    "heading", ["y-gyro", "Y_Gyroscope (deg/s)", "AsY(°/s)", "wy (deg/s)", "angular_vel_y", "imu1_gyro_y", "Shank.GyrY"]
)
def test_a_gyroscope_under_another_heading(heading):
    assert_gyro(one([["time", heading], *lines(TIME_S, LEFT_DPS)]))


@pytest.mark.parametrize("heading", ["gyro_y_bias", "gyro y (furlongs)", "wy"])
def test_a_heading_that_may_be_something_else_is_asked_about(heading):
    with pytest.raises(InputError, match="under a known name"):
        one([["time", heading], *lines(TIME_S, LEFT_DPS)])


@pytest.mark.parametrize(
    "line",
    ["Acquisition frequency: 50 Hz", "# Sampling rate (Hz) = 50", "Sample Rate:,50,Hz", "fs=0.05 kHz",
     "OutputRate:,50Hz",
     "Low-pass frequency: 20 Hz\nAccel sample rate: 25 Hz\nGyro sample rate: 50 Hz"],
)  # fmt: skip
@pytest.mark.parametrize("counter", ["n", "PacketCounter", "time"])
def test_a_rate_in_the_header_stands_in_for_a_clock(line, counter):
    recording = one([[line], [counter, "gyro_y_dps"], *lines(np.arange(400), LEFT_DPS)])
    assert_gyro(recording)
    assert not recording.warnings


def test_a_clock_outweighs_the_header_and_a_filter_is_no_rate():
    assert_gyro(one([["Sample rate: 100 Hz"], ["time", "gyro_y_dps"], *lines(TIME_S, LEFT_DPS)]))
    with pytest.raises(InputError, match="no time column"):
        one([["Cutoff frequency: 20 Hz"], ["n", "gyro_y_dps"], *lines(TIME_S, LEFT_DPS)])


@pytest.mark.parametrize(
    "name",
    ["TimestampSync_Unix", "Timestamp_FormattedUnix", "TimestampSync_FormattedUnix", "Timestamp", "System_Timestamp"],
)
def test_consensys_time_headings(name):
    is_text = "Formatted" in name
    stamps = [f"2024/03/04 10:11:{s:06.3f}" if is_text else 1.7e12 + 1000 * s for s in TIME_S]
    head = [
        [f"Shimmer_60F7_{name}_CAL", "Shimmer_60F7_Gyro_Y_CAL"],
        ["yyyy/mm/dd hh:mm:ss.000" if is_text else "ms", "deg/s"],
    ]
    assert_gyro(one([*head, *zip(stamps, LEFT_DPS, strict=True)], separator="\t"))


@pytest.mark.parametrize(
    "names",
    ["dq_W dq_X dq_Y dq_Z dv[1] dv[2] dv[3]", "OriInc_q0 OriInc_q1 OriInc_q2 OriInc_q3 VelInc_X VelInc_Y VelInc_Z"],
)
@pytest.mark.parametrize("kept", [slice(None), np.arange(400) % 5 > 1], ids=["all", "some lost"])
def test_xsens_increments_become_rates(names, kept):
    half_turn = np.radians(5 * LEFT_DPS) / 50 / 2
    turns = np.array([np.cos(half_turn), STILL, np.sin(half_turn), STILL]) * np.where(TIME_S < 4, 1, -1)
    rows = np.column_stack([5000 + 1e6 * TIME_S, *turns, STILL + GRAVITY_M_S2 / 50, STILL, STILL])[kept]
    recording = one([["SampleTimeFine", *names.split()], *rows.tolist()])
    np.testing.assert_allclose(recording.channels["gyro_y_dps"], 5 * LEFT_DPS[kept], atol=0.01)
    np.testing.assert_allclose(recording.channels["acc_x_g"], 1)


def apdm(**sensors):
    quantities = ["Accelerometer", "", "", "Gyroscope", "", "", "Barometer"]
    columns = [
        column
        for dps in sensors.values()
        for column in (STILL + GRAVITY_M_S2, *[STILL] * 3, np.radians(dps), STILL, STILL)
    ]
    return [
        ["Format=7", *(cell for name in sensors for cell in ("1234", "", "", name.replace("_", " "), "", "", ""))],
        ["Time", *quantities * len(sensors)],
        ["", *[*"XYZXYZ", ""] * len(sensors)],
        *lines(1.55e15 + 1e6 * TIME_S, *columns),
    ]


def test_apdm_gives_its_ankles_before_its_feet():
    recording = one(
        apdm(Lumbar=TIME_S, Left_Foot=TIME_S, Right_Ankle=RIGHT_DPS, Right_Foot=TIME_S, Left_Ankle=LEFT_DPS)
    )
    assert_legs(recording)
    assert recording.started_at.year == 2019 and recording.channels["left_acc_x_g"][0] == pytest.approx(1)
    assert_legs(one(apdm(Left_Foot=LEFT_DPS, Left_Wrist=TIME_S, Right_Foot=RIGHT_DPS)))
    assert one(apdm(Lumbar=TIME_S, Left_Ankle=LEFT_DPS)).leg == "left"
    with pytest.raises(InputError, match="two sensors"):
        one(apdm(Left_Wrist=LEFT_DPS, Right_Wrist=RIGHT_DPS))


@pytest.mark.parametrize(
    "names",
    [
        ("Left Lower Leg/Angular Velocity/Y", "Right Lower Leg/Angular Velocity/Y"),
        ("L_gyro_y", "R_gyro_y"),
        ("gyro_y_left", "gyro_y_right"),
        ("LShank_Gyro_Y_CAL", "RShank_Gyro_Y_CAL"),
    ],
)
def test_sensors_side_by_side_are_two_legs(names):
    assert_legs(one([["Time", *names], ["s", "rad/s", "rad/s"], *lines(TIME_S, *np.radians([LEFT_DPS, RIGHT_DPS]))]))


def test_sensors_side_by_side_keep_their_own_clocks():
    rows = lines(TIME_S, LEFT_DPS, np.roll(TIME_S, 12), np.roll(RIGHT_DPS, 12))
    assert_legs(one([["L_time", "L_gyro_y", "R_time", "R_gyro_y"], *rows]))


def tagged(heading, left, right, burst):
    """Each sensor sends `burst` rows in its turn."""
    legs = [[[s, name, dps] for s, dps in lines(TIME_S, own)] for name, own in ((left, LEFT_DPS), (right, RIGHT_DPS))]
    rows = [row for first in range(0, len(TIME_S), burst) for leg in legs for row in leg[first : first + burst]]
    return [["time_s", heading, "gyro_y_dps"], *rows]


@pytest.mark.parametrize("burst", [1, 8, 400])
@pytest.mark.parametrize("names", [("DeviceName", "WT901-L", "WT901-R"), ("worn on", "left", "right")])
def test_sensors_that_share_columns_are_two_legs(names, burst):
    assert_legs(one(tagged(*names, burst)))


@pytest.mark.parametrize(("heading", "burst"), [("sensor_id", 1), ("sensor_id", 400), ("k", 1)])
def test_sensors_with_mere_numbers_are_asked_about(heading, burst):
    rows = tagged(heading, 7, 9, burst)
    with pytest.raises(InputError, match=f"{heading} holds two sensors: 7, 9.*left_sensor=7"):
        one(rows)
    assert_legs(one(rows, "left_sensor=7,right_sensor=9"))
    assert_gyro(one(rows, "right_sensor=9"), true_dps=RIGHT_DPS)


def test_stacked_sensors_with_no_name_are_pointed_out():
    rows = [row[::2] for row in tagged("", 0, 0, 400)]
    assert "two sensors" in one(rows).warnings[-1]
    with pytest.raises(InputError, match="runs twice"):
        one([rows[0], *([1.7e9 + time_s, dps] for time_s, dps in rows[1:])])


def test_an_accelerometers_own_rows_are_no_second_sensor():
    pairs = [([s, "GYR", dps, ""], [s + 0.01, "ACC", "", 1]) for s, dps in lines(TIME_S, LEFT_DPS)]
    recording = one([["time_s", "sensor", "gyro_y_dps", "acc_x_g"], *(row for pair in pairs for row in pair)])
    np.testing.assert_array_equal(recording.channels["gyro_y_dps"][::2], LEFT_DPS)


def test_sensors_in_turn_with_no_name_are_refused():
    with pytest.raises(InputError, match="two sensors in turn"):
        one([row[::2] for row in tagged("", 0, 0, 1)])


@pytest.mark.parametrize(
    ("heading", "labels"),
    [("DeviceName", ["A"] * 400), ("foot", (["left"] * 25 + ["right"] * 25) * 8), ("k", [0, 1, 2, 3] * 100)],
)
def test_one_sensors_labels_and_counters_do_not_split_it(heading, labels):
    assert_gyro(one([["time_s", heading, "gyro_y_dps"], *zip(TIME_S, labels, LEFT_DPS, strict=True)]))


def phone(sign, metadata=None, gravity=True):
    def file(x):
        return text(
            [["time", "seconds_elapsed", "z", "y", "x"], *lines(1.7e18 + 1e9 * TIME_S, TIME_S, STILL, STILL, x)]
        )

    files = {"Gyroscope.csv": file(np.radians(LEFT_DPS)), "Accelerometer.csv": file(sign * LEFT_DPS / 100)}
    files |= {"Gravity.csv": file(STILL + sign * GRAVITY_M_S2)} if gravity else {}
    files |= {"Metadata.csv": f"version,platform,standardisation\n3,{metadata}\n"} if metadata else {}
    return {name: content.encode() for name, content in files.items()}


@pytest.mark.parametrize("files", [phone(-1), phone(-1, "ios,false"), phone(1, "ios,true"), phone(1, "android,false")])
@pytest.mark.parametrize("name", ["Gyroscope.csv", "Accelerometer.csv"])
def test_sensor_loggers_gravity_is_put_back_pointing_up(files, name):
    (recording,) = read_bytes(name, files[name], beside=files)
    np.testing.assert_allclose(recording.channels["acc_x_g"], 1 + LEFT_DPS / 100 / GRAVITY_M_S2, atol=1e-4)
    assert not recording.warnings


def test_sensor_loggers_accelerometer_is_not_used_without_gravity():
    files = phone(-1, gravity=False)
    (recording,) = read_bytes("Gyroscope.csv", files["Gyroscope.csv"], beside=files)
    assert "acc_x_g" not in recording.channels and "no gravity" in recording.warnings[0]


def test_a_phones_folder_is_one_input(tmp_path):
    for name in ("a/Raw Data", "a/meta/time", "a/meta/device", "b/Gyroscope", "b/Gravity", "b/Battery", "c/Light"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / f"{name}.csv").touch()
    assert [one.name for one in inputs_of([str(tmp_path)])] == ["a/Raw Data.csv", "b/Gyroscope.csv", "c/Light.csv"]
