from dataclasses import replace

import numpy as np

from gaithost import Options, analyze
from gaithost.analysis.ankle.replay import replay
from gaithost.recording import BoardRecord
from gaithost.reports.charts.ankle import charts
from gaithost.simulation import ankle
from tests.support.recordings import changed

WALK = ankle.generate(30)


def motor_strips(recording, options=None):
    layers = charts(recording, analyze(recording, options))[0].panels[0].layers
    return {layer.label: layer.spans for layer in layers if layer.colour == "motor"}


def test_a_file_without_a_log_shows_the_pulses_of_a_replay():
    pulses = replay(WALK).motor
    assert len(pulses) > 20
    assert motor_strips(WALK) == {"Motor would run": pulses}
    assert len(motor_strips(changed(WALK, "gyro", np.radians))["Motor would run"]) == len(pulses)


def test_a_log_shows_only_its_own_pulses():
    assert motor_strips(replace(WALK, board=BoardRecord(30.0, motor=((5.0, 5.6),)))) == {"Motor on": ((5.0, 5.6),)}
    assert motor_strips(replace(WALK, board=BoardRecord(30.0))) == {}


def test_a_long_file_is_replayed_in_part_and_says_how_far(monkeypatch):
    monkeypatch.setattr("gaithost.reports.charts.ankle._MOST_REPLAYED_SAMPLES", 1000)
    pulses = motor_strips(WALK, Options(span=(10, 30)))["Motor would run (to 20 s)"]
    assert 10 < np.min(pulses) < np.max(pulses) <= 20.1
