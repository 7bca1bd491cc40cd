"""Keeps a small heap in one piece while the firmware loads.

MicroPython collects only when the heap is full. By then what lasts lies scattered among the garbage of loading,
and no buffer fits between. CPython has neither the problem nor these calls.
"""

import gc

from gaitcore import const

_SMALL_HEAP_BYTES = const(256 * 1024)
_TIGHT_BYTES = const(24 * 1024)
_COLLECT_EVERY_BYTES = const(4096)


def start_loading() -> None:
    if hasattr(gc, "threshold") and gc.mem_free() < _SMALL_HEAP_BYTES:
        gc.threshold(_COLLECT_EVERY_BYTES)


def has_under(free_bytes: int) -> bool:
    if not hasattr(gc, "threshold") or gc.mem_free() >= _SMALL_HEAP_BYTES:
        return False
    gc.collect()
    return gc.mem_free() < free_bytes


def is_tight() -> bool:
    """Whether buffers should be kept small, at some cost in speed and flash wear."""
    return has_under(_TIGHT_BYTES)


def end_loading() -> None:
    """From here on the firmware collects at moments of its own choosing."""
    if hasattr(gc, "threshold"):
        gc.threshold(-1)
