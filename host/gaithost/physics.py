"""Constants of nature."""

GRAVITY_M_S2 = 9.80665
"""Standard gravity, and so also the newtons that a kilogram weighs."""
