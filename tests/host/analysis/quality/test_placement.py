"""Stance is measured only from a shank or a foot."""

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.errors import UsageError
from gaithost.options import Options
from gaithost.readers import read
from gaithost.readers.join import join_legs
from gaithost.simulation import ankle
from tests.support.body import worn_on
from tests.support.faults import assert_warns, clean, value, walk
from tests.support.recordings import changed, only, rows_of, with_channels, without


@pytest.mark.parametrize("gait", ["normal", "very_slow", "parkinsonian", "hemiplegic_left", "equinus"])
def test_a_shank_is_known_at_any_mounting_and_in_any_gait(gait):
    result = analyze(ankle.generate(20, gait=gait, person=1, sensor=ankle.Sensor(mounting_deg=(80, 30, -120))))
    assert (result.to_json()["placement"], result.metrics["stance_pct"].basis) == ("shank", "measured")
    assert not any(metric.doubt for metric in result.metrics.values())


@pytest.mark.parametrize(("stride_s", "vigour"), [(1.0, 1.2), (1.2, 1.0), (1.5, 0.8)])
@pytest.mark.parametrize("lacking", [(), ("acc",)])
@pytest.mark.parametrize("part", ["back", "wrist"])
def test_elsewhere_on_the_body_nothing_is_measured_and_steps_are_not_zero(part, lacking, stride_s, vigour):
    result = analyze(without(worn_on(part, stride_s, vigour), *lacking))
    assert result.details["placement"] == "other"
    assert (value(result, "steps"), value(result, "stance_pct"), len(result.events)) == (None, None, 0)
    assert "not on a shank or a foot" in result.metrics["stance_pct"].reason


def test_a_back_in_radians_is_still_a_back():
    assert analyze(changed(worn_on("back"), "gyro", np.radians)).details["placement"] == "other"


@pytest.mark.parametrize(("stride_s", "vigour"), [(1.0, 1.2), (1.2, 1.0), (1.6, 0.7)])
def test_a_thigh_gives_its_steps_and_no_measured_stance(stride_s, vigour):
    result = analyze(worn_on("thigh", stride_s, vigour))
    assert_warns(result, "above the knee")
    assert result.details["placement"] == "thigh"
    assert value(result, "steps") == pytest.approx(2 * 30 / stride_s, abs=3)
    assert result.metrics["stride_time_s"].basis == "measured"
    assert value(result, "stance_pct") is None or result.metrics["stance_pct"].basis == "estimated"


@pytest.mark.parametrize("overtone", [0.0, 0.1, 0.2])
def test_a_pedalling_shank_is_no_thigh(overtone):
    time_s = walk("ankle").time_s
    crank = 2 * np.pi * time_s / 0.9
    channels = dict.fromkeys(walk("ankle").channels, 0.01 * np.sin(3 * time_s)) | {
        "gyro_y_dps": 100 * (np.cos(crank) + overtone * np.cos(2 * crank)),
        "acc_x_g": 0.4 * np.cos(crank),
        "acc_z_g": 1 + 0.4 * np.sin(crank),
    }
    result = analyze(with_channels(walk("ankle"), **channels))
    assert (result.details["placement"], value(result, "steps")) == ("unknown", 0)


def test_one_sensor_on_the_back_leaves_the_other_legs_timing():
    result = analyze(join_legs(worn_on("back", duration_s=40), walk("ankle")))
    assert (value(result, "left_stance_pct"), value(result, "steps")) == (None, None)
    assert value(result, "right_stance_pct") == pytest.approx(value(clean("ankle"), "stance_pct"), abs=0.5)


def test_the_user_has_the_last_word():
    assert analyze(walk("ankle"), Options(placement="thigh")).metrics["stance_pct"].basis == "estimated"
    assert value(analyze(walk("ankle"), Options(placement="other")), "stance_pct") is None
    told = analyze(worn_on("thigh"), Options(placement="foot"))
    assert told.details["placement"] == "foot"
    assert not any("knee" in warning for warning in told.warnings)
    with pytest.raises(UsageError, match="placement is one of"):
        Options(placement="elbow")


def test_a_signal_too_short_to_tell_is_unknown():
    clip = rows_of(only(walk("ankle"), "gyro_y_dps"), slice(0, 220))
    assert analyze(clip).details["placement"] == "unknown"


def test_real_feet_and_backs(recordings):
    for path in sorted((recordings / "corridor").glob("1*-2_l*.txt")):
        assert analyze(read(path)).details["placement"] == ("other" if "lb" in path.name else "foot"), path
