"""Generic ESP32 module."""

from firmware.boards.wiring import Wiring

WIRING = Wiring(
    "esp32",
    pins={
        "motor": 25,
        "battery": 35,
        "scl": 22,
        "sda": 21,
        "left_hip": 32,
        "right_hip": 33,
        "harness_clock": 27,
        "harness_data": 26,
        "ecg": 34,
        "cells_clock": 27,
        "leg1_data": 26,
        "leg2_data": 18,
        "leg3_data": 19,
        "leg4_data": 23,
        "button": 0,  # BOOT
        "usb": 4,
    },
    # Not the flash, the serial port, the input-only pins, or 0 and 12, which decide how the chip starts.
    digital=(2, 4, 5, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33),
    # Converter 1 only: the radio can take converter 2.
    analog=(32, 33, 34, 35, 36, 37, 38, 39),
)
