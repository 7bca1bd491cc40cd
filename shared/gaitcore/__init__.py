"""Streaming detectors and wire formats, the same on MicroPython and CPython: no I/O, no numpy, no clock."""
