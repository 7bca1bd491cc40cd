"""Register-level models of the two IMUs, from their register maps. They also run in MicroPython.

`motion(index)` gives a sample's true (gx, gy, gz) in deg/s and (ax, ay, az) in g. `advance(ms)` lets time pass.
"""

import struct


def _counts(values, per_unit):
    return [max(-32768, min(32767, round(value * per_unit))) for value in values]


class Chip:
    def __init__(self, motion, address):
        self.motion = motion
        self.address = address
        self.answers = True
        self.samples_made = 0
        self.power_on()

    def power_on(self):
        self.registers = bytearray(128)
        self.fifo = []
        self._due = 0.0
        for register, value in self.AT_POWER_ON.items():
            self.registers[register] = value

    def advance(self, ms):
        self._due += self.rate_hz() * ms / 1000
        while self._due >= 1:
            self._due -= 1
            self.convert(self.motion(self.samples_made))
            self.samples_made += 1


class Lsm6dsox(Chip):
    AT_POWER_ON = {0x0F: 0x6C, 0x12: 0x04}  # noqa: RUF012
    DEPTH_WORDS = 512

    def __init__(self, motion, address=0x6A, trim=0, gyro_first=True):
        self.trim = trim
        self.gyro_first = gyro_first
        self._slot = 0
        super().__init__(motion, address)

    def power_on(self):
        super().power_on()
        self.registers[0x63] = self.trim & 0xFF
        self._overran = False
        self._word = bytes(7)

    def rate_hz(self):
        code = self.registers[0x11] >> 4
        return 6667 * (1 + 0.0015 * self.trim) / 2 ** (10 - code) if code else 0

    def convert(self, sample):
        registers = self.registers
        mdps = 4.375 if registers[0x11] & 2 else (8.75, 17.5, 35, 70)[registers[0x11] >> 2 & 3]
        mg = (0.061, 0.488, 0.122, 0.244)[registers[0x10] >> 2 & 3]
        newest = _counts(sample[:3], 1000 / mdps) + _counts(sample[3:], 1000 / mg)
        registers[0x22:0x2E] = struct.pack("<hhhhhh", *newest)
        if registers[0x0A] & 7 != 6:
            return
        words = []
        if registers[0x09] >> 4 == registers[0x11] >> 4:
            words.append((1, newest[:3]))
        if registers[0x09] & 15 == registers[0x10] >> 4 == registers[0x11] >> 4:
            words.append((2, newest[3:]))
        self._slot = (self._slot + 1) & 3
        for tag, counts in words if self.gyro_first else reversed(words):
            head = tag << 3 | self._slot << 1
            self.fifo.append(struct.pack("<Bhhh", head | bin(head).count("1") & 1, *counts))
            if len(self.fifo) > self.DEPTH_WORDS:
                self.fifo.pop(0)
                self._overran = True

    def write(self, register, value):
        if register == 0x12 and value & 1:
            self.power_on()
        elif register not in (0x0F, 0x63):
            self.registers[register] = value
        if register == 0x0A and value & 7 == 0:
            self.fifo.clear()

    def read(self, register):
        if register == 0x3A:
            return len(self.fifo) & 0xFF
        if register == 0x3B:
            latched, self._overran = self._overran, False
            return len(self.fifo) >> 8 | latched << 3 | (latched and len(self.fifo) == self.DEPTH_WORDS) << 6
        if register == 0x78:
            self._word = self.fifo.pop(0) if self.fifo else bytes(7)
        return self._word[register - 0x78] if 0x78 <= register <= 0x7E else self.registers[register]

    def after(self, register):
        if register == 0x7E:
            return 0x78
        return register + 1 if self.registers[0x12] & 4 else register


class Mpu6050(Chip):
    AT_POWER_ON = {0x75: 0x68, 0x6B: 0x40}  # noqa: RUF012
    DEPTH_BYTES = 1024

    def __init__(self, motion, address=0x68, clock_error=0.0):
        self.clock_error = clock_error
        super().__init__(motion, address)

    def rate_hz(self):
        if self.registers[0x6B] & 0x40:
            return 0
        base_hz = 8000 if self.registers[0x1A] & 7 in (0, 7) else 1000
        return base_hz * (1 + self.clock_error) / (1 + self.registers[0x19])

    def convert(self, sample):
        registers = self.registers
        gyro = _counts(sample[:3], (131, 65.5, 32.8, 16.4)[registers[0x1B] >> 3 & 3])
        acc = _counts(sample[3:], 16384 >> (registers[0x1C] >> 3 & 3))
        registers[0x3B:0x49] = struct.pack(">hhhhhhh", *(acc + [0] + gyro))  # noqa: RUF005
        if not registers[0x6A] & 0x40:
            return
        # In the order of the data registers: accelerometer, temperature, gyro.
        for bit, counts in ((3, acc), (7, [0]), (6, gyro[:1]), (5, gyro[1:2]), (4, gyro[2:])):
            if registers[0x23] >> bit & 1:
                self.fifo.extend(struct.pack(">" + "h" * len(counts), *counts))
        if len(self.fifo) > self.DEPTH_BYTES:
            del self.fifo[: len(self.fifo) - self.DEPTH_BYTES]
            registers[0x3A] |= registers[0x38] & 0x10

    def write(self, register, value):
        if register == 0x6B and value & 0x80:
            self.power_on()
        elif register == 0x6A:
            if value & 4 and not value & 0x40:  # The FIFO is reset only while it is off.
                self.fifo.clear()
            self.registers[register] = value & ~4
        elif register != 0x75:
            self.registers[register] = value

    def read(self, register):
        if register == 0x3A:
            status, self.registers[0x3A] = self.registers[0x3A], 0
            return status
        if register in (0x72, 0x73):
            return struct.pack(">H", len(self.fifo))[register - 0x72]
        if register == 0x74:
            return self.fifo.pop(0) if self.fifo else 0
        return self.registers[register]

    def after(self, register):
        return register if register == 0x74 else register + 1


class Mpu6886(Mpu6050):
    """Its FIFO takes whole sensors, and the temperature with either."""

    AT_POWER_ON = {0x75: 0x19, 0x6B: 0x41, 0x1A: 0x80}  # noqa: RUF012

    def convert(self, sample):
        enabled, self.registers[0x23] = self.registers[0x23], 0
        assert not enabled & ~0x18, "reserved bits"
        self.registers[0x23] = (0xF0 if enabled & 0x10 else 0) | (0x88 if enabled & 0x08 else 0)
        super().convert(sample)
        self.registers[0x23] = enabled


class Bus:
    """The part of `machine.I2C` that reaches registers."""

    def __init__(self, *chips):
        self.chips = chips

    def _chip(self, address):
        for chip in self.chips:
            if chip.address == address and chip.answers:
                return chip
        raise OSError(19)

    def readfrom_mem_into(self, address, register, buffer):
        chip = self._chip(address)
        for index in range(len(buffer)):
            buffer[index] = chip.read(register)
            register = chip.after(register)

    def writeto_mem(self, address, register, data):
        chip = self._chip(address)
        for value in data:
            chip.write(register, value)
            register = chip.after(register)
