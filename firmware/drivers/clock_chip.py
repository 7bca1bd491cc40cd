"""An optional DS3231 or PCF8563 (also sold as BM8563), whose own cell carries the date. It is set to UTC."""

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_DS3231 = const(0x68)
_DS3231_STATUS = const(0x0F)
_DS3231_REGISTERS = const(19)
_PCF8563 = const(0x51)
_PCF8563_SECONDS = const(2)
_STOPPED = const(0x80)  # In the DS3231's status and in the PCF8563's seconds: its time is not to be believed.
_YEAR_2000_S = 946_684_800
_CENTURY_DAYS = const(36_525)
_DAY_S = const(86_400)


class ClockChip:
    def __init__(self, bus: "I2C") -> None:
        """Raises OSError if there is none."""
        self._bus = bus
        self._is_ds3231 = self._finds_ds3231()
        if not self._is_ds3231:
            self._get(_PCF8563, 0, 1)

    def read(self) -> "int | None":
        """Unix time in seconds. None if the chip has stopped since it was set, or does not answer."""
        try:
            if self._is_ds3231:
                data = self._get(_DS3231, 0, _DS3231_STATUS + 1)
                stopped, day = data[_DS3231_STATUS], data[4]
            else:
                data = self._get(_PCF8563, _PCF8563_SECONDS, 7)
                stopped, day = data[0], data[3]
        except OSError:
            return None
        year, month, day = _number(data[6]), _number(data[5] & 0x1F), _number(day & 0x3F)
        hour, minute, second = _number(data[2] & 0x3F), _number(data[1] & 0x7F), _number(data[0] & 0x7F)
        if stopped & _STOPPED or not (1 <= month <= 12 and 1 <= day <= 31 and year < 100 and hour < 24):
            return None
        return _YEAR_2000_S + (_days_before(year, month) + day - 1) * _DAY_S + hour * 3600 + minute * 60 + second

    def write(self, unix_s: int) -> bool:
        """False if the chip does not answer, or the date is not of this century."""
        days, second = divmod(unix_s - _YEAR_2000_S, _DAY_S)
        if not 0 <= days < _CENTURY_DAYS:
            return False
        year = 4 * days // 1461
        month = max([month for month in range(1, 13) if _days_before(year, month) <= days])
        day, weekday = days - _days_before(year, month) + 1, (days + 6) % 7
        middle = [weekday + 1, day] if self._is_ds3231 else [day, weekday]
        fields = [second % 60, second // 60 % 60, second // 3600] + middle + [month, year]
        data = bytes([number // 10 << 4 | number % 10 for number in fields])
        try:
            if self._is_ds3231:  # Its control and status registers: run on the cell, and clear the stop flag.
                self._bus.writeto_mem(_DS3231, 0, data)
                self._bus.writeto_mem(_DS3231, _DS3231_STATUS - 1, b"\x1c\x00")
            else:
                self._bus.writeto_mem(_PCF8563, 0, b"\x00")
                self._bus.writeto_mem(_PCF8563, _PCF8563_SECONDS, data)
        except OSError:
            return False
        return True

    def _finds_ds3231(self) -> bool:
        """An MPU-6050 may have its address. Only the clock starts again at its first register after the last."""
        try:
            data = self._get(_DS3231, 0, _DS3231_REGISTERS + 7)
        except OSError:
            return False
        return data[2:7] == data[_DS3231_REGISTERS + 2 :] and 1 <= data[5] & 0x1F <= 0x12 and 1 <= data[4] <= 0x31

    def _get(self, address: int, register: int, count: int) -> bytearray:
        data = bytearray(count)
        self._bus.readfrom_mem_into(address, register, data)
        return data


def _number(digits: int) -> int:
    return (digits >> 4) * 10 + (digits & 15)


def _days_before(year: int, month: int) -> int:
    """From the start of 2000 to the start of a month, with the year counted from 2000."""
    days = 365 * year + (year + 3) // 4 + (367 * month - 362) // 12
    return days if month < 3 else days - (2 if year % 4 else 1)
