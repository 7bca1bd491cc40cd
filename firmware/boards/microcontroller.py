"""A real board, built from its wiring. A part that is missing is reported; it never stops the board from answering."""

import binascii
import gc
import os
import sys
import time

import machine

from firmware.boards.radio import Radio, system_free_bytes
from firmware.boards.sleep import Sleep
from firmware.boards.watchdog import Watchdog
from firmware.drivers import motor
from firmware.drivers.battery import Battery
from firmware.interfaces import Board
from firmware.protocol.serial import SerialLink
from firmware.storage import Storage
from firmware.storage.pairing import Pairing
from firmware.storage.state import State
from gaitcore import const
from gaitcore.ticks import TICKS_MAX

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.boards.wiring import Wiring
    from firmware.interfaces import ClockChip, Gauge, Imu, Link, Sensor, SensorOwner

_I2C_HZ = const(400_000)
_CLOCK_ADDRESSES = (0x51, 0x68)  # The clock chip's driver is loaded only if one of these answers.
_ID_BYTES = const(6)


class Microcontroller(Board):
    def __init__(self, wiring: "Wiring", instrument: str, pins: "dict[str, int | None]", storage: Storage) -> None:
        """`pins` moves roles from the wiring's pins; None leaves a role unconnected."""
        self.name = wiring.name
        self._instrument = instrument
        self._pins: dict[str, int | None] = dict(wiring.pins)
        self._pins.update(pins)
        self._bus: machine.I2C | None = None
        self._watchdog: Watchdog | None = None
        self._warnings: list[str] = []
        self._motor = self._open_motor()
        self._battery = self._open_battery()
        if time.ticks_add(0, -1) == TICKS_MAX:  # type: ignore[type-var]
            self.ticks_ms = time.ticks_ms  # type: ignore[method-assign, assignment]
        self._moved = pins
        self._button, self._usb = self._open_input("button", "PULL_UP"), self._open_input("usb", "PULL_DOWN")
        self._sleep = sleep = Sleep()
        self.woke_from_deep_sleep = sleep.woke_from_deep_sleep
        self.wait, self.sleep_deeply = sleep.wait, sleep.deeply  # type: ignore[method-assign]
        self.slow_down, self.keep, self.kept = sleep.slow_down, sleep.keep, sleep.kept  # type: ignore[method-assign]
        self.storage = storage
        self.pairing = Pairing(storage)
        self._id = self._find_id()
        self._radio = Radio(storage)
        if not self.woke_from_deep_sleep:
            self._radio.reserve_memory()

    def unique_id(self) -> str:
        return self._id

    def boot_id(self) -> str:
        return binascii.hexlify(os.urandom(4)).decode()

    def ticks_ms(self) -> int:
        ticks: Any = time.ticks_ms()
        return int(ticks & TICKS_MAX)  # MicroPython on a PC counts further than on a board.

    def sleep_ms(self, ms: int) -> None:
        time.sleep_ms(ms)

    def set_motor(self, level_pct: int) -> None:
        if self._motor is not None:
            self._motor.set_level(level_pct)

    def battery_pct(self) -> "int | None":
        return None if self._battery is None else self._battery.percent()

    def has_usb_power(self) -> bool:
        return bool(self._usb and self._usb()) or self._sleep.hears_usb_host()

    def button_is_pressed(self) -> bool:
        return self._button is not None and not self._button()

    def clock_chip(self) -> "ClockChip | None":
        try:
            if self._is_free("scl") and self._is_free("sda") and any(map(self._answers, _CLOCK_ADDRESSES)):
                from firmware.drivers import clock_chip

                return clock_chip.ClockChip(self.i2c())
        except OSError:
            pass
        return None

    def open_links(self, gauge: "Gauge") -> "list[Link]":
        serial = SerialLink()
        radio = self._radio.open_link(self, gauge, self._instrument)
        return [serial, radio] if radio else [serial]

    def give_up_radio(self) -> None:
        gc.collect()
        self._radio.blame()

    def about(self) -> "dict[str, Any]":
        gc.collect()
        version = sys.version.split("; ")[-1]
        return {"interpreter": version, "free_heap_bytes": gc.mem_free(), "system_free_bytes": system_free_bytes()}

    def warnings(self) -> "list[str]":
        return self._warnings + ([self._radio.problem] if self._radio.problem else [])

    def start_watchdog(self) -> None:
        if hasattr(machine, "WDT"):
            self._watchdog = Watchdog()

    def feed_watchdog(self) -> None:
        if self._watchdog is not None:
            self._watchdog.feed()

    def release_watchdog(self) -> None:
        if self._watchdog is not None:
            self._watchdog.release()

    def reset(self) -> None:
        getattr(machine, "reset", machine.soft_reset)()

    def collect_garbage(self) -> None:
        gc.collect()

    def open_sensor(self, instrument: "SensorOwner") -> "Sensor":
        return instrument.open_sensor(self)

    def imu(self) -> "Imu":
        from firmware.drivers.any_imu import AnyImu

        return AnyImu(self.i2c())

    def analog(self, role: str) -> "Any":
        adc = self._hardware("ADC", self._gpio(role))
        if hasattr(adc, "atten"):  # Without this an ESP32 reads only up to about 1 V.
            adc.atten(machine.ADC.ATTN_11DB)
        return adc

    def pin(self, role: str, output: bool) -> "Any":
        pin = self._gpio(role)
        if output:
            pin.init(pin.OUT, value=0)
        else:
            pin.init(pin.IN, pin.PULL_UP)
        return pin

    def i2c(self) -> "Any":
        if self._bus is None:
            self._bus = self._hardware("I2C", 0, scl=self._gpio("scl"), sda=self._gpio("sda"), freq=_I2C_HZ)
        return self._bus

    def _gpio(self, role: str) -> "Any":
        number = self._pins.get(role)
        if number is None:
            raise OSError("no pin is set for " + role)
        return self._hardware("Pin", number)

    def _hardware(self, kind: str, *arguments: "Any", **options: "Any") -> "Any":
        if not hasattr(machine, kind):
            raise OSError("this MicroPython has no machine." + kind)
        try:
            return getattr(machine, kind)(*arguments, **options)
        except ValueError as error:
            raise OSError(kind + " cannot use that pin: " + str(error))

    def _open_motor(self) -> "motor.Motor | None":
        try:
            return motor.Motor(self._hardware("PWM", self.pin("motor", True), freq=motor.FREQUENCY_HZ, duty_u16=0))
        except OSError as error:
            if self._pins["motor"] is not None:
                self._warnings.append("The motor cannot be driven (%s). Flash with --pin motor=GPIO." % error)
            return None

    def _answers(self, address: int) -> bool:
        try:
            self.i2c().readfrom_mem_into(address, 0, bytearray(1))
        except OSError:
            return False
        return True

    def _is_free(self, role: str) -> bool:
        """False if another role was moved onto the pin of an optional one."""
        number = self._pins.get(role)
        return not any(other != role and pin == number for other, pin in self._moved.items())

    def _open_input(self, role: str, pull: str) -> "Any":
        try:
            pin = self._gpio(role) if self._is_free(role) else None
            if pin:
                pin.init(pin.IN, getattr(pin, pull))
        except (OSError, ValueError):
            return None
        return pin

    def _open_battery(self) -> "Battery | None":
        try:
            return Battery(self.analog("battery"))
        except OSError:
            return None

    def _find_id(self) -> str:
        if hasattr(machine, "unique_id"):
            return binascii.hexlify(machine.unique_id()).decode()
        identity = State(self.storage, "identity")
        if "id" not in identity.values:
            identity.values["id"] = binascii.hexlify(os.urandom(_ID_BYTES)).decode()
            identity.save()
        return str(identity.values["id"])
