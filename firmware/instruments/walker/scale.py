"""Turns the four cells' counts into gross forces, and calibrates them."""

from array import array

from firmware.drivers.hx711 import NO_COUNT
from gaitcore import const
from gaitcore.log import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NOMINAL_COUNTS_PER_N = 10_945.0  # A 20 kg cell of 1 mV/V, at gain 128.
_FEWEST_COUNTS_PER_N = const(100)
_MOST_COUNTS_PER_N = const(200_000)
_STEADY_DN = const(20)
_STEADY_MS = const(1000)

SETTINGS: "dict[str, tuple[Any, ...]]" = {"tared": (0, 0, 1)}
for _leg in "1234":
    SETTINGS["leg" + _leg + "_rest"] = (0, -(1 << 23), 1 << 23)
    SETTINGS["leg" + _leg + "_per_n"] = (NOMINAL_COUNTS_PER_N, -_MOST_COUNTS_PER_N, _MOST_COUNTS_PER_N)


class Scale:
    """`legN_rest` is a cell's count under the frame alone, and `legN_per_n` its counts a newton."""

    def __init__(self) -> None:
        self.silent_leg = 0
        """A leg whose converter does not answer, or 0."""
        self._zero = array("i", [0] * 4)
        self._per_1600_mn = array("i", [1] * 4)
        self._mean = array("i", [0] * 4)
        self._anchor = array("i", [0] * 4)
        self._steady_counts = array("i", [0] * 4)
        self._steady_ms = 0
        self._settings: dict[str, Any] = {}

    def configure(self, settings: "dict[str, Any]", frame_dn: int) -> None:
        self._settings = settings
        for cell in range(4):
            per_n = self._per_n(cell)
            self._per_1600_mn[cell] = round(1.6 * per_n)
            self._steady_counts[cell] = _STEADY_DN * abs(self._per_1600_mn[cell]) // 16
            self._zero[cell] = settings[_name(cell, "rest")] - round(per_n * frame_dn / 40)

    def convert(self, dt_ms: int, counts: "array[int]", forces_dn: "array[int]") -> None:
        self.silent_leg = 0
        if self._steady_ms < _STEADY_MS:
            self._steady_ms += dt_ms
        for cell in range(4):
            forces_dn[cell] = self._force_dn(cell, counts[cell])

    def follow_zero(self, counts: "array[int]") -> None:
        """Call it in flight, when the cells carry nothing: it takes out their drift over a few steps."""
        for cell in range(4):
            self._zero[cell] += (counts[cell] - self._zero[cell] + 128) >> 8

    def tare(self) -> "dict[str, Any]":
        self._require_steady()
        changes: dict[str, Any] = {_name(cell, "rest"): self._mean[cell] for cell in range(4)}
        changes["tared"] = 1
        return changes

    def weigh(self, weight_n: float, leg: int) -> "dict[str, Any]":
        """With the weight over one leg, that cell accounts for what the others do not. With leg 0, all are scaled."""
        if not self._settings["tared"]:
            raise ValueError("Tare the walker first, with nothing on it.")
        self._require_steady()
        counts = [self._mean[cell] - self._settings[_name(cell, "rest")] for cell in range(4)]
        shares_n = [abs(counts[cell] / self._per_n(cell)) for cell in range(4)]
        if leg:
            cells = [leg - 1]
            weight_n -= sum(shares_n) - shares_n[leg - 1]
            felt_n = shares_n[leg - 1]
            if felt_n < 0.5 * sum(shares_n) or weight_n <= 0:
                raise ValueError("Most of the weight must be over leg %d. Move it, and check its kg." % leg)
        else:
            cells = [0, 1, 2, 3]
            felt_n = sum(shares_n)
            if min(shares_n) < 0.05 * felt_n:
                raise ValueError("Not every leg feels the weight. Put it in the middle, and check the cells' wires.")
        changes = {}
        for cell in cells:
            per_n = abs(self._per_n(cell)) * felt_n / weight_n
            if not _FEWEST_COUNTS_PER_N <= per_n <= _MOST_COUNTS_PER_N:
                raise ValueError("The cells do not read anything like that weight. Put it on, and check its kg.")
            changes[_name(cell, "per_n")] = per_n if counts[cell] > 0 else -per_n  # A cell may be wired backwards.
        return changes

    def _force_dn(self, cell: int, count: int) -> int:
        if count == NO_COUNT:
            self.silent_leg = cell + 1
            return MISSING
        if not -self._steady_counts[cell] <= count - self._anchor[cell] <= self._steady_counts[cell]:
            self._anchor[cell] = self._mean[cell] = count
            self._steady_ms = 0
        self._mean[cell] += (count - self._mean[cell] + 16) >> 5
        scale = self._per_1600_mn[cell]
        force_dn = (16 * (count - self._zero[cell]) + scale // 2) // scale
        return force_dn if -32767 <= force_dn <= 32767 else 32767 if force_dn > 0 else -32767

    def _per_n(self, cell: int) -> float:
        per_n: float = self._settings[_name(cell, "per_n")]
        return per_n if abs(per_n) >= _FEWEST_COUNTS_PER_N else NOMINAL_COUNTS_PER_N

    def _require_steady(self) -> None:
        if self.silent_leg:
            raise ValueError("The cell of leg %d does not answer. Check its wires." % self.silent_leg)
        if self._steady_ms < _STEADY_MS:
            raise ValueError("The walker is not still. Let go of it, wait a second and try again.")


def _name(cell: int, what: str) -> str:
    return "leg%d_%s" % (cell + 1, what)
