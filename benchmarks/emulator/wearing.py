"""A walk as the emulated board's chips measure it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaithost.arrays import Floats, Ints
from gaithost.instruments import instrument_named
from gaithost.recording import Recording

START_MS = 4800
"""The walk begins once the board has started."""
PERIOD_MS = 2.4
IMU_EVERY = 4
DPS_PER_COUNT, G_PER_COUNT = 0.07, 0.000244
_ADC_COUNTS = 4096
_HALF_A_FULL_CELL = 2420
_ECG_SPAN_MV = 3.3
_CELL_PERIODS_MS = (12.5, 12.31, 12.72, 12.44)  # 80 a second, each by its own oscillator.


@dataclass(frozen=True, eq=False)
class Wearing:
    walk: Recording

    @property
    def instrument(self) -> str:
        return self.walk.instrument

    @property
    def time_ms(self) -> Floats:
        """Since power-on."""
        return np.arange(0, START_MS + 1000 * self.walk.duration_s, PERIOD_MS)

    def imu_counts(self) -> dict[str, Ints]:
        units = (("gyro", "dps", DPS_PER_COUNT), ("acc", "g", G_PER_COUNT))
        return {
            f"{sensor}_{axis}": self._counts(self.walk.channels[name] / per_count).clip(-32768, 32767)
            for sensor, unit, per_count in units
            for axis in "xyz"
            if self.walk.has(name := f"{sensor}_{axis}_{unit}")
        }

    def wired(self, pins: Mapping[str, int | None]) -> dict[str, Any]:
        """The signals and where they arrive, for machine/main.mjs."""
        analog, cells = self._analog_and_cell_counts()
        analog["battery"] = np.array([_HALF_A_FULL_CELL])
        clock_pin = pins["harness_clock" if self.instrument == "hips" else "cells_clock"]
        return {
            "motor_pin": pins["motor"],
            "signal_period_ms": PERIOD_MS,
            "signals": {name: counts.tolist() for name, counts in (self.imu_counts() | analog | cells).items()},
            "analog": {pins[role]: role for role in analog},
            "cells": [
                {"signal": role, "clock_pin": clock_pin, "data_pin": pins[role], "period_ms": period_ms}
                for role, period_ms in zip(cells, _CELL_PERIODS_MS, strict=False)
            ],
        }

    def _analog_and_cell_counts(self) -> tuple[dict[str, Ints], dict[str, Ints]]:
        """By the role of the pin. They are those of the simulated board, so that its calibration fits."""
        if self.instrument == "ankle":
            return {}, {}
        readings = instrument_named(self.instrument).module("simulation").sensor_readings(self.walk).T
        if self.instrument == "hips":
            left, _, right, _, harness, _ = readings
            hips = {"left_hip": self._counts(left / 16), "right_hip": self._counts(right / 16)}
            return hips, {"harness_data": self._counts(harness)}
        ecg = self._counts(_ADC_COUNTS * (0.5 + self.walk.channels["ecg_mv"] / _ECG_SPAN_MV)).clip(0, _ADC_COUNTS - 1)
        return {"ecg": ecg}, {f"leg{leg + 1}_data": self._counts(readings[leg]) for leg in range(4)}

    def _counts(self, values: Floats) -> Ints:
        walk_ms = START_MS + 1000 * self.walk.time_s
        return np.rint(np.interp(self.time_ms, walk_ms, np.nan_to_num(values))).astype(np.intp)
