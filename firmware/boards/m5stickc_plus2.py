"""M5StickC Plus2, with its own MPU-6886, clock chip, cell and case. It has pins for the ankle cue only."""

from firmware.boards.wiring import Wiring

WIRING = Wiring(
    "m5stickc-plus2",
    pins={
        "motor": 26,
        "battery": 38,
        "scl": 22,
        "sda": 21,
        "button": 37,  # A, the large one on the front
        "hold": 4,
    },
    # The header's 26, the Grove socket and the IMU's bus.
    digital=(21, 22, 26, 32, 33),
    analog=(32, 33, 38),
)
