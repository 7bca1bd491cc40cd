"""The charge of one lithium-polymer cell, from its voltage behind a divider of two equal resistors."""

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import ADC

# A typical cell at rest: (millivolts, percent).
_CURVE = ((3300, 0), (3600, 5), (3700, 12), (3750, 25), (3800, 42), (3850, 55), (3950, 70), (4050, 83), (4200, 100))
# Outside these no cell is connected: the board runs from USB.
_LOWEST_MV = const(2700)
_HIGHEST_MV = const(4600)
_DIVIDER = const(2)
_REFERENCE_MV = const(3300)
_READINGS = const(8)


def percent_of(cell_mv: int) -> "int | None":
    if not _LOWEST_MV <= cell_mv <= _HIGHEST_MV:
        return None
    for index in range(1, len(_CURVE)):
        low_mv, low_pct = _CURVE[index - 1]
        high_mv, high_pct = _CURVE[index]
        if cell_mv < high_mv:
            return max(0, low_pct + (cell_mv - low_mv) * (high_pct - low_pct) // (high_mv - low_mv))
    return 100


class Battery:
    def __init__(self, adc: "ADC") -> None:
        self._adc = adc
        self._calibrated = hasattr(adc, "read_uv")  # ESP32 corrects its converter with factory data.

    def percent(self) -> "int | None":
        adc, total_mv = self._adc, 0
        try:
            for _ in range(_READINGS):
                total_mv += adc.read_uv() // 1000 if self._calibrated else adc.read_u16() * _REFERENCE_MV >> 16
        except OSError:  # The converter is busy, or the chip has no calibration.
            return None
        return percent_of(total_mv * _DIVIDER // _READINGS)
