import numpy as np
import pytest

from gaithost.classifier import SUGGESTED_LABELS
from gaithost.errors import UsageError
from gaithost.simulation import ankle, legs

IDEAL = legs.Sensor(noise_dps=0, noise_g=0)


def test_the_gaits_are_the_suggested_labels():
    assert tuple(legs.GAITS) == SUGGESTED_LABELS


def test_a_seed_gives_the_same_walk_and_a_person_another():
    first, again, other = (legs.generate(10, 3, person=person).channels["left_gyro_y_dps"] for person in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other, atol=20)


def test_the_rate_has_its_minima_where_real_walks_do():
    walk = ankle.simulate(12, rate_hz=500, sensor=IDEAL)
    time_s, rate_dps = walk.recording.time_s, -walk.recording.channels["gyro_y_dps"]
    for kind, lag_s in (("TO", -0.048), ("HS", 0.006)):
        for event_s in walk.events.times(kind):
            near = abs(time_s - event_s) < 0.1
            assert time_s[near][rate_dps[near].argmin()] - event_s == pytest.approx(lag_s, abs=0.008)


def test_a_pause_is_standing_still_under_gravity_as_the_mounting_sees_it():
    sensor = legs.Sensor(mounting_deg=(90, 0, 0), noise_dps=0, noise_g=0, bias_dps=(1, 2, 3))
    walk = ankle.simulate(30, pauses=[(10, 20)], sensor=sensor)
    still = (walk.recording.time_s > 10.1) & (walk.recording.time_s < 19.9)
    assert np.allclose(np.array([v[still] for v in walk.recording.channels.values()]).T, [1, 2, 3, 0, 1, 0], atol=0.01)
    assert not np.any((walk.events.time_s > 10) & (walk.events.time_s < 20))
    assert walk.events.time_s[0] < 10 < 20 < walk.events.time_s[-1]


def test_a_turn_is_half_a_circle():
    straight, turning = (ankle.generate(20, turns_s=at_s, sensor=IDEAL).channels["gyro_z_dps"] for at_s in ([], [8]))
    assert (turning - straight).sum() / 100 == pytest.approx(180, abs=25)


def test_recovery_lengthens_the_strides():
    lengths_m = [np.median(legs.simulate(20, recovery=share).swings["left"].length_m) for share in (0, 0.5, 1)]
    assert lengths_m == pytest.approx([0.72, 1.02, 1.32], rel=0.05)


@pytest.mark.parametrize("options", [{"gait": "hopping"}, {"recovery": 2}, {"duration_s": 0}])
def test_wrong_options_are_refused(options):
    with pytest.raises(UsageError):
        legs.generate(**options)
