import numpy as np
import pytest

from benchmarks.suites.walker import beat_scores
from gaitcore.heart import HeartMonitor


def ecg_uv(rate_bpm, duration_s=20, height_uv=800, seed=0):
    """At 100 Hz, with T waves, wander and noise."""
    time_s = np.arange(100 * duration_s) / 100
    since_s = time_s % (60 / rate_bpm) - 0.05
    beats = np.exp(-0.5 * (since_s / 0.012) ** 2) + 0.3 * np.exp(-0.5 * ((since_s - 0.22) / 0.04) ** 2)
    return height_uv * (beats + 0.3 * np.sin(time_s) + np.random.default_rng(seed).normal(0, 0.02, len(time_s)))


def rates_bpm(*parts_uv):
    heart, rates = HeartMonitor(), []
    for value in np.concatenate(parts_uv).astype(int).tolist():
        heart.update(10, value)
        rates.append(heart.rate_dbpm / 10)
    return np.array(rates)


@pytest.mark.parametrize("rate_bpm", [36, 60, 95, 170])
@pytest.mark.parametrize("height_uv", [100, -800, 20_000])
def test_the_rate_is_found_whatever_the_size_and_sign(rate_bpm, height_uv):
    assert rates_bpm(ecg_uv(rate_bpm, height_uv=height_uv))[1200:] == pytest.approx(rate_bpm, abs=1)


def test_thresholds_follow_a_loosened_grip():
    rates = rates_bpm(ecg_uv(60), ecg_uv(90, height_uv=120))
    assert rates[1900] == pytest.approx(60, abs=1)
    assert rates[3000:] == pytest.approx(90, abs=1)


@pytest.mark.parametrize(
    "off_uv",
    [
        np.zeros(6000),
        np.full(6000, 1650),
        np.random.default_rng(1).normal(0, 20, 6000),
        np.random.default_rng(2).normal(0, 900, 6000),
        900 * np.sin(2 * np.pi * 0.6 * np.arange(6000)),
    ],
    ids=["flat", "at the rail", "quiet", "loud", "hum"],
)
def test_there_is_no_value_with_the_hands_off(off_uv):
    rates = rates_bpm(ecg_uv(75), off_uv, ecg_uv(75))
    assert not rates[2400:8000].any()
    assert rates[-500:] == pytest.approx(75, abs=1)


def test_one_missed_beat_does_not_move_the_rate():
    signal_uv = ecg_uv(75)
    signal_uv[1195:1245] = np.linspace(signal_uv[1195], signal_uv[1245], 50)
    assert rates_bpm(signal_uv)[600:] == pytest.approx(75, abs=1)


@pytest.mark.parametrize("rate_hz", [360, 100, 51.2])
def test_real_ecg_through_the_front_end(recordings, rate_hz):
    scores = beat_scores(recordings, rate_hz)
    assert scores["beats found, %"] >= 99
    assert scores["false beats, %"] <= 1
    assert scores["rate error, greatest, bpm"] <= 2
