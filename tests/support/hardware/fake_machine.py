"""MicroPython's `machine` module for a board with an IMU, a battery and a motor. Runs in MicroPython and CPython."""


def make_machine(bus, battery_mv=3950, report=lambda *event: None):
    class Pin:
        IN, OUT, PULL_UP, PULL_DOWN = 1, 3, 2, 1

        def __init__(self, number, mode=None, value=0, hold=False):
            self.number = number
            self.level = value
            if hold:
                report("hold", number, value)

        def init(self, mode, pull=None, value=None):
            self.level = int(pull == Pin.PULL_UP) if value is None else value

        def value(self, level=None):
            self.level = self.level if level is None else level
            return self.level

        __call__ = value

    class PWM:
        def __init__(self, pin, freq, duty_u16):
            self.pin = pin
            self.duty_u16(duty_u16)

        def duty_u16(self, duty):
            assert 0 <= duty <= 65535
            report("pwm", self.pin.number, duty)

    class ADC:
        ATTN_11DB = 3

        def __init__(self, pin):
            self.top_mv = 950

        def atten(self, attenuation):
            self.top_mv = 3100 if attenuation == ADC.ATTN_11DB else 950

        def read_uv(self):
            return 1000 * min(battery_mv // 2, self.top_mv)

        def read_u16(self):
            return self.read_uv() // 1000 * 65535 // self.top_mv

    class WDT:
        def __init__(self, timeout):
            report("watchdog", timeout)

        def feed(self):
            pass

    class Machine:
        pass

    def i2c(number, scl, sda, freq):
        report("i2c", scl.number, sda.number)
        return bus

    def reset():
        raise SystemExit

    machine = Machine()
    machine.Pin, machine.PWM, machine.ADC, machine.WDT, machine.I2C = Pin, PWM, ADC, WDT, i2c
    machine.reset = machine.soft_reset = reset
    machine.unique_id = lambda: b"\x34\x85\x18\x0a\x1b\x2c"
    machine.disable_irq = lambda: 0
    machine.enable_irq = lambda state: None
    machine.mem32 = {0x40058000: 1 << 30 | 7 << 24}
    return machine
