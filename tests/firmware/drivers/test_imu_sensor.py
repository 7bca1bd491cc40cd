from types import SimpleNamespace

import numpy as np
import pytest

from firmware.drivers.imu_sensor import ImuSensor
from firmware.interfaces import Imu


class Chip(Imu):
    period_us = 9615

    def __init__(self, taken_ms):
        self.taken_ms, self.next, self.now = taken_ms, 0, 0

    def read(self, values, recount):
        waiting = int(np.searchsorted(self.taken_ms, self.now, side="right")) - self.next
        self.next += waiting > 0
        return waiting - 1


def stamps_of(taken_ms):
    """Read every few ms, with a flash write's stall each second."""
    chip, random, stamps = Chip(taken_ms), np.random.default_rng(0), []
    sensor = ImuSensor(SimpleNamespace(imu=lambda: chip, ticks_ms=lambda: chip.now))
    while len(stamps) < len(taken_ms):
        chip.now += 150 if chip.now % 1000 > 995 else int(random.integers(1, 4))
        while (tick := sensor.read(None)) >= 0:
            stamps.append(tick)
    return np.array(stamps)


@pytest.mark.parametrize("pace", [0.97, 1.0, 1.03])
def test_stamps_are_even_and_follow_the_board_when_the_chip_runs_fast_or_slow(pace):
    taken_ms = np.arange(3000) * 9.615 * pace
    stamps = stamps_of(taken_ms)
    assert np.abs(stamps - taken_ms).max() < 10
    assert set(np.diff(stamps)) <= {8, 9, 10, 11}


def test_lost_samples_leave_a_jump():
    taken_ms = np.delete(np.arange(300) * 9.615, slice(130, 170))
    assert np.abs(stamps_of(taken_ms) - taken_ms).max() < 10
