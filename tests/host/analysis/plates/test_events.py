import csv
from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.plates.thesis import midpoint_offset_pct
from gaithost.events import Events
from gaithost.options import Options
from gaithost.readers import read
from gaithost.recording import Recording
from gaithost.simulation.plates import GAITS, Gait
from tests.support.plates import FORCES, analysed, errors_s, robot, treadmill, values
from tests.support.recordings import only, with_channels, without

CYCLE_S = 3.0


def tolerance_s(gait):
    return CYCLE_S * (0.05 if gait in ("passive", "hanging") else 0.03)


@pytest.mark.parametrize("gait", GAITS)
@pytest.mark.parametrize("machine_known", [True, False])
def test_every_gait_at_10_hz_has_98_percent_of_its_events_in_place(gait, machine_known):
    recording, truth = robot(gait, duration_s=600)
    events = analysed(recording if machine_known else only(recording, *FORCES)).events
    assert np.mean(errors_s(events, truth) <= tolerance_s(gait)) >= 0.98
    assert abs(len(events) - len(truth)) <= 2


@pytest.mark.parametrize("gait", GAITS)
def test_the_thesis_method_finds_each_transfer_of_every_gait(gait):
    recording, truth = robot(gait, duration_s=120)
    events = analysed(recording, method="thesis").events
    errors = errors_s(events, truth)
    assert abs(len(events) - len(truth)) <= 2
    assert np.median(errors) <= tolerance_s(gait)
    assert np.mean(errors <= 0.1 * CYCLE_S) >= 0.95


@pytest.mark.parametrize("method", ["onset", "thesis"])
def test_a_toe_off_is_a_heel_strike_with_time_reversed(method):
    recording, _ = treadmill()
    backwards = replace(recording, channels={name: x[::-1] for name, x in recording.channels.items()})
    lifts_s = analysed(recording, method=method).events.times("TO", "left")
    strikes_s = analysed(backwards, method=method).events.times("HS", "left")
    assert recording.duration_s - strikes_s[::-1] == pytest.approx(lifts_s, abs=0.015)


def test_the_midpoint_is_the_last_crossing_and_needs_no_equal_forces():
    phase = np.arange(-117, 74)
    # The load never leaves the one side, and a half step at -25 overshoots before the true transfer at -4.
    knots = [-117, -60, -50, -32, -25, -18, -9, 1, 40, 50, 73], [90, 90, 10, 10, 60, 10, 10, 90, 90, 10, 10]
    signal = np.interp(phase, *knots)
    assert midpoint_offset_pct(signal, signal, np.convolve(signal, np.ones(17) / 17, "same")) == -4


def test_the_plates_alone_give_the_machines_cycle():
    recording, _ = robot("early")
    counted, from_plates = values(analysed(recording)), values(analysed(without(recording, "machine_cycle_pct")))
    for name in ("left_heel_strike_timing_pct", "right_toe_off_timing_pct", "left_swing_ratio_pct"):
        assert from_plates[name] == pytest.approx(counted[name], abs=0.5)


def test_a_transfer_by_sinking_into_the_harness_has_its_events():
    recording, truth = robot(Gait(stance_load=(0.7, 0.0), pull=(0.02, 0.0)), rate_hz=50)
    assert np.mean(errors_s(analysed(recording).events, truth) <= 0.03 * CYCLE_S) >= 0.98


@pytest.mark.parametrize("method", ["onset", "thesis"])
def test_standing_splits_the_walk_and_has_no_events(method):
    recording, truth = treadmill(60)
    stands = np.interp(recording.time_s, [19.8, 20, 40, 40.2], [0, 1, 1, 0])
    sway_n = 30 * np.sin(2 * recording.time_s)
    forces = {
        name: recording.channels[name] * (1 - stands) + (368 + sign * sway_n) * stands
        for name, sign in zip(FORCES, (1, -1), strict=True)
    }
    result = analysed(with_channels(recording, **forces), method=method)
    assert len(result.bouts) == 2
    assert not np.any((result.events.time_s > 20.8) & (result.events.time_s < 39.4))
    assert values(result)["cadence_spm"] == pytest.approx(100, abs=1)
    assert errors_s(result.events, truth[truth.time_s > 41]).max() < 0.1


def test_a_stopped_machine_has_no_cycles():
    recording, _ = robot(duration_s=90)
    held = np.concatenate([np.arange(400), np.full(200, 400), np.arange(400, 700)])
    result = analysed(replace(recording, channels={name: x[held] for name, x in recording.channels.items()}))
    cycles = result.tables["cycles"]
    assert len(result.bouts) == 2
    assert cycles["end_s"] - cycles["start_s"] == pytest.approx(CYCLE_S, abs=0.01)
    assert values(result)["cadence_spm"] == pytest.approx(40, abs=0.3)


@pytest.mark.parametrize("fastest", [2.0, 3.0])
def test_the_speed_may_change_during_a_session(fastest):
    recording, truth = robot(duration_s=240, rate_hz=50)
    warp = [0, 120, 240], [0, 120, 120 + 120 / fastest]
    truth = replace(truth, time_s=np.interp(truth.time_s, *warp))
    for seen in (recording, only(recording, *FORCES)):
        result = analysed(replace(seen, time_s=np.interp(recording.time_s, *warp)))
        assert np.mean(errors_s(result.events, truth) < 0.06) >= 0.98
        assert len(result.bouts) == 1


def test_no_event_or_stride_lies_in_an_excluded_span():
    result = analyze(robot()[0], Options(exclude=((20.0, 31.0),)))
    assert len(result.bouts) == 2
    assert not np.any((result.events.time_s > 20) & (result.events.time_s < 31))
    assert result.tables["strides"]["stride_time_s"].max() < 3.3
    assert values(result)["left_heel_strike_timing_pct"] == pytest.approx(-1, abs=1)


@pytest.mark.parametrize("level_n", [0.0, 370.0])
@pytest.mark.parametrize("method", ["onset", "thesis"])
def test_noise_is_not_walking_even_on_a_running_machine(level_n, method):
    recording, _ = robot(rate_hz=50)
    noise_n = np.random.default_rng(0).normal(level_n, 8, (2, len(recording.time_s)))
    noisy = with_channels(recording, **dict(zip(FORCES, noise_n, strict=True)))
    for seen in (noisy, only(noisy, *FORCES)):
        result = analysed(seen, method=method)
        assert len(result.events) == 0
        assert any("No walking" in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["onset", "thesis"])
def test_any_short_recording_gives_a_result(method):
    recording, _ = robot(duration_s=12)
    for count in (6, 15, 31, 45, 52, 61, 75, 90):
        short = Recording("plates", recording.time_s[:count], {n: x[:count] for n, x in recording.channels.items()})
        for seen in (short, only(short, *FORCES), without(short, "machine_cycle_pct")):
            assert analysed(seen, method=method).to_json()["metrics"]["force_difference_pct"]["reason"]


@pytest.mark.parametrize("name", ["wbds/WBDS01_T01", "gaitpdb/SiPt02_01"])
def test_real_walks_give_the_reference_events(recordings, name):
    with (recordings / "plates" / f"{name}.events.csv").open(encoding="utf-8") as file:
        truth = Events.merged(Events.of([float(r["time_s"])], r["event"], r["side"]) for r in csv.DictReader(file))
    events = analyze(read(recordings / "plates" / f"{name}.csv")).events
    assert errors_s(events, truth).mean() < 0.01
    assert abs(len(events) - len(truth)) <= 2
