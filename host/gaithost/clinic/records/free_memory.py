"""Linux's C library keeps what a program has freed: hundreds of MB after a long session, unless it is told not to."""

import ctypes
import sys

_MOST_ARENAS = -8  # M_ARENA_MAX in malloc.h


def share_between_threads() -> None:
    """Otherwise each thread keeps a store of its own, which cannot be given back. Call it before threads start."""
    _call("mallopt", _MOST_ARENAS, 1)


def give_back() -> None:
    _call("malloc_trim", 0)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
