"""A potentiometer on an analog pin, read in short bursts to quieten the converter."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BURST = 10


class Potentiometer:
    def __init__(self, analog: "Any") -> None:
        self._read_u16 = analog.read_u16
        self._burst = [0] * _BURST
        self.scatter = 0
        """The range of the last burst, without its two extremes. It is wide when the wiper's wire is open."""

    def read(self) -> int:
        """The burst's mean, 0 to 65535. Its highest and lowest readings are dropped, as the radio causes spikes."""
        burst = self._burst
        for index in range(_BURST):
            burst[index] = self._read_u16()
        burst.sort()
        self.scatter = burst[-2] - burst[1]
        total = 0
        for index in range(1, _BURST - 1):
            total += burst[index]
        return total // (_BURST - 2)
