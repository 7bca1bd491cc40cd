import json

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.plates.comparison import NAMES
from gaithost.analysis.plates.forces import difference_curve_pct, force_differences_pct, swing_ratio_pct
from gaithost.analysis.plates.gaitogram import central_intersection
from gaithost.errors import InputError
from gaithost.options import Options
from gaithost.readers import read
from gaithost.simulation.plates import GAITS, Gait
from tests.support.plates import FORCES, analysed, given, mirrored, robot, swapped, treadmill, values
from tests.support.recordings import only

STANCE = np.array([60.0])
SIGNED = ("_si_pct", "_sa_pct", "_ga_pct", "_sr_pct", "force_difference_pct", "ml_symmetry_pct")


def curve(stance, swing):
    return np.array([[stance] * 60 + [swing] * 40], float)


def test_swing_ratio_by_hand():
    assert swing_ratio_pct(curve(80, 30), STANCE) == pytest.approx([20])  # 1200 of 6000
    assert swing_ratio_pct(curve(80, -30), STANCE) == [0]
    assert np.isnan(swing_ratio_pct(curve(0, -30), STANCE))


def test_the_timing_error_sums_the_four_means_without_their_signs():
    gait = Gait(strike_shift_pct=(-6, -2), lift_shift_pct=(3, 1), scatter_pct=0)
    found = values(analysed(robot(gait, 30, rate_hz=50)[0]))
    means = [found[f"{side}_{event}_timing_pct"] for event in ("heel_strike", "toe_off") for side in ("left", "right")]
    assert means == pytest.approx([-6, -2, 3, 1], abs=0.9)
    assert found["total_timing_error_pct"] == pytest.approx(-means[0] - means[1] + means[2] + means[3])
    assert "machine" in analysed(treadmill(10)[0]).metrics["total_timing_error_pct"].reason


def test_force_differences_by_hand():
    found = force_differences_pct(curve(40, 16), curve(80, -10), STANCE)  # The range is 80: a pull counts as 0.
    assert {name: value[0] for name, value in found.items()} == pytest.approx(
        {"stance_force_difference_pct": 50, "swing_force_difference_pct": -20, "force_difference_pct": 22}
    )
    assert difference_curve_pct(curve(40, 16)[0], curve(80, -10)[0])[[0, 99]] == pytest.approx([62.5, -40.625])


def test_the_central_intersection_is_the_one_nearest_to_the_axis():
    level = np.array([[-90.0, 0, 30, 90], [10, 10, 10, 10]])
    zigzag, apart = np.array([[-80.0, -40, 60, 90], [0, 20, 0, -5]]), level + np.array([[0], [5]])
    found = central_intersection(np.stack([level, level], 1), np.stack([zigzag, apart], 1), np.zeros(2))
    assert found[:, 0] == pytest.approx([10, 10])
    assert np.isnan(found[:, 1]).all()


def test_a_normal_walk_has_every_measure_at_its_simulated_value():
    result = analysed(robot(rate_hz=50)[0])
    found = values(result)
    assert None not in found.values()
    assert not result.warnings
    assert "machine" in result.metrics["speed_m_s"].note
    expected = {
        "cadence_spm": (40, 0.2),
        "left_step_length_m": (0.51, 0.02),  # The plates travel 0.54 m, and the rear one has not yet arrived.
        "stride_length_m": (1.02, 0.04),
        "speed_m_s": (0.34, 0.015),
        "right_stance_time_s": (1.86, 0.07),
        "left_swing_time_s": (1.14, 0.07),
        "double_support_s": (0.72, 0.12),
        "support_ratio_pct": (28.5, 1.5),
        "right_heel_strike_timing_pct": (-1, 1.2),
        "left_toe_off_timing_pct": (1, 1.2),
        "left_swing_ratio_pct": (0, 1),
        "force_difference_pct": (0, 1.5),
        "intersection_ml_symmetry_pct": (0, 1),
        "intersection_ap_variability_mm": (0, 5),
        "stance_time_si_pct": (0, 2),
        "step_length_sa_pct": (0, 1),
    }
    assert {name: found[name] for name in expected} == {n: pytest.approx(x, abs=d) for n, (x, d) in expected.items()}


def test_the_discrepancy_is_the_range_of_the_comparison_events():
    result = analysed(robot(rate_hz=50)[0])
    table, found = result.tables["comparison_events"], values(result)
    for name in NAMES:
        event_s = table["heel_strike_s" if name.startswith("hs") else "toe_off_s"]
        assert np.nanmedian(abs(table[f"{name}_s"] - event_s)) < 0.04 * 3, name
    strikes_s = np.array([table["heel_strike_s"], *(table[f"hs{number}_s"] for number in range(1, 6))])
    spread_pct = 100 * np.ptp(strikes_s, axis=0)[table["onto"] == "left"] / 3
    assert found["left_heel_strike_discrepancy_pct"] == pytest.approx(np.nanmean(spread_pct), abs=0.02)
    four = [value for name, value in found.items() if name.endswith("_discrepancy_pct") and name[:4] != "gait"]
    assert (len(four), found["gait_discrepancy_pct"]) == (4, pytest.approx(sum(four)))


@pytest.mark.parametrize(("method", "slack_pct"), [("onset", 2), ("thesis", 4)])
def test_walking_backwards(method, slack_pct):
    result = analysed(robot("backward")[0], method=method)
    found = values(result)
    for side in ("left", "right"):
        assert found[f"{side}_step_length_m"] < -0.45
        assert found[f"{side}_heel_strike_timing_pct"] == pytest.approx(-43, abs=slack_pct)
        assert found[f"{side}_toe_off_timing_pct"] == pytest.approx(-43, abs=slack_pct)
    assert abs(found["step_length_si_pct"]) < 5
    assert any("backwards" in warning for warning in result.warnings)


@pytest.mark.parametrize(("gait", "sign"), [("on_left", -1), ("on_right", 1)])
def test_walking_on_one_side_gives_that_sides_sign(gait, sign):
    recording, _ = robot(gait)
    for seen in (recording, only(recording, *FORCES)):
        found = values(analysed(seen))
        assert min(sign * found[name] for name in ("force_difference_pct", "stance_time_si_pct")) > 20


def assert_mirrors(recording, method):
    result, mirror = analysed(recording, method=method), analysed(mirrored(recording), method=method)
    assert mirror.events.time_s == pytest.approx(result.events.time_s, abs=1e-6)
    assert mirror.events.side.tolist() == [swapped(side) for side in result.events.side.tolist()]
    expected = {swapped(name): -x if x and name.endswith(SIGNED) else x for name, x in values(result).items()}
    assert values(mirror) == pytest.approx(expected, abs=1e-4)
    assert given(mirror) == {(swapped(side), text) for side, text in given(result)}


@pytest.mark.parametrize("gait", GAITS)
@pytest.mark.parametrize("method", ["onset", "thesis"])
def test_mirroring_the_legs_mirrors_every_result(gait, method):
    recording, _ = robot(gait, recovery=0.7)
    assert_mirrors(recording, method)
    assert_mirrors(only(recording, *FORCES), method)


def test_mirroring_a_real_treadmill_walk(recordings):
    assert_mirrors(read(recordings / "plates/wbds/WBDS42_T03.csv"), "onset")


def test_without_a_machine_only_what_needs_one_is_null():
    result = analyze(treadmill(120)[0], Options(speed_m_s=1.0))
    metrics = json.loads(json.dumps(result.to_json(), allow_nan=False))["metrics"]
    assert result.details["cycles_from"] == "signal"
    assert "machine" in metrics["left_heel_strike_timing_pct"]["reason"]
    assert "harness" in metrics["support_ratio_pct"]["reason"]
    assert "pressure points" in metrics["intersection_ml_symmetry_pct"]["reason"]
    assert metrics["stride_length_m"]["value"] == pytest.approx(1.2, abs=0.01)
    for name in ("force_difference_pct", "swing_force_difference_pct", "left_swing_ratio_pct", "swing_time_sr_pct"):
        assert metrics[name]["value"] == pytest.approx(0, abs=2.5)


@pytest.mark.parametrize(
    ("cycles", "numbers"), [("5-9", range(5, 10)), ("17-", range(17, 20)), ("7", [7]), ("last 4", range(16, 20))]
)
def test_a_range_of_cycles(cycles, numbers):
    result = analysed(robot("early")[0], cycles=cycles)
    assert result.tables["cycles"]["cycle"].tolist() == list(numbers)
    assert values(result)["steps"] == 2 * len(numbers)
    assert result.tables["strides"]["counted"].sum() == 2 * len(numbers) - (numbers[-1] == 19)
    assert result.details["cycle_count"] == 19


def test_measures_follow_the_chosen_cycles():
    before, after = robot("on_left")[0], robot("on_right")[0]
    spliced = {name: np.where(before.time_s < 30, x, after.channels[name]) for name, x in before.channels.items()}
    recording = type(before)("plates", before.time_s, spliced)
    early, late = analysed(recording, cycles="1-8"), analysed(recording, cycles="12-")
    for name in ("force_difference_pct", "stance_time_si_pct"):
        assert values(early)[name] < -20 < 20 < values(late)[name]
    assert ("right", "Push harder") in given(early)
    assert given(analysed(recording)) == given(late)


def test_a_range_beyond_the_recording_says_how_many_cycles_there_are():
    with pytest.raises(InputError, match="19 whole cycles"):
        analysed(robot()[0], cycles="30-40")
