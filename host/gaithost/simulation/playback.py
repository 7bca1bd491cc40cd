"""Turns a recording into what a simulated board's sensor reads."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO

import numpy as np

from firmware.controller import instrument_class
from firmware.unflashed.virtual import Playback, VirtualBoard
from gaitcore.log import MISSING
from gaitcore.ticks import ticks_add, ticks_diff
from gaithost.arrays import Column
from gaithost.errors import InputError
from gaithost.instruments import instrument_named
from gaithost.recording import Recording

_FASTEST_HZ = 250
_LONGEST_S = 5 * 86_400  # Intervals have to stay within half the ticks' period.
Wearer = Callable[[float, int, "array[int]"], None]
"""Is given the time and what the motor does, and may change the reading."""


@dataclass(frozen=True, eq=False)
class Readings:
    time_ms: Column
    values: Column

    @property
    def period_ms(self) -> int:
        """The length of one round when it is played again and again."""
        return int(self.time_ms[-1] + max(1, np.median(np.diff(self.time_ms))))

    def encoded(self, typecode: str, width: int) -> bytes:
        """The records of `firmware.unflashed.virtual.Playback`, for a `reading` array of that type and length."""
        records = np.zeros(len(self.time_ms), [("interval_ms", "=i4"), ("reading", f"={typecode}", (width,))])
        records["interval_ms"] = np.diff(self.time_ms, prepend=0)
        records["reading"][:, : self.values.shape[1]] = self.values
        return records.tobytes()


def readings_of(recording: Recording) -> Readings:
    """Rows with no value at all become a silent sensor."""
    kept = np.zeros(len(recording.time_s), bool)
    for values in recording.channels.values():
        kept |= np.isfinite(values)
    time_ms = np.round(recording.time_s * 1000).astype(np.int64)
    slot_ms = 1000 // _FASTEST_HZ if (recording.rate_hz or 0) > _FASTEST_HZ + 1 else 1
    kept &= np.diff(time_ms // slot_ms, prepend=-1) > 0
    if kept.sum() < 2:
        raise InputError("There are no raw samples to play: choose a recording that has them, not a step log.")
    if recording.time_s[-1] > _LONGEST_S:
        raise InputError("A simulated board plays five days at most: choose a shorter recording.")
    simulation = instrument_named(recording.instrument).module("simulation")
    return Readings(time_ms[kept], getattr(simulation, "sensor_readings", _channel_counts)(recording)[kept])


def _channel_counts(recording: Recording) -> Column:
    channels = instrument_class(recording.instrument).CHANNELS
    counts = np.full((len(recording.time_s), len(channels)), MISSING, np.int16)
    for index, (name, per_unit) in enumerate(channels):
        if recording.has(name):
            scaled = np.round(recording.channels[name] * per_unit).clip(-32767, 32767)
            counts[:, index] = np.nan_to_num(scaled, nan=MISSING)
    return counts


class Player(Playback):
    """Plays once, or round and round from any point."""

    def __init__(self, board: VirtualBoard, readings: Readings, wearer: Wearer | None = None) -> None:
        self._wearer, self._origin_tick = wearer, 0
        self._virtual_board = board
        self._readings = readings
        self._period_ms = readings.period_ms
        self._record_bytes = 0
        self._repeating = False
        super().__init__(board, BytesIO())

    def load(self, typecode: str, width: int) -> None:
        records = self._readings.encoded(typecode, width)
        self._record_bytes = len(records) // len(self._readings.time_ms)
        self.stream = BytesIO(records)

    def play_from(self, position_ms: int, repeating: bool) -> None:
        time_ms = self._readings.time_ms
        self._origin_tick = ticks_add(self._virtual_board.now, -position_ms)
        position_ms %= self._period_ms
        row = int(np.searchsorted(time_ms, position_ms))
        if row == len(time_ms):
            row, position_ms = 0, position_ms - self._period_ms
        self._repeating, self.resting = repeating, False
        self._go_to(row, ticks_add(self._virtual_board.now, int(time_ms[row]) - position_ms))

    def read(self, values: "array[int]") -> int:
        tick = super().read(values)
        if self._wearer and tick >= 0:
            self._wearer(ticks_diff(tick, self._origin_tick) / 1000, self._virtual_board.motor_pct, values)
        return tick

    def ended(self) -> None:
        if self._repeating:
            time_ms = self._readings.time_ms
            self._go_to(0, ticks_add(self.due, self._period_ms - int(time_ms[-1] - time_ms[0])))
        else:
            super().ended()

    def _go_to(self, row: int, tick: int) -> None:
        self.stream.seek(row * self._record_bytes + 4)
        self.due = tick
