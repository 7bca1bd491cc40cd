"""The hand grips' ECG, from an AD8232 front end with a gain of 1000 around half the supply."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import ADC

_FULL_SCALE_UV = 3300  # At the grips. Boards differ by a few percent, which does not matter to a beat.


class GripEcg:
    def __init__(self, adc: "ADC") -> None:
        self._adc = adc

    def microvolts(self) -> int:
        """The mean of two conversions, as these converters are noisy."""
        return ((self._adc.read_u16() + self._adc.read_u16() - 65536) * _FULL_SCALE_UV) >> 17
