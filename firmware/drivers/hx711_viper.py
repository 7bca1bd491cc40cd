"""The bit work of reading HX711s. `gaithost flash` compiles these functions to machine code where it can.

They must mean the same as plain Python and as viper: whole numbers within 31 bits, `int` around whatever an object
gives, and no negative number read from a pointer. So a word is a count plus 2^23, and 0 stands for none.
"""

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    ptr32 = array[int]
else:
    ptr32 = None

_MIDDLE = const(0x800000)
_HIGHEST = const(0xFFFFFF)
_NO_COUNT = const(-0x1000000)
_MOST_SPOILT = const(2)
# Each chip's places in `state`.
_WORD = const(0)
_LAST = const(1)
_BEFORE_LAST = const(2)
_SPOILT = const(3)
_TARGET = const(4)
_PLACES = const(5)


def ready_chips(data: "Any") -> int:
    """A bit for each data line that is low."""
    ready = 0
    for chip in range(int(len(data))):  # noqa: RUF046
        if not int(data[chip]()):
            ready |= 1 << chip
    return ready


def shift_in(clock: "Any", data: "Any", state: ptr32) -> None:
    chips = int(len(data))  # noqa: RUF046
    for chip in range(chips):
        state[_PLACES * chip] = 0
    for _ in range(24):
        clock(1)
        clock(0)
        for chip in range(chips):
            state[_PLACES * chip] = state[_PLACES * chip] << 1 | int(data[chip]())
    clock(1)  # One more keeps gain 128, and lets the data lines go high.
    clock(0)


def take_words(state: ptr32, chips: int, ready: int, spoilt: int, counts: ptr32) -> None:
    """Each chip's count becomes the median of its last three words, so that no single bad one gets through."""
    for chip in range(chips):
        at = _PLACES * chip
        last = state[at + _LAST]
        word = state[at + _WORD] ^ _MIDDLE if ready >> chip & 1 else 0
        if not spoilt >> chip & 1:
            state[at + _SPOILT] = 0
        elif state[at + _SPOILT] < _MOST_SPOILT:
            state[at + _SPOILT] = state[at + _SPOILT] + 1
            word = last
        else:
            word = 0
        low = word if word < last else last
        high = word + last - low
        median = state[at + _BEFORE_LAST]
        if median < low:
            median = low
        elif median > high:
            median = high
        state[at + _BEFORE_LAST] = last
        state[at + _LAST] = word
        if median == 0 or median == _HIGHEST:  # The end of the range is a broken wire, not a weight.
            counts[state[at + _TARGET]] = _NO_COUNT
        else:
            counts[state[at + _TARGET]] = median - _MIDDLE
