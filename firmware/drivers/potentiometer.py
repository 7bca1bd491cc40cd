"""A potentiometer on an analog pin, read in short bursts to quieten the converter."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BURST = 10


class Potentiometer:
    def __init__(self, analog: "Any") -> None:
        self._read_u16 = analog.read_u16
        self.scatter = 0
        """The range of the last burst, without its two extremes. It is wide when the wiper's wire is open."""

    def read(self) -> int:
        """The burst's mean, 0 to 65535. Its highest and lowest readings are dropped, as the radio causes spikes."""
        total = highest = second_highest = 0
        lowest = second_lowest = 65_535
        for _ in range(_BURST):
            counts = self._read_u16()
            total += counts
            second_highest, highest = max(second_highest, min(counts, highest)), max(highest, counts)
            second_lowest, lowest = min(second_lowest, max(counts, lowest)), min(lowest, counts)
        self.scatter = second_highest - second_lowest
        return (total - highest - lowest) // (_BURST - 2)
