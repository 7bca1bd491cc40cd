"""Gathers the walker's cells, IMU, magnetometer and ECG into rows, about 100 a second."""

from array import array

from firmware.drivers.hx711 import NO_COUNT, Hx711
from firmware.drivers.imu_sensor import ImuSensor
from firmware.instruments.walker.grip_ecg import GripEcg
from firmware.instruments.walker.lis3mdl import Lis3mdl
from firmware.interfaces import Sensor
from gaitcore import const
from gaitcore.log import MISSING
from gaitcore.ticks import ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.interfaces import Board

# A row's places after the four cells' counts.
GYRO = 4
MAGNETOMETER = 10
ECG = 13
PLACES = 14
UNREAD = NO_COUNT - 1
"""In the first cell's place: none of the cells was read at this row's time."""

_PERIOD_MS = const(10)
_LATE_MS = const(25)
_IMU_SILENT_MS = const(200)
_RETRY_MS = const(10_000)
_COMPASS_EVERY_MS = const(50)
_NO_FIELD = array("h", [MISSING] * 3)


class WalkerSensor(Sensor):
    """The IMU's queue sets the pace, or else the clock does. Only the cells are needed; the rest may be absent."""

    def __init__(self, board: "Board") -> None:
        self.overruns = 0
        self._board = board
        self._counts = array("i", [NO_COUNT] * 4)
        self._banks = _open_cells(board, self._counts)
        self._motion = array("h", [0] * 6)
        self._imu: ImuSensor | None = None
        self._compass: Lis3mdl | None = None
        self._ecg: GripEcg | None = None
        self._field = _NO_FIELD
        self._retries = False
        self._tick = self._compass_at = self._tried_at = board.ticks_ms()

    def start(self) -> None:
        self._tick = self._board.ticks_ms()
        try:
            self._ecg = GripEcg(self._board.analog("ecg"))
        except OSError:
            self._ecg = None
        self._open_chips()

    def wait_ms(self, now: int) -> int:
        return self._imu.wait_ms(now) if self._imu else _PERIOD_MS - ticks_diff(now, self._tick)

    def read(self, values: "array[int]") -> int:
        now = self._board.ticks_ms()
        tick = self._next_tick(now)
        if tick < 0:
            return -1
        self._tick = tick
        for index in range(len(self._banks)):
            self._banks[index].poll(now)
        self._tend_chips(now)
        self._copy_latest(values)
        # Only the IMU has a queue. A row that waited out a flash write gets no values from the other sensors.
        if ticks_diff(now, tick) < _LATE_MS:
            values[ECG] = self._ecg.microvolts() if self._ecg else MISSING
        else:
            values[0] = UNREAD
            values[ECG] = MISSING
        return tick

    def _copy_latest(self, values: "array[int]") -> None:
        for place in range(4):
            values[place] = self._counts[place]
        for place in range(6):
            values[GYRO + place] = self._motion[place] if self._imu else MISSING
        for place in range(3):
            values[MAGNETOMETER + place] = self._field[place]

    def _next_tick(self, now: int) -> int:
        if self._imu:
            self.overruns = self._imu.overruns
            tick = self._read_imu(self._imu)
            if tick >= 0:
                return tick if ticks_diff(tick, self._tick) > 0 else ticks_add(self._tick, 1)
            if ticks_diff(now, self._tick) < _IMU_SILENT_MS or ticks_diff(now, self._tried_at) < _IMU_SILENT_MS:
                return -1
            self._imu = None
            self._retries = True
        return now if ticks_diff(now, self._tick) >= _PERIOD_MS else -1

    def _read_imu(self, imu: ImuSensor) -> int:
        try:
            return imu.read(self._motion)
        except OSError:
            self._imu = None
            self._retries = True
            return -1

    def _tend_chips(self, now: int) -> None:
        if ticks_diff(now, self._tried_at) >= _RETRY_MS:
            self._tried_at = now
            if self._retries:
                self._open_chips()
        if self._compass and ticks_diff(now, self._compass_at) >= _COMPASS_EVERY_MS:
            self._compass_at = now
            self._read_compass(self._compass)

    def _read_compass(self, compass: Lis3mdl) -> None:
        try:
            if compass.poll():
                self._field = compass.field
        except OSError:
            self._compass = None
            self._field = _NO_FIELD
            self._retries = True

    def _open_chips(self) -> None:
        """A chip that was never there is not looked for again; one that drops out is."""
        self._tried_at = self._compass_at = self._board.ticks_ms()
        try:
            if not self._imu:
                imu = ImuSensor(self._board)
                imu.start()
                self._imu = imu
        except OSError:
            pass
        try:
            if not self._compass:
                self._compass = Lis3mdl(self._board.i2c())
        except OSError:
            pass


def _open_cells(board: "Board", counts: "array[int]") -> "list[Hx711]":
    """A cell with no clock line of its own shares the first one's."""
    shared = {0: board.pin("leg1_data", False)}
    banks = []
    for place in range(1, 4):
        data = board.pin("leg%d_data" % (place + 1), False)
        try:
            banks.append(Hx711(board.pin("leg%d_clock" % (place + 1), True), {place: data}, counts))
        except OSError:
            shared[place] = data
    return banks + [Hx711(board.pin("cells_clock", True), shared, counts)]
