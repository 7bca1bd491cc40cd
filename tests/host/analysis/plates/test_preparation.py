from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.plates.pressure import centre_of_pressure, pressure_point
from gaithost.analysis.plates.settings import DEFAULT_GEOMETRY
from gaithost.errors import InputError, UsageError
from gaithost.options import Options
from gaithost.simulation.plates import Gait
from tests.support.plates import FORCES, analysed, errors_s, robot, treadmill, values
from tests.support.recordings import only, with_channels, without


@pytest.mark.parametrize(
    ("sensors_n", "point_mm"),
    [
        ([100, 0, 0, 0, 0, 300], [117.5, -60]),
        ([100, -80, 0, 0, 0, 300], [117.5, -60]),  # A pulled sensor does not count.
        ([0, 0, 0.1, 0, -30, 0], [95, 0]),  # With no load it is the foot's centre.
    ],
)
def test_pressure_point(sensors_n, point_mm):
    found_mm = pressure_point(np.array(sensors_n, float)[:, None], np.array(DEFAULT_GEOMETRY))
    assert found_mm[:, 0] == pytest.approx(point_mm)


@pytest.mark.parametrize(
    ("forces_n", "cop_mm"),
    [((100, 300), (45, 15)), ((100, -50), (-90, -30)), ((0, 0), (0, 0)), ((-20, -10), (30, 10)), ((-20, 0), (90, 30))],
)
def test_centre_of_pressure_with_positive_zero_and_negative_loads(forces_n, cop_mm):
    points_mm = np.array([[-90.0, -30.0], [90.0, 30.0]])[:, :, None]
    assert centre_of_pressure(np.array(forces_n, float)[:, None], points_mm)[:, 0] == pytest.approx(cop_mm)


def test_body_weight_includes_the_harness_unless_it_is_given():
    recording, _ = robot(weight_kg=81)
    estimated = analysed(recording).metrics
    assert (estimated["body_weight_kg"].value, estimated["body_weight_kg"].basis) == (
        pytest.approx(81, 0.005),
        "estimated",
    )
    told = analyze(recording, Options(weight_kg=90)).metrics
    assert told["body_weight_kg"].value == 90
    assert told["support_ratio_pct"].value == pytest.approx(estimated["support_ratio_pct"].value * 0.9, rel=0.005)


def test_a_weight_far_from_the_load_is_named():
    assert any("far from the given" in text for text in analyze(robot()[0], Options(weight_kg=165)).warnings)


def test_a_hanging_patient_without_a_harness_column_has_no_weight():
    metrics = analysed(without(robot("hanging")[0], "support_n")).metrics
    assert metrics["body_weight_kg"].value is None
    assert metrics["steps"].value == pytest.approx(40, abs=1)


def test_six_sensors_stand_in_for_a_force():
    recording, _ = robot()
    assert values(analysed(without(recording, *FORCES))) == pytest.approx(values(analysed(recording)), abs=1e-6)


def test_a_missing_sensor_is_named():
    with pytest.raises(InputError, match="left_sensor"):
        analysed(without(robot()[0], *FORCES, "left_sensor3_n"))


def test_the_geometry_scales_the_gaitogram_and_a_nominal_one_is_named():
    recording = replace(robot("on_left")[0], settings={})
    nominal = analysed(recording)
    wide = analysed(recording, plate_geometry=";".join(f"{2 * ml},{ap}" for ml, ap in DEFAULT_GEOMETRY))
    spread, wide_spread = (result.metrics["intersection_ml_variability_mm"] for result in (nominal, wide))
    assert wide_spread.value == pytest.approx(2 * spread.value)
    assert (spread.basis, wide_spread.basis) == ("estimated", "measured")
    assert [any("geometry" in text for text in result.warnings) for result in (nominal, wide)] == [True, False]


def test_offsets_are_removed_where_the_foot_lifts():
    recording, truth = treadmill()
    left_n, right_n = (recording.channels[name] for name in FORCES)
    result = analysed(
        with_channels(recording, left_force_n=left_n + 30 + recording.time_s / 3, right_force_n=right_n - 25)
    )
    assert result.details["plate_offsets_n"] == pytest.approx({"left": 35, "right": -25}, abs=1)
    assert values(result)["body_weight_kg"] == pytest.approx(75, abs=1)
    assert values(result)["left_swing_ratio_pct"] < 0.5
    assert errors_s(result.events, truth).max() < 0.02


def test_drag_is_not_taken_for_an_offset():
    for recording in (robot(Gait(drag=(0.05, 0.05), pull=(0, 0)))[0], only(robot("dragging")[0], *FORCES)):
        assert analysed(recording).details["plate_offsets_n"] == {"left": None, "right": None}


def test_wrong_units_and_an_idle_plate_are_named():
    recording, _ = treadmill()
    kilonewtons = with_channels(recording, **{name: recording.channels[name] / 1000 for name in FORCES})
    assert any("newtons" in text for text in analysed(kilonewtons).warnings)
    idle = with_channels(recording, left_force_n=recording.channels["left_force_n"] / 100)
    assert any("left force hardly changes" in text for text in analysed(idle).warnings)


def test_a_fast_plate_gives_the_same_events():
    recording, truth = robot(duration_s=20, rate_hz=1000)
    assert errors_s(analysed(only(recording, *FORCES)).events, truth).max() < 0.05


@pytest.mark.parametrize(
    "setting",
    [
        {"cycles": "9-3"},
        {"cycles": "0-4"},
        {"cycles": "3 4"},
        {"method": "best"},
        {"plate_geometry": "1,2;3,4"},
        {"plate_geometry": "-50,0;" * 5 + "-50,9"},
        {"timing_limit_pct": -1},
    ],
)
def test_a_bad_setting_is_refused_by_name(setting):
    with pytest.raises(UsageError, match=next(iter(setting))):
        analysed(robot(duration_s=5)[0], **setting)
