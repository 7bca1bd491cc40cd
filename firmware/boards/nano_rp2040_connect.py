"""Arduino Nano RP2040 Connect, with its own LSM6DSOX. The names printed on the board are not the GPIO numbers."""

from firmware.boards.wiring import Wiring

WIRING = Wiring(
    "nano-rp2040-connect",
    pins={
        "motor": 25,  # D2
        "battery": 26,  # A0
        "scl": 13,  # A5
        "sda": 12,  # A4
        "left_hip": 27,  # A1
        "right_hip": 28,  # A2
        "harness_clock": 15,  # D3
        "harness_data": 16,  # D4
        "ecg": 27,  # A1
        "cells_clock": 15,  # D3
        "leg1_data": 16,  # D4
        "leg2_data": 17,  # D5
        "leg3_data": 18,  # D6
        "leg4_data": 19,  # D7
        "usb": 20,  # D8
    },
    digital=(0, 1, 4, 5, 6, 7, 12, 13, 15, 16, 17, 18, 19, 20, 21, 25, 26, 27, 28, 29),
    # A4 to A7 are read through the radio module, which Bluetooth occupies.
    analog=(26, 27, 28, 29),
    fat=True,
)
