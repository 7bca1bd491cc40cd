"""Seeed Studio XIAO ESP32-S3, with its own charger. The names printed on the board are not the GPIO numbers."""

from firmware.boards.wiring import Wiring

WIRING = Wiring(
    "xiao-esp32-s3",
    pins={
        "motor": 2,  # D1
        "battery": 1,  # D0
        "scl": 6,  # D5
        "sda": 5,  # D4
        "left_hip": 3,  # D2
        "right_hip": 4,  # D3
        "harness_clock": 7,  # D8
        "harness_data": 8,  # D9
        "ecg": 3,  # D2
        "cells_clock": 43,  # D6, where the chip prints as it starts: a clock does not mind, a motor would.
        "leg1_data": 4,  # D3
        "leg2_data": 7,  # D8
        "leg3_data": 8,  # D9
        "leg4_data": 9,  # D10
        "button": 0,  # B
    },
    # Not 44, on which the generic image's REPL listens.
    digital=tuple(range(1, 10)) + (43,),
    analog=tuple(range(1, 10)),
)
