"""What differs from board to board. Pins are GPIO numbers."""

COMMON_ROLES = ("motor", "battery")
INSTRUMENT_ROLES = {
    "ankle": ("scl", "sda"),
    "hips": ("left_hip", "right_hip", "harness_clock", "harness_data"),
    "walker": ("scl", "sda", "ecg", "cells_clock", "leg1_data", "leg2_data", "leg3_data", "leg4_data"),
}
# A wiring may lack these. `button` is low while pressed, and `usb` high on USB power.
OPTIONAL_ROLES = {
    "ankle": ("button", "usb"),
    "hips": ("button", "usb"),
    "walker": ("button", "usb", "leg2_clock", "leg3_clock", "leg4_clock"),
}
ANALOG_ROLES = ("battery", "left_hip", "right_hip", "ecg")


class Wiring:
    def __init__(
        self, name: str, pins: dict[str, int], digital: tuple[int, ...], analog: tuple[int, ...], fat: bool = False
    ) -> None:
        """`digital` and `analog` are the pins that a role may be moved to; `fat` is the kind of file system.

        A board that switches itself off unless a pin is kept high names that pin `hold`.
        """
        self.name = name
        self.pins = pins
        self.digital = digital
        self.analog = analog
        self.fat = fat
