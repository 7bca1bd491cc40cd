"""Generic ESP32-S3 module: the reference board."""

from firmware.boards.wiring import Wiring

WIRING = Wiring(
    "esp32-s3",
    pins={
        "motor": 21,
        "battery": 1,
        "scl": 9,
        "sda": 8,
        "left_hip": 4,
        "right_hip": 5,
        "harness_clock": 11,
        "harness_data": 12,
        "ecg": 6,
        "cells_clock": 11,
        "leg1_data": 12,
        "leg2_data": 13,
        "leg3_data": 14,
        "leg4_data": 15,
        "button": 0,  # BOOT
        "usb": 7,
    },
    # Not the flash and PSRAM, USB, the serial port, or 0, 45 and 46, which decide how the chip starts.
    digital=tuple(range(1, 19)) + (21, 38, 39, 40, 41, 42, 47, 48),
    # Converter 1 only: the radio can take converter 2.
    analog=tuple(range(1, 11)),
)
