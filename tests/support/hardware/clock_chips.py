"""Register-level models of two clock chips, from their register maps. `advance(ms)` lets time pass."""

from datetime import datetime, timedelta


class _ClockChip:
    answers = True

    def __init__(self):
        self.lose_power()

    def lose_power(self):
        """With no cell of its own."""
        self.registers = bytearray(self.REGISTERS)
        self._show(datetime(2000, 1, 1))
        self.registers[self.STOPPED_AT] |= 0x80
        self._ms = 0

    def time(self):
        second, minute, hour, day, month, year = (int(f"{self.registers[at] & mask:x}") for at, mask in self.FIELDS)
        return datetime(2000 + year, month, day, hour, minute, second)

    def advance(self, ms):
        self._ms += ms

    def read(self, register):
        if self._ms >= 1000:
            seconds, self._ms = divmod(self._ms, 1000)
            self._show(self.time() + timedelta(seconds=seconds))
        return self.registers[register % self.REGISTERS]

    def write(self, register, value):
        self.registers[register], self._ms = value, 0

    def after(self, register):
        return (register + 1) % self.REGISTERS

    def _show(self, time):
        numbers = time.second, time.minute, time.hour, time.day, time.month, time.year - 2000
        for (at, mask), number in zip(self.FIELDS, numbers, strict=True):
            self.registers[at] = self.registers[at] & ~mask | int(str(number), 16)


class Ds3231(_ClockChip):
    address, REGISTERS, STOPPED_AT = 0x68, 19, 0x0F
    FIELDS = ((0, 0x7F), (1, 0x7F), (2, 0x3F), (4, 0x3F), (5, 0x1F), (6, 0xFF))


class Pcf8563(_ClockChip):
    address, REGISTERS, STOPPED_AT = 0x51, 16, 2
    FIELDS = ((2, 0x7F), (3, 0x7F), (4, 0x3F), (5, 0x3F), (7, 0x1F), (8, 0xFF))
