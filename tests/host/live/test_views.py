"""Each view against what was simulated, with no threads and no clock."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.devices.live import Row
from gaithost.errors import UsageError
from gaithost.instruments import INSTRUMENTS
from gaithost.live.views import VIEWS
from gaithost.live.views.view import Given
from gaithost.options import Options
from gaithost.result import table_rows
from gaithost.simulation import ankle, hips, legs, plates, walker
from tests.support.clinic import walk
from tests.support.live import batches, viewed


def changed(recording, **channels):
    return replace(recording, channels={**recording.channels, **channels})


def until(recording, end_s):
    kept = recording.time_s < end_s
    channels = {name: values[kept] for name, values in recording.channels.items()}
    return replace(recording, time_s=recording.time_s[kept], channels=channels)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_a_view_is_plain_json_before_samples_with_holes_and_in_playback(instrument):
    recording = walk(instrument, duration_s=12.0)
    hole = (recording.time_s > 4) & (recording.time_s < 6)
    holed = changed(recording, **{name: np.where(hole, np.nan, values) for name, values in recording.channels.items()})
    view = VIEWS[instrument](Given(holed, Options()))
    empty = json.dumps(view.parts(), allow_nan=False)
    for samples in batches(holed, 100):
        view.feed(samples)
        view.review()
        shown = json.dumps(view.parts(), allow_nan=False)
    assert len(shown) > len(empty)


@pytest.mark.parametrize("instrument", ["ankle", "hips", "plates"])
def test_a_view_does_not_grow(instrument):
    short, long = (len(pickle.dumps(viewed(walk(instrument, duration_s=s), size=500))) for s in (70.0, 210.0))
    assert long < 1.2 * short


def test_the_ankle_view_finds_the_events_and_runs_the_motor_in_stance():
    simulated = ankle.simulate(20, 1)
    parts, own = viewed(simulated.recording, size=7).parts(), simulated.events
    strikes_s = own.times("HS", "left")
    assert parts["figures"]["steps"] == pytest.approx(2 * len(strikes_s), abs=2)
    assert len(parts["events"]) > 12 and max(parts["trace"]["value"]) > 200
    for event in parts["events"]:
        assert np.abs(own.times(event["event"], "left") - event["time_s"]).min() < 0.1
    assert all(np.abs(strikes_s - on_s).min() < 0.1 for on_s, _ in parts["pulses"])


def test_with_a_board_the_motor_is_the_board_s_even_when_a_switch_comes_late():
    recording = walk("ankle", duration_s=8.0)
    view = VIEWS["ankle"](Given(recording, Options(), is_board=True))
    view.feed(next(batches(recording, 700)))
    assert view.parts()["pulses"] == [] and view.parts()["figures"]["steps"] == 0
    for time_s, on in ((3.0, 1), (6.5, 1), (3.7, 0)):
        view.add_row(Row("motor", time_s, {"on": on}))
    assert view.parts()["pulses"] == [[3.0, 3.7], [6.5, None]] and view.parts()["figures"]["motor_on"]


@pytest.mark.parametrize("right_sign", [1, -1])
def test_the_hips_view_counts_steps_even_with_a_mirrored_potentiometer(right_sign):
    simulated = hips.simulate(50, 2)
    recording = changed(simulated.recording, right_hip_deg=right_sign * simulated.recording.channels["right_hip_deg"])
    figures, true_steps = viewed(until(recording, 40)).parts()["figures"], (simulated.events.times("HS") < 40).sum()
    assert true_steps - (2 if right_sign > 0 else 12) <= figures["steps"] <= true_steps + 1
    analysed = analyze(simulated.recording).metrics
    for name in ("left_range_of_motion_deg", "right_range_of_motion_deg"):
        assert figures[name] == pytest.approx(analysed[name].value, rel=0.25)


def test_hips_are_zeroed_only_while_still():
    recording = walk("hips")
    moving = viewed(until(recording, 10))
    with pytest.raises(UsageError, match="moving"):
        moving.zero()
    level = np.ones(len(recording.time_s))
    still = viewed(changed(recording, left_hip_deg=12 * level, right_hip_deg=-7 * level), size=500)
    assert still.zero() == {"left_hip_deg": 12, "right_hip_deg": -7}
    assert set(still.parts()["traces"]["left"]["value"]) == {0}


def test_the_walker_s_live_list_is_the_stored_session_s():
    recording = walker.simulate(50, 3, recovery=0.3, cell_offset_n=0).recording
    parts = viewed(recording).parts()
    stored = table_rows(analyze(recording).tables["walker_steps"])
    assert [step["failure"] for step in parts["steps"]] == [step["failure"] for step in stored]
    assert parts["figures"]["bad_steps"] > 0 and parts["figures"]["good_steps"] > 0
    for live, later in zip(parts["steps"], stored, strict=True):
        for name, within in (("time_s", 0.05), ("balance_pct", 1), ("length_mm", 15), ("lift_mm", 5)):
            assert live[name] == pytest.approx(later[name], abs=within), name


def test_the_legs_view_shows_the_shank_angles_and_the_weak_side():
    simulated = legs.simulate(16, 4, gait="hemiplegic_left")
    parts = viewed(simulated.recording, size=50).parts()
    for side, trace in parts["traces"].items():
        true_deg = np.interp(trace["time_s"], simulated.recording.time_s, simulated.shank_angle_deg[side])
        assert np.abs(np.array(trace["value"]) - true_deg).mean() < 3
    assert parts["figures"]["swing_time_si_pct"] < -5 and parts["gait_type"] is None


def test_the_plates_view_tells_a_dragging_foot_to_lift():
    recent = viewed(plates.generate(20, gait="dragging")).parts()["recent"]
    assert "Lift harder" in {row["instruction"] for row in recent["instructions"]}
    assert len(recent["gaitogram"]["dynamic"]["path"]["cycles_mm"]) == 8
