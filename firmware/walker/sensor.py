"""Gathers the walker's cells, IMU, magnetometer and ECG into rows, about 100 a second."""

from array import array

from firmware.drivers.grip_ecg import GripEcg
from firmware.drivers.hx711 import NO_COUNT, Hx711
from firmware.drivers.lis3mdl import Lis3mdl
from firmware.imu_sensor import ImuSensor
from firmware.interfaces import Sensor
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

_PERIOD_MS = 10
_LATE_MS = 25
_IMU_SILENT_MS = 200
_RETRY_MS = 10_000
_COMPASS_EVERY_MS = 50
_CELLS_STALE_MS = 250


class WalkerSensor(Sensor):
    """The IMU's queue sets the pace, or else the clock does. Only the cells are needed; the rest may be absent."""

    def __init__(self, board: "Board") -> None:
        self._board = board
        data = tuple([board.pin("leg%d_data" % leg, False) for leg in range(1, 5)])
        self._cells = Hx711(board.pin("cells_clock", True), data)
        self._motion = array("h", [0] * 6)
        self._imu: ImuSensor | None = None
        self._compass: Lis3mdl | None = None
        self._ecg: GripEcg | None = None
        self._compass_ready = False
        self._retries = False
        self._tick = self._cells_at = self._compass_at = self._tried_at = board.ticks_ms()

    def start(self) -> None:
        self._tick = self._board.ticks_ms()
        try:
            self._ecg = GripEcg(self._board.analog("ecg"))
        except OSError:
            self._ecg = None
        self._open_chips()

    def read(self, values: "array[int]") -> int:
        now = self._board.ticks_ms()
        if self._cells.poll(now):
            self._cells_at = now
        tick = self._next_tick(now)
        if tick < 0:
            return -1
        self._tick = tick
        fresh = ticks_diff(now, self._cells_at) < _CELLS_STALE_MS
        for cell in range(4):
            values[cell] = self._cells.counts[cell] if fresh else NO_COUNT
        for place in range(6):
            values[GYRO + place] = self._motion[place] if self._imu else MISSING
        self._read_compass(now, values)
        # The ECG has no queue: for a row that waited out a flash write, its moment has passed.
        values[ECG] = self._ecg.microvolts() if self._ecg and ticks_diff(now, tick) < _LATE_MS else MISSING
        return tick

    def _next_tick(self, now: int) -> int:
        imu = self._imu
        if imu:
            try:
                tick = imu.read(self._motion)
                if tick >= 0:
                    self.overruns = imu.overruns
                    return tick if ticks_diff(tick, self._tick) > 0 else ticks_add(self._tick, 1)
                if min(ticks_diff(now, self._tick), ticks_diff(now, self._tried_at)) < _IMU_SILENT_MS:
                    return -1
            except OSError:
                pass
            self._imu = None
            self._retries = True
        if ticks_diff(now, self._tick) < _PERIOD_MS:
            return -1
        return now

    def _read_compass(self, now: int, values: "array[int]") -> None:
        if ticks_diff(now, self._tried_at) >= _RETRY_MS:
            self._tried_at = now
            if self._retries:
                self._open_chips()
        compass = self._compass
        if compass and ticks_diff(now, self._compass_at) >= _COMPASS_EVERY_MS:
            self._compass_at = now
            try:
                self._compass_ready = compass.poll() or self._compass_ready
            except OSError:
                self._compass = compass = None
                self._retries = True
        for axis in range(3):
            values[MAGNETOMETER + axis] = compass.field[axis] if compass and self._compass_ready else MISSING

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
                self._compass_ready = False
                self._compass = Lis3mdl(self._board.i2c())
        except OSError:
            pass
