"""Whole sessions: the speed changes, the patient stops, the machine waits. Each step is 0.5 m."""

import numpy as np
import pytest

from gaithost.recording import Recording
from tests.support.plates import FORCES, analysed, values
from tests.support.recordings import only, with_channels


def session(*parts):
    """Each part is a number of cycles and the seconds that they take. With none, all stand in double support."""
    cycles, ends_s = np.cumsum([(0, 0), *parts], axis=0).T
    time_s = np.arange(0, ends_s[-1], 0.02)
    phase = np.interp(time_s, ends_s, cycles) + 0.06
    noise_n = np.random.default_rng(0).normal(0, 1.5, (2, len(time_s)))
    own = np.array([phase, phase + 0.5]) % 1
    force_n = 700 * np.clip(np.minimum(own, 0.62 - own) / 0.12, 0, 1) + noise_n
    plate_mm = 250 * np.cos(2 * np.pi * phase)
    channels = {"left_plate_mm": plate_mm, "right_plate_mm": -plate_mm, "machine_cycle_pct": 100 * own[0]}
    return Recording("plates", time_s, channels | dict(zip(FORCES, force_n, strict=True)))


@pytest.mark.parametrize("machine", [True, False])
def test_a_much_slower_part_is_walking_too(machine):
    recording = session((0, 2), (40, 40), (10, 40), (0, 2))
    found = values(analysed(recording if machine else only(recording, *FORCES)))
    assert found["steps"] == 100
    assert found["distance_m"] == (pytest.approx(50, rel=0.02) if machine else None)


@pytest.mark.parametrize("machine", [True, False])
def test_standing_on_both_feet_is_no_walking_time(machine):
    recording = session((0, 2), (10, 12), (0, 60), (10, 12), (0, 2))
    result = analysed(recording if machine else only(recording, *FORCES))
    assert len(result.bouts) == 2
    assert values(result)["walking_time_s"] == pytest.approx(24, abs=0.5)


def test_a_machine_that_stands_makes_no_cycles():
    result = analysed(session((0, 60), (10, 30), (0, 60)))
    assert result.details["cycle_count"] == 9
    assert result.warnings == ()
    assert values(result)["left_swing_ratio_pct"] < 1


@pytest.mark.parametrize("reading", [np.nan, 0.0])
def test_steps_with_a_lost_plate_have_no_length(reading):
    recording = session((20, 60))
    lost = (recording.time_s > 20) & (recording.time_s < 40)
    result = analysed(
        with_channels(recording, left_plate_mm=np.where(lost, reading, recording.channels["left_plate_mm"]))
    )
    assert values(result)["stride_length_m"] == pytest.approx(1, rel=0.01)
    assert any("missing or stuck" in warning for warning in result.warnings)
