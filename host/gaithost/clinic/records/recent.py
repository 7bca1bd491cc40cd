"""What was used last, up to a number of bytes."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np


class Recent:
    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self._kept: OrderedDict[Hashable, tuple[Any, dict[int, int]]] = OrderedDict()
        self._lock = threading.RLock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._kept:
                return None
            self._kept.move_to_end(key)
            return self._kept[key][0]

    def put(self, key: Hashable, value: object) -> None:
        sizes = _sizes(value)
        with self._lock:
            self._kept.pop(key, None)
            if sum(sizes.values()) <= self.most_bytes:
                self._kept[key] = value, sizes
                while self.size_bytes() > self.most_bytes:
                    self._kept.popitem(last=False)

    def forget(self, is_unwanted: Callable[[Any], bool] = lambda _: True) -> None:
        with self._lock:
            self._kept = OrderedDict((key, kept) for key, kept in self._kept.items() if not is_unwanted(key))

    def size_bytes(self) -> int:
        """Memory that two values share counts once."""
        with self._lock:
            return sum({place: size for _, sizes in self._kept.values() for place, size in sizes.items()}.values())


def _sizes(value: object) -> dict[int, int]:
    """The bytes of each array's memory by its id, and those of all other objects together under the value's own."""
    sizes, seen, waiting = {id(value): 0}, set(), [value]
    while waiting:
        part = waiting.pop()
        while isinstance(part, np.ndarray) and isinstance(part.base, np.ndarray):
            part = part.base  # A slice keeps the whole array alive.
        if id(part) in seen or callable(part):
            continue
        seen.add(id(part))
        if isinstance(part, np.ndarray):
            sizes[id(part)] = part.nbytes
            continue
        sizes[id(value)] += sys.getsizeof(part)
        if isinstance(part, Mapping):
            waiting += part.values()
        elif isinstance(part, list | tuple):
            waiting += part
        elif hasattr(part, "__dict__"):
            waiting += vars(part).values()
    return sizes
