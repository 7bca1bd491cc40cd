"""Whole starts of the firmware on an ESP32 that is short of memory."""

import sys
from importlib import import_module
from io import BytesIO
from types import SimpleNamespace

import pytest

from firmware import main
from firmware.unflashed.memory_storage import MemoryStorage
from firmware.unflashed.virtual import VirtualBoard
from gaithost.devices.ble_link import AesCbc
from gaithost.simulation import ankle
from tests.support.boards import Bench

POWER_ON, CRASH = 1, 2
WALK = ankle.generate(10, rate_hz=50)


class Panic(BaseException):
    """The chip stops where it is, so nothing more reaches its flash."""


class Esp32:
    def __init__(self, monkeypatch, free_kb, radio_needs_kb):
        self.free_kb, self.radio_needs_kb = free_kb, radio_needs_kb
        self.storage, self.cause, self.is_on, self.starts = MemoryStorage(), POWER_ON, False, 0
        machine = SimpleNamespace(reset_cause=lambda: self.cause, PWRON_RESET=POWER_ON)
        bluetooth = SimpleNamespace(BLE=lambda: self, UUID=lambda _: bytes(16))
        fakes = {
            "machine": machine,
            "bluetooth": bluetooth,
            "cryptolib": SimpleNamespace(aes=lambda key, _, vector: AesCbc(key, vector)),
            "esp32": SimpleNamespace(idf_heap_info=lambda _: [(300 << 10, self.free_kb << 10, 0, 0)]),
        }
        for name, fake in fakes.items():
            monkeypatch.setitem(sys.modules, name, fake)
        self.module = import_module("firmware.boards.radio")
        monkeypatch.setattr(self.module, "machine", machine)
        monkeypatch.setattr(import_module("firmware.protocol.ble"), "bluetooth", bluetooth)

    def __getattr__(self, _):
        return lambda *_, **__: None

    def gatts_register_services(self, _):
        return (1, 2, 3), (4,)

    def active(self, on=None):
        if on and self.free_kb < self.radio_needs_kb:
            self.flash_at_panic = {name: bytearray(data) for name, data in self.storage.files.items()}
            raise Panic
        self.is_on = self.is_on if on is None else on
        return self.is_on

    def boot(self):
        """Starts as often as it takes, and lets the wearer walk. Gives the warning about the radio."""
        chip = self

        class Board(VirtualBoard):
            def open_links(self, gauge):
                chip.link = chip.radio.open_link(self, gauge, "ankle")
                return [chip.link] if chip.link else []

        while self.starts < 10:
            self.starts, self.is_on = self.starts + 1, False
            self.radio = self.module.Radio(self.storage)
            try:
                bench = Bench(WALK, self.storage, board_class=Board)
            except Panic:
                self.storage.files, self.cause = self.flash_at_panic, CRASH
                continue
            assert len(bench.run().recordings()[-1].board.motor) > 2
            return self.radio.problem
        raise AssertionError("It restarts for ever.")


@pytest.mark.parametrize("free_kb", [200, 80])
def test_a_radio_that_fits_starts_every_time(monkeypatch, free_kb):
    chip = Esp32(monkeypatch, free_kb, radio_needs_kb=60)
    assert chip.boot() == "" and chip.is_on
    chip.cause = CRASH
    assert chip.boot() == "" and chip.is_on and chip.starts == 2


def test_a_radio_that_plainly_does_not_fit_is_not_tried(monkeypatch):
    chip = Esp32(monkeypatch, 20, radio_needs_kb=60)
    assert "too little memory" in chip.boot() and chip.starts == 1 and not chip.is_on


def test_a_radio_that_crashes_the_chip_is_left_off_until_the_next_power_on(monkeypatch):
    chip = Esp32(monkeypatch, 50, radio_needs_kb=60)
    assert "cable only" in chip.boot() and chip.starts == 2 and not chip.is_on
    assert "cable only" in chip.boot() and chip.starts == 3
    chip.cause, chip.free_kb = POWER_ON, 70
    assert chip.boot() == "" and chip.is_on


def test_a_radio_that_is_woken_later_is_judged_again(monkeypatch):
    chip = Esp32(monkeypatch, 200, radio_needs_kb=60)
    chip.boot()
    chip.link.set_awake(False)
    chip.free_kb = 20
    chip.link.set_awake(True)
    assert "too little memory" in chip.radio.problem and not chip.is_on


def test_the_radio_takes_its_memory_before_the_heap_has_grown_into_it(monkeypatch):
    chip = Esp32(monkeypatch, 130, radio_needs_kb=60)
    radio = chip.module.Radio(chip.storage)
    monkeypatch.setattr(chip.module, "sys", SimpleNamespace(platform="esp32"))
    monkeypatch.setattr(chip.module, "gc", SimpleNamespace(mem_free=lambda: 160_000))
    radio.reserve_memory()
    chip.free_kb = 10
    assert radio.open_link(VirtualBoard(BytesIO()), SimpleNamespace(), "ankle")


def test_firmware_that_runs_out_of_memory_restarts_without_its_radio(monkeypatch):
    chip = Esp32(monkeypatch, 200, radio_needs_kb=60)
    board = VirtualBoard(BytesIO())
    board.give_up_radio = chip.module.Radio(chip.storage).blame

    def exhausted(*_):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(main.Firmware, "turn", exhausted)
        main.run(board, "ankle")
    chip.cause = CRASH
    assert board.resets == 1 and "ran out of memory" in chip.boot() and not chip.is_on
