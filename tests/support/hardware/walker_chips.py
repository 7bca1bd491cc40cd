"""Pin- and register-level models of the walker's converters and magnetometer, and a board wired to them."""

import struct

from firmware.drivers.any_imu import AnyImu
from firmware.unflashed.virtual import VirtualBoard
from tests.support.hardware.chips import Bus, Chip


class Hx711Bank:
    """HX711s, each converting on its own oscillator, also in the middle of a read, which spoils that read.

    `clock` reaches all but those in `own_clocks`. A pulse takes `pulse_ms`. `interrupt_us` strikes after every clock
    edge that does not mask interrupts: the bank also stands in for the `machine` module's two interrupt calls.
    """

    def __init__(self, count, rate_hz=80, pulse_ms=0.0, own_clocks=()):
        self.inputs = [0] * count
        self.unplugged = set()
        self.interrupt_us = 0
        self.stall_at_pulse = None
        self.power_downs = self.spoilt_reads = 0
        self.pulses_per_reading = set()
        shared = [chip for chip in range(count) if chip not in own_clocks]
        self.clock = lambda level: self._set_clock(level, shared)
        self.own_clocks = {chip: lambda level, chip=chip: self._set_clock(level, [chip]) for chip in own_clocks}
        self.data = tuple(lambda chip=chip: self._level(chip) for chip in range(count))
        self._pulse_ms = pulse_ms
        self._periods_ms = [1000 / rate_hz * error for error in (1, 0.985, 1.017, 0.996)[:count]]
        self._due_ms = list(self._periods_ms)
        self._words = [None] * count
        self._pulses = [0] * count
        self._masked = False

    def disable_irq(self):
        before, self._masked = self._masked, True
        return before

    def enable_irq(self, state):
        self._masked = state

    def advance(self, ms):
        for chip, value in enumerate(self.inputs):
            self._due_ms[chip] -= ms
            if self._due_ms[chip] <= 0:
                self._due_ms[chip] %= self._periods_ms[chip]
                if self._pulses[chip] and self._words[chip] is not None:
                    self.pulses_per_reading.add(self._pulses[chip])
                    self.spoilt_reads += self._pulses[chip] < 25
                self._words[chip] = max(-(1 << 23), min(round(value), (1 << 23) - 1)) & 0xFFFFFF
                self._pulses[chip] = 0

    def _set_clock(self, level, chips):
        if not level:
            return
        if self._pulse_ms:
            self.advance(self._pulse_ms)
        for chip in chips:
            self._pulses[chip] += 1
        if self._pulses[chips[0]] == self.stall_at_pulse or (not self._masked and self.interrupt_us > 60):
            self.stall_at_pulse = None
            self.power_downs += 1
            for chip in chips:
                self._words[chip], self._due_ms[chip] = None, 4 * self._periods_ms[chip]

    def _level(self, chip):
        word, pulses = self._words[chip], self._pulses[chip]
        if chip in self.unplugged or word is None or pulses > 24:
            return 1
        return word >> (24 - pulses) & 1 if pulses else 0


class Lis3mdlChip(Chip):
    """`motion(index)` gives the field in microtesla."""

    AT_POWER_ON = {0x0F: 0x3D, 0x20: 0x10, 0x22: 0x03}  # noqa: RUF012

    def rate_hz(self):
        return 0 if self.registers[0x22] & 3 else 0.625 * 2 ** (self.registers[0x20] >> 2 & 7)

    def convert(self, field_ut):
        per_gauss = (6842, 3421, 2281, 1711)[self.registers[0x21] >> 5 & 3]
        self.registers[0x28:0x2E] = struct.pack("<hhh", *(round(value / 100 * per_gauss) for value in field_ut))
        self.registers[0x27] = 0x0F

    def write(self, register, value):
        self.registers[register & 0x7F] = value

    def read(self, register):
        if register & 0x7F == 0x2D:
            self.registers[0x27] = 0
        return self.registers[register & 0x7F]

    def after(self, register):
        return register + 1 if register & 0x80 else register


class WiredWalker(VirtualBoard):
    """Reads its sensors through the real drivers. `ecg_mv` is None where no front end is wired."""

    def __init__(self, stream, cells, *chips, ecg_mv=0.0):
        super().__init__(stream, first_tick=(1 << 30) - 4000)
        self.cells, self.chips, self.ecg_mv = cells, chips, ecg_mv

    def advance(self, ms):
        self.sleep_ms(ms)
        for part in (self.cells, *self.chips):
            part.advance(ms)

    def open_sensor(self, instrument):
        return instrument.open_sensor(self)

    def pin(self, role, output):
        if role == "cells_clock":
            return self.cells.clock
        chip = int(role[3]) - 1
        if output and chip not in self.cells.own_clocks:
            raise OSError("not wired")
        return self.cells.own_clocks[chip] if output else self.cells.data[chip]

    def i2c(self):
        return Bus(*self.chips)

    def imu(self):
        return AnyImu(self.i2c())

    def analog(self, role):
        if self.ecg_mv is None:
            raise OSError("not wired")
        return self

    def read_u16(self):
        return max(0, min(round(32768 + self.ecg_mv / 3.3 * 65536), 65535)) & 0xFFF0
