from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.hips.flexion import SIGNS
from gaithost.errors import UsageError
from gaithost.options import Options
from tests.support.hips import added, standing, walk, wave
from tests.support.recordings import with_channels


def turned(recording, sign):
    left, right = SIGNS[sign]
    hips = recording.channels
    return with_channels(
        recording, left_hip_deg=left * hips["left_hip_deg"], right_hip_deg=right * hips["right_hip_deg"]
    )


def even_swings(left_deg, right_deg):
    """As fast back as forward, which says nothing of the sign."""
    still = standing(noise_deg=0.1)
    swinging = added(still, wave(still.time_s, 0.5, left_deg), wave(still.time_s, 0.5, right_deg))
    return replace(swinging, settings={"flexion_sign": "unstated"})


@pytest.mark.parametrize("sign", SIGNS)
def test_the_sign_is_worked_out(sign):
    recording = walk(15, rate_hz=10, range_deg=(30, 20)).recording
    result, upright = analyze(turned(recording, sign)), analyze(recording)
    assert result.details["flexion"] == {"sign": sign, "sure": True, "given": False}
    assert result.metrics == upright.metrics
    assert any("sign was turned" in warning for warning in result.warnings) == (sign != "positive")


@pytest.mark.parametrize("sign", SIGNS)
def test_getting_up_from_a_chair_does_not_hide_the_sign(sign):
    recording = walk(10, stand_s=10).recording
    seated_deg = np.interp(recording.time_s, [2, 3.5, 25, 26.5], [80, 0, 0, 80])
    result = analyze(turned(added(recording, seated_deg, seated_deg), sign))
    assert (result.details["flexion"]["sign"], result.metrics["steps"].value) == (sign, 10)


def test_an_unsure_sign_is_said_unless_the_format_or_the_user_states_it():
    recording = even_swings(15, -15)
    result = analyze(recording)
    assert not result.details["flexion"]["sure"]
    assert result.metrics["cadence_spm"].value == pytest.approx(60, abs=0.5)
    assert any("unsure" in warning for warning in result.warnings)
    assert not analyze(replace(recording, settings={})).warnings
    assert not analyze(recording, Options(settings={"flexion": "negative"})).warnings


def test_hips_that_move_together_are_explained_and_can_be_overridden():
    recording = even_swings(15, 15)
    result = analyze(recording)
    assert result.metrics["steps"].value == 0
    assert any("mirrored" in warning for warning in result.warnings)
    assert analyze(recording, Options(settings={"flexion": "right-negative"})).metrics["steps"].value >= 39


def test_the_override_wins_over_the_signal():
    recording = walk().recording
    usual, forced = analyze(recording), analyze(recording, Options(settings={"flexion": "negative"}))
    assert forced.details["flexion"]["given"]
    assert forced.metrics["extension_deg"].value == pytest.approx(usual.metrics["flexion_deg"].value, abs=2)


def test_an_unknown_sign_is_refused():
    with pytest.raises(UsageError, match="left-negative"):
        analyze(walk().recording, Options(settings={"flexion": "up"}))
