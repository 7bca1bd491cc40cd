"""Each kind of bad signal gets its warning and its right value, and a good signal gets none."""

from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.quality import checked
from gaithost.instruments import INSTRUMENTS
from gaithost.readers import read, read_bytes
from gaithost.readers.plain_csv import csv_bytes
from gaithost.recording import BoardRecord
from tests.support.faults import STRIDING, assert_split, assert_unchanged, assert_warns, clean, value, walk
from tests.support.recordings import changed, rows_of, without


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_a_good_walk_raises_no_alarm(instrument):
    assert checked(walk(instrument)).warnings == walk(instrument).warnings


@pytest.mark.parametrize("instrument", STRIDING)
def test_a_gap(instrument):
    recording = walk(instrument)
    result = analyze(rows_of(recording, (recording.time_s <= 15) | (recording.time_s >= 22)))
    assert_warns(result, "1 gap(s) with no samples: 15.0 to 22.0 s")
    assert_split(result, 15, 22)


def test_a_board_that_stops_keeping_samples_has_a_gap_only_where_it_logged_one():
    paused = rows_of(walk("ankle"), (walk("ankle").time_s <= 15) | (walk("ankle").time_s >= 22))
    assert checked(replace(paused, board=BoardRecord(40.0))).warnings == ()
    assert_warns(checked(replace(paused, board=BoardRecord(40.0, gaps=((15.0, 22.0),)))), "15.0 to 22.0 s")


@pytest.mark.parametrize("instrument", STRIDING)
def test_an_empty_stretch(instrument):
    hole = (walk(instrument).time_s > 15) & (walk(instrument).time_s < 22)
    result = analyze(changed(walk(instrument), "", lambda values: np.where(hole, np.nan, values)))
    assert_warns(result, "empty, a gap with missing values: 15.0 to 22.0 s")
    assert_split(result, 15, 22)


@pytest.mark.parametrize(("instrument", "word"), [("ankle", "gyro"), ("hips", "left_hip"), ("legs", "gyro")])
def test_a_sensor_that_hangs_for_a_while(instrument, word):
    hole = (walk(instrument).time_s >= 15) & (walk(instrument).time_s <= 22)
    result = analyze(changed(walk(instrument), word, lambda values: np.where(hole, 0.0, values)))
    assert_warns(result, "stuck at one value: 15.0 to 22.0 s")
    assert not any(start < 18 < end for start, end in result.bouts)


@pytest.mark.parametrize("instrument", STRIDING)
def test_lost_samples(instrument):
    kept = np.random.default_rng(0).random(len(walk(instrument).time_s)) > 0.05
    assert_unchanged(analyze(rows_of(walk(instrument), kept)))


@pytest.mark.parametrize("instrument", STRIDING)
def test_repeated_zero_and_backward_stamps(instrument):
    stamps = walk(instrument).time_s.copy()
    stamps[50::50] = stamps[49:-1:50]
    stamps[33::97] = 0
    stamps[410::211] -= 3
    result = analyze(read_bytes("walk.csv", csv_bytes(replace(walk(instrument), time_s=stamps)))[0])
    assert_warns(result, "time stamp(s) were repaired")
    assert_unchanged(result)


@pytest.mark.parametrize("instrument", STRIDING)
def test_milliseconds_as_seconds(instrument):
    recording = replace(walk(instrument), time_s=1000 * walk(instrument).time_s)
    result = analyze(read_bytes("walk.csv", csv_bytes(recording))[0])
    assert_warns(result, "milliseconds")
    assert_unchanged(result)


@pytest.mark.parametrize(
    ("instrument", "word", "factor", "unit"),
    [
        ("ankle", "gyro", np.pi / 180, "rad/s"),
        ("legs", "left_gyro", np.pi / 180, "rad/s"),
        ("ankle", "acc", 9.80665, "m/s2"),
        ("legs", "acc", 1000, "mg"),
        ("walker", "acc", 9.80665, "m/s2"),
        ("hips", "hip", np.pi / 180, "radians"),
    ],
)
def test_a_wrong_unit_is_converted(instrument, word, factor, unit):
    recording = checked(changed(walk(instrument), word, lambda values: factor * values))
    assert_warns(recording, f"unit is {unit}")
    for name, values in walk(instrument).channels.items():
        np.testing.assert_allclose(recording.channels[name], values, atol=1e-9)


def test_radians_a_second_are_known_by_their_rhythm_where_there_is_no_accelerometer():
    result = analyze(changed(without(walk("ankle"), "acc"), "gyro", np.radians))
    assert_warns(result, "unit is rad/s")
    assert_unchanged(result, steps=2)


def test_an_uncertain_unit_gives_null_and_not_zero_steps():
    recording = changed(without(walk("ankle"), "acc"), "gyro", lambda _: 2 * np.sin(5 * walk("ankle").time_s))
    result = analyze(recording)
    assert_warns(result, "may be rad/s")
    assert (value(result, "steps"), result.metrics["steps"].reason) == (None, "the gyroscope's unit may be rad/s")


@pytest.mark.parametrize("instrument", ["plates", "walker"])
def test_kilograms_as_newtons(instrument):
    assert_warns(checked(changed(walk(instrument), "_n", lambda values: values / 9.81)), "may be kilograms")


@pytest.mark.parametrize(("instrument", "word"), [("ankle", "gyro"), ("hips", "hip"), ("plates", "force")])
def test_clipping(instrument, word):
    limit = 0.75 * max(np.abs(values).max() for name, values in walk(instrument).channels.items() if word in name)
    recording = without(walk(instrument), "sensor")
    result = analyze(changed(recording, word, lambda values: np.clip(values, -limit, limit)))
    assert_warns(result, "is clipped")
    assert_unchanged(result, steps=1)


@pytest.mark.parametrize(("instrument", "word"), [("ankle", "gyro"), ("hips", "left_hip"), ("plates", "left_")])
def test_a_flat_sensor_gives_null_and_not_zero_steps(instrument, word):
    result = analyze(changed(walk(instrument), word, np.zeros_like))
    assert_warns(result, "is flat")
    assert value(result, "steps") is None
    assert "flat" in result.metrics["steps"].reason


def test_one_flat_leg_leaves_the_figures_of_the_other():
    result = analyze(changed(walk("legs"), "left_gyro", np.zeros_like))
    assert value(result, "left_stride_time_s") is None
    assert value(result, "right_stride_time_s") == pytest.approx(value(clean("legs"), "right_stride_time_s"), rel=0.02)


def test_one_flat_axis_is_named():
    weakest = min(
        (name for name in walk("ankle").channels if "gyro" in name), key=lambda n: walk("ankle").channels[n].std()
    )
    result = analyze(changed(walk("ankle"), weakest, np.zeros_like))
    assert_warns(result, f"{weakest} is flat")
    assert_unchanged(result)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
@pytest.mark.parametrize("rate_hz", [1, 5])
def test_too_low_a_rate_is_never_zero_steps(instrument, rate_hz):
    result = analyze(rows_of(walk(instrument), slice(None, None, round(walk(instrument).rate_hz / rate_hz))))
    assert_warns(result, "Hz is too low")
    assert value(result, "steps") != 0


@pytest.mark.parametrize("instrument", STRIDING)
@pytest.mark.parametrize("seed", range(3))
def test_standing_with_noise_and_sway_is_zero_steps_and_no_alarm(instrument, seed):
    recording, rng = walk(instrument), np.random.default_rng(seed)
    sway = np.sin(2 * np.pi * rng.uniform(0.2, 0.6) * recording.time_s)
    # The level, the sway and the noise.
    sizes = {"gyro": (0.5, 2, 0.4), "acc": (0.577, 0.01, 0.01), "hip": (3, 0.5, 0.2), "force": (350, 30, 2)}
    channels = {
        name: level + swing * sway + rng.normal(0, noise, len(sway))
        for name in recording.channels
        for word, (level, swing, noise) in sizes.items()
        if word in name
    }
    standing = replace(recording, channels=channels)
    assert checked(standing).warnings == recording.warnings
    result = analyze(standing)
    assert (value(result, "steps"), value(result, "cadence_spm")) == (0, None)
    assert result.metrics["cadence_spm"].reason


@pytest.mark.parametrize("folder", ["ankle/bliss", "ankle/stroke", "hips/*", "legs/mimu_stroke", "plates/*"])
def test_sound_real_recordings_raise_no_alarm(recordings, folder):
    paths = [path for path in sorted(recordings.glob(f"{folder}/*.csv")) if path.stem != "index"]
    paths = [path for path in paths if not path.stem.endswith(".events")]
    assert paths
    for path in paths[:: len(paths) // 12 + 1]:
        assert checked(read(path)).warnings == (), path


@pytest.mark.parametrize(
    ("file", "words"),
    [("bath/AB111_fast03L", "clipped"), ("umafall/S01_walk1", "clipped"), ("technion/unknown_r06", "too low")],
)
def test_real_faults_are_found(recordings, file, words):
    assert_warns(checked(read(recordings / "ankle" / f"{file}.csv")), words)
