"""Arduino Nano ESP32. The names printed on the board are not the GPIO numbers."""

from firmware.boards.wiring import Wiring

WIRING = Wiring(
    "nano-esp32",
    pins={
        "motor": 5,  # D2
        "battery": 1,  # A0
        "scl": 12,  # A5
        "sda": 11,  # A4
        "left_hip": 2,  # A1
        "right_hip": 4,  # A3
        "harness_clock": 6,  # D3
        "harness_data": 7,  # D4
        "ecg": 2,  # A1
        "cells_clock": 6,  # D3
        "leg1_data": 7,  # D4
        "leg2_data": 8,  # D5
        "leg3_data": 9,  # D6
        "leg4_data": 10,  # D7
        "usb": 17,  # D8
    },
    digital=tuple(range(1, 15)) + (17, 18, 21, 38, 47, 48),
    analog=tuple(range(1, 11)),
    fat=True,
)
