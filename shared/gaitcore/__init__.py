"""Streaming detectors and wire formats, the same on MicroPython and CPython: no I/O, no numpy, no clock."""


def const(value: int) -> int:
    """MicroPython's compiler puts the value of `_NAME = const(...)` where it is used, which saves memory and time."""
    return value
