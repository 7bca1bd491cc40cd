"""The detector and cue, on simulated walks with known events and on real recordings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.ankle.cue import HEEL_STRIKE, STAIRS, AnkleCue
from gaithost.analysis.ankle.replay import board_samples, replay
from gaithost.readers import read
from gaithost.recording import Recording
from gaithost.simulation import ankle
from tests.support.legs import SHUFFLING, lobe, stiff_walk

SWING_AXIS = (0, -1, 0)


def true_stances(walk):
    strikes, lifts = walk.events.times("HS", "left"), walk.events.times("TO", "left")
    stances = [(strike, lifts[lifts > strike][0]) for strike in strikes if (lifts > strike).any()]
    return np.array([(strike, lift) for strike, lift in stances if lift - strike < 3])


def cued(motor, stances, tolerance_s=0.1):
    return np.array(
        [(np.abs(np.reshape(motor, (-1, 2)) - stance).max(axis=1) <= tolerance_s).any() for stance in stances]
    )


def on_y(rate_dps, rate_hz=100):
    return Recording("ankle", np.arange(len(rate_dps)) / rate_hz, {"gyro_y_dps": -np.asarray(rate_dps, float)})


@pytest.mark.parametrize("rate_hz", [20, 52, 104, 200])
@pytest.mark.parametrize("gait", ["normal", "very_slow", "hemiplegic_left", "parkinsonian"])
def test_every_stance_is_cued_from_the_first(gait, rate_hz):
    walk = ankle.simulate(25, gait=gait, rate_hz=rate_hz)
    motor = replay(walk.recording, SWING_AXIS).motor
    assert cued(motor, true_stances(walk), 0.1 + 1 / rate_hz).all()
    assert len(motor) == len(walk.events.times("HS", "left"))


@pytest.mark.parametrize("seed", range(8))
def test_any_mounting_and_bias_is_learnt_within_five_strides(seed):
    rng = np.random.default_rng(seed)
    sensor = ankle.Sensor(mounting_deg=tuple(rng.uniform(-180, 180, 3)), bias_dps=tuple(rng.uniform(-18, 18, 3)))
    walk = ankle.simulate(25, seed, sensor=sensor, recovery=seed / 7)
    motor, stances = replay(walk.recording).motor, true_stances(walk)
    assert cued(motor, stances[5:]).all()
    assert all(np.abs(walk.events.times("HS", "left") - on_s).min() < 0.1 for on_s, _ in motor)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_swing_slower_than_its_push_off_is_still_told_from_the_stance(sign):
    stride_dps = np.concatenate([lobe(70, 50), lobe(-45, 30), lobe(-10, 20), lobe(-80, 25)])
    motor = np.array(replay(on_y(sign * np.tile(stride_dps, 20))).motor)
    assert len(motor) >= 15
    assert motor[-15:, 0] % 1.25 == pytest.approx(0.55, abs=0.06)


@pytest.mark.parametrize("gait", ["normal", "very_slow", "hemiplegic_left"])
@pytest.mark.parametrize("step_m", [0.17, -0.17])
def test_switched_on_at_the_stairs_it_cues_the_stances_and_not_the_swings(gait, step_m):
    walk = ankle.simulate(20, gait=gait, sensor=ankle.Sensor(mounting_deg=(20, 170, 60)), stairs=[(0, 20, step_m)])
    motor = replay(walk.recording).motor
    assert cued(motor, true_stances(walk)[2:]).all()
    assert all(np.abs(walk.events.times("HS", "left") - on_s).min() < 0.1 for on_s, _ in motor)


@pytest.mark.parametrize("rate_hz", [52, 104])
def test_each_stair_strides_rise_is_measured_and_no_level_one_is_flagged(rate_hz):
    sensor = ankle.Sensor(mounting_deg=(50, -30, 110))
    walk = ankle.simulate(40, rate_hz=rate_hz, sensor=sensor, stairs=[(8, 16, 0.17), (24, 32, -0.17)], turns_s=[19])
    cue, found = AnkleCue(), []
    time_s, samples = board_samples(walk.recording, None)
    for now_s, (dt_ms, *sample) in zip(time_s, samples.tolist(), strict=True):
        if cue.update(dt_ms, sample) & STAIRS:
            found.append((now_s - cue.stairs_age_ms / 1000, cue.climb.rise_cm / 100))
    swings = walk.swings["left"]
    landed_s, rise_m = np.transpose(found)
    assert landed_s == pytest.approx(swings.strike_s[swings.rise_m != 0], abs=0.12)
    assert rise_m == pytest.approx(swings.rise_m[swings.rise_m != 0], abs=0.06)


def test_a_shuffler_is_cued_from_the_first_step_after_every_rest():
    walk = ankle.simulate(40, gait=SHUFFLING, pauses=[(15, 25)])
    motor = replay(walk.recording, SWING_AXIS).motor
    assert cued(motor, true_stances(walk)).all() and len(motor) == len(walk.events.times("HS", "left"))


def test_a_stiff_leg_is_cued_at_its_landing_and_not_between_its_humps():
    recording, strikes_s = stiff_walk()
    on_s = np.array(replay(recording, SWING_AXIS).motor)[:, 0]
    assert on_s[1:] == pytest.approx(strikes_s[1:], abs=0.04)


def test_a_frozen_leg_that_trembles_is_cued_until_it_steps_however_short_the_step():
    stride_dps = np.concatenate([lobe(-160, 25), lobe(280, 35), lobe(-90, 15), lobe(-35, 25)])
    trembling_dps = 14 * np.sin(2 * np.pi * 5 * np.arange(120) / 100)
    short_step_dps = np.concatenate([lobe(-70, 20), lobe(110, 18), lobe(-40, 10), lobe(-20, 25)])
    rate_dps = np.concatenate([np.tile(stride_dps, 6), trembling_dps, short_step_dps, np.tile(stride_dps, 2)])
    assert cued(replay(on_y(rate_dps), SWING_AXIS).motor, [(5.65, 7.37), (7.62, 8.13)]).all()


def test_a_gap_is_not_taken_for_a_change_of_pace():
    walk = ankle.simulate(30, gait="very_slow")
    time_s, gap_s = walk.recording.time_s, walk.events.times("HS", "left")[4] + 0.3
    kept = (time_s < gap_s) | (time_s > gap_s + 0.8)
    channels = {name: values[kept] for name, values in walk.recording.channels.items()}
    cue = AnkleCue(SWING_AXIS)
    usual_ms = []
    for dt_ms, rate_dps in zip(np.diff(time_s[kept], prepend=0) * 1000, channels["gyro_y_dps"], strict=True):
        cue.update(round(dt_ms), [0, round(10 * rate_dps), 0, 0, 0, 0])
        usual_ms.append(cue.usual_stance_ms)
    assert min(filter(None, usual_ms)) > 850 * np.diff(true_stances(walk)).min()


def test_strapping_the_board_on_the_other_way_is_noticed():
    walks = [ankle.simulate(20, sensor=ankle.Sensor(mounting_deg=(0, 0, turn))) for turn in (0, 180)]
    first, second = (walk.recording for walk in walks)
    channels = {name: np.append(values, second.channels[name]) for name, values in first.channels.items()}
    both = Recording("ankle", np.arange(2 * len(first.time_s)) / 100, channels)
    assert cued(replay(both).motor, true_stances(walks[1])[5:] + len(first.time_s) / 100).all()


def test_a_stop_ends_the_pulse_soon_and_the_next_step_is_cued():
    walk = ankle.simulate(50, pauses=[(15, 25)], turns_s=[35])
    motor, stances = np.array(replay(walk.recording, SWING_AXIS).motor), true_stances(walk)
    assert np.diff(motor).max() < 1.6 * np.median(np.diff(stances))
    assert cued(motor, stances).all()


def test_a_sudden_change_of_speed_costs_at_most_two_steps():
    fast, slow = (ankle.simulate(20, gait=gait) for gait in ("normal", "very_slow"))
    leave, enter = (walk.events.times("MS", "left")[5] for walk in (fast, slow))
    before, after = fast.recording.time_s < leave, slow.recording.time_s >= enter
    rate_dps = -np.append(fast.recording.channels["gyro_y_dps"][before], slow.recording.channels["gyro_y_dps"][after])
    stances = true_stances(slow)[5:] - enter + leave
    assert cued(replay(on_y(rate_dps), SWING_AXIS).motor, stances[2:]).all()


@pytest.mark.parametrize("buzz_hz", [137, 173, 211, 245])
def test_the_motors_own_buzz_causes_no_event(buzz_hz):
    walk = ankle.simulate(30, recovery=0.3, pauses=[(12, 20)])
    cue, strikes, switches, spin = AnkleCue(SWING_AXIS), 0, [], 0.0
    for time_s, (_, *sample) in zip(*board_samples(walk.recording, None), strict=True):
        spin += 0.25 * (cue.motor - spin)  # It takes about 0.1 s to start and to stop.
        shake = spin * np.sin(2 * np.pi * buzz_hz * time_s) * np.repeat([200, 500], 3)  # 20 deg/s and 0.5 g
        strikes += bool(cue.update(10, np.rint(sample + shake).astype(int).tolist()) & HEEL_STRIKE)
        if cue.motor != len(switches) % 2:
            switches.append(time_s)
    assert strikes == len(walk.events.times("HS", "left"))
    assert cued(switches[: len(switches) // 2 * 2], true_stances(walk), 0.15).mean() >= 0.9


def test_standing_and_swaying_stay_quiet():
    time_s = np.arange(6000) / 100
    sway_dps = 12 + 15 * np.sin(2 * np.pi * 0.4 * time_s) + np.random.default_rng(0).normal(0, 2, len(time_s))
    played = replay(on_y(sway_dps), SWING_AXIS)
    assert not played.motor and not len(played.events)


@pytest.mark.parametrize("turns_per_minute", [40, 60, 90])
def test_pedalling_is_recognised_by_its_second_stroke_and_walking_resumes(turns_per_minute):
    time_s = np.arange(3000) / 100
    pedalling_dps = 2 * turns_per_minute * np.sin(2 * np.pi * turns_per_minute / 60 * time_s) * (abs(time_s - 15) > 3)
    walk = ankle.simulate(20)
    motor = replay(on_y(np.append(pedalling_dps, -walk.recording.channels["gyro_y_dps"])), SWING_AXIS).motor
    assert sum(on_s < 30 for on_s, _ in motor) <= 1
    assert cued(motor, true_stances(walk)[2:] + 30).all()


def test_nothing_depends_on_later_samples():
    whole = ankle.generate(20)
    start = replace(whole, time_s=whole.time_s[:1000], channels={k: v[:1000] for k, v in whole.channels.items()})
    early = replay(start).motor[:-1]
    assert len(early) > 3 and replay(whole).motor[: len(early)] == early


readings = st.integers(-23_000, 23_000)
held_samples = st.tuples(st.integers(0, 400), st.lists(readings, min_size=6, max_size=6), st.integers(1, 120))


@given(st.lists(held_samples, max_size=25), st.sampled_from([None, (0, 1, 0)]))
def test_no_input_keeps_the_motor_on_past_three_seconds(segments, axis):
    a_step = [(10, [0, 2000, 0, 0, 0, 0], 40), (10, [0, -600, 0, 0, 0, 0], 20)]
    cue, on_ms, ever_on = AnkleCue(axis), 0, False
    for dt_ms, sample, count in [*a_step, *segments, *a_step, (50, [0, -600, 0, 0, 0, 0], 100)]:
        for _ in range(count):
            on_ms = on_ms + min(dt_ms, 250) if cue.motor else 0
            assert on_ms <= 3000
            cue.update(dt_ms, sample)
            ever_on |= cue.motor
    assert not cue.motor and (ever_on or axis is None)


def test_a_real_stroke_walk_is_cued(recordings):
    path = recordings / "ankle" / "stroke" / "pp05_regL.csv"
    labels = np.genfromtxt(path.with_suffix(".events.csv"), delimiter=",", names=True, dtype=None, encoding="utf-8")
    stance = (labels["event"][:-1] == "HS") & (labels["event"][1:] == "TO")
    stances = np.column_stack([labels["time_s"][:-1], labels["time_s"][1:]])[stance]
    assert cued(replay(read(path)).motor, stances[5:], 0.15).mean() > 0.96


def test_real_cycling_is_hardly_cued(recordings):
    ride = read(recordings / "ankle" / "hugadb" / "P01_cycle01R.csv")
    assert len(replay(ride, SWING_AXIS).motor) / (ride.duration_s / 60) < 4
