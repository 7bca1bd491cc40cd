"""A simulated walk of each instrument, ways to spoil it, and what must then hold."""

from functools import cache

import pytest

from gaithost.analysis import analyze
from gaithost.instruments import INSTRUMENTS

STRIDING = ("ankle", "hips", "legs", "plates")


@cache
def walk(instrument):
    return INSTRUMENTS[instrument].module("simulation").generate(duration_s=40.0, seed=3)


@cache
def clean(instrument):
    return analyze(walk(instrument))


def value(result, name):
    return result.metrics[name].value


def assert_unchanged(result, steps=0):
    expected = clean(result.instrument)
    assert value(result, "steps") == pytest.approx(value(expected, "steps"), abs=steps)
    assert value(result, "cadence_spm") == pytest.approx(value(expected, "cadence_spm"), rel=0.01)


def assert_warns(result, words):
    assert any(words in warning for warning in result.warnings), result.warnings


def assert_split(result, start_s, end_s):
    """The hole counts neither as walking nor as standing."""
    expected = clean(result.instrument)
    assert not any(start < end_s - 0.1 and end > start_s + 0.1 for start, end in result.bouts)
    assert value(result, "cadence_spm") == pytest.approx(value(expected, "cadence_spm"), rel=0.03)
    lost = value(expected, "cadence_spm") * (end_s - start_s) / 60
    assert value(result, "steps") == pytest.approx(value(expected, "steps") - lost, abs=5)
