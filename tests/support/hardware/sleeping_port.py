"""MicroPython's ports as far as time and sleep go, from their source. Time moves only when the firmware spends it."""

from collections import Counter
from types import SimpleNamespace

from tests.support.hardware.fake_machine import make_machine

_TICKS = 1 << 30
_ESP32_TICK_MS = 10
_WAKING_MS = 1.0
_PWRON, _HARD, _WDT, _DEEPSLEEP = 1, 2, 3, 4


class Restart(BaseException):
    """The processor starts afresh, and no `finally` of the firmware's counts."""


class Radio:
    def __init__(self):
        self.is_on = self.is_advertising = self._has_services = False

    def active(self, on=None):
        if on is not None:
            self.is_on, self.is_advertising, self._has_services = on, False, False
        return self.is_on

    def gatts_register_services(self, services):
        assert self.is_on
        self._has_services = True
        return tuple(tuple(range(len(characteristics))) for _, characteristics in services)

    def gap_advertise(self, *_, **__):
        assert self._has_services
        self.is_advertising = True

    def __getattr__(self, name):
        return lambda *_, **__: None


class Port:
    """`spent_ms` has the time in each state, as (state, MHz, radio on). `on_time(ms)` is told of all that passes."""

    def __init__(self, platform, chip_name, bus, on_time):
        self.platform, self.chip_name, self._bus, self._on_time = platform, chip_name, bus, on_time
        self.now_ms = 0.0
        self.sleep_drift = 0.0
        """By how much the clock gains while it runs on the sleep oscillator."""
        self.battery_mv = 4000
        self.levels = {}
        """What drives input pins from outside, by GPIO."""
        self.has_usb_host = False
        self.spent_ms = Counter()
        self.duty = self.motor_ms = 0
        self.motor_edges_ms = []
        self.power_on()

    def power_on(self):
        self._rtc_ms, self._rtc_memory = 0.0, b""
        self.restart(_PWRON)

    def restart(self, cause=_HARD):
        self._cause, self._ticks_ms, self._watchdog_ms, self._fed_ms = cause, 0.0, None, 0.0
        self.mhz = 240 if self.platform == "esp32" else 125
        self.radio = Radio()
        self._drive(0)

    def spend(self, state, ms):
        self.spent_ms[state, self.mhz, self.radio.is_on] += ms
        self.motor_ms += ms * self.duty / 65535
        self.now_ms += ms
        counted_ms = ms * (1 + self.sleep_drift) if state.endswith("sleep") else ms
        self._ticks_ms += counted_ms
        self._rtc_ms += counted_ms
        self._on_time(ms)

    def watchdog_is_content(self):
        return self._watchdog_ms is None or self.now_ms - self._fed_ms < self._watchdog_ms

    def modules(self):
        return {
            "machine": self._machine(),
            "time": SimpleNamespace(
                ticks_ms=lambda: int(self._ticks_ms) % _TICKS,
                ticks_add=lambda ticks, ms: (ticks + ms) % _TICKS,
                time_ns=lambda: int(self._rtc_ms * 1e6),
                sleep_ms=self._sleep_ms,
            ),
            "select": SimpleNamespace(poll=lambda: SimpleNamespace(ipoll=self._poll)),
            "sys": SimpleNamespace(
                platform=self.platform, version="", implementation=SimpleNamespace(_machine=self.chip_name)
            ),
            "gc": SimpleNamespace(collect=lambda: None, mem_free=lambda: 8 << 20),
            "bluetooth": SimpleNamespace(BLE=lambda: self.radio, UUID=lambda _: bytes(16)),
            "cryptolib": SimpleNamespace(),
        }

    def _machine(self):
        port, machine = self, make_machine(self._bus, report=self._note)

        class Pin(machine.Pin):
            PULL_DOWN = 4

            def __call__(self, level=None):
                return port.levels.get(self.number, self.value(level))

        class ADC(machine.ADC):
            def read_uv(self):
                return 500 * port.battery_mv

        class WDT:
            def __init__(self, timeout):
                port._watchdog_ms = timeout
                self.feed()

            def feed(self):
                port._fed_ms = port.now_ms

        class Registers(dict):
            def __missing__(self, address):
                assert address in ((0x50110048,) if port.platform == "rp2" else (0x60080808, 0x60038024))
                return int(port.now_ms) % 2048 if port.has_usb_host and address != 0x60038024 else 0

        machine.Pin, machine.ADC, machine.WDT, machine.mem32 = Pin, ADC, WDT, Registers(machine.mem32)
        machine.lightsleep, machine.deepsleep, machine.reset = self._lightsleep, self._deepsleep, self._reset
        machine.freq, machine.reset_cause = self._freq, lambda: self._cause
        machine.PWRON_RESET, machine.HARD_RESET, machine.WDT_RESET = _PWRON, _HARD, _WDT
        machine.DEEPSLEEP_RESET = _DEEPSLEEP
        machine.RTC = lambda: SimpleNamespace(memory=self._memory)
        return machine

    def _note(self, kind, *values):
        if kind == "pwm":
            self._drive(values[1])

    def _drive(self, duty):
        if bool(duty) != bool(self.duty):
            self.motor_edges_ms.append(self.now_ms)
        self.duty = duty

    def _freq(self, hz=None):
        self.mhz = hz // 1_000_000 if hz else self.mhz
        return self.mhz * 1_000_000

    def _memory(self, content=None):
        assert self.platform == "esp32"
        if content is not None:
            self._rtc_memory = content.encode() if isinstance(content, str) else bytes(content)
        return self._rtc_memory

    def _sleep_ms(self, ms):
        spun_ms = min(ms, _ESP32_TICK_MS) if self.platform == "esp32" else 0
        self.spend("idle", ms - spun_ms)
        self.spend("running", spun_ms)

    def _poll(self, timeout_ms):
        """An ESP32 looks at its time-out only at each tick of its scheduler."""
        end_ms = int(self._ticks_ms) + timeout_ms
        self.spend("idle", -(-end_ms // _ESP32_TICK_MS) * _ESP32_TICK_MS - self._ticks_ms + 0.01)

    def _lightsleep(self, ms):
        assert not (self.radio.is_on or self.duty), "sleep stops the radio and freezes the motor's pin"
        self.spend("light sleep", ms - _WAKING_MS)
        self.spend("running", _WAKING_MS)

    def _deepsleep(self, ms):
        assert self.platform == "esp32" and not self.duty
        self.radio, self._watchdog_ms = Radio(), None
        self.spend("deep sleep", ms)
        self.restart(_DEEPSLEEP)
        raise Restart

    def _reset(self):
        self.restart()
        raise Restart
