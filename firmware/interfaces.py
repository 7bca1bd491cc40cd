"""What the firmware is handed. Real boards and the simulator subclass these."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from firmware.main import Firmware
    from firmware.storage import Storage


class Sensor:
    """An instrument's samples, with the time of each."""

    overruns = 0
    resting = False
    """True while silence is no fault, as when a simulator has nothing to play."""

    def start(self) -> None:
        """Raises OSError if the sensor does not answer. It is called again to retry."""

    def read(self, values: "array[int]") -> int:
        """Fills `values` and returns the tick at which they were taken, or -1 if no sample is ready."""
        raise NotImplementedError


class Imu:
    """A chip that queues gyro and accelerometer samples at its own pace."""

    period_us = 10_000
    overruns = 0

    def start(self) -> None:
        """Checks the chip's identity and sets it going. Raises OSError if it does not answer."""

    def read(self, values: "array[int]") -> int:
        """Fills gyro x, y, z (0.1 deg/s) and acceleration x, y, z (mg).

        Returns how many samples wait behind this one, or -1 if none was ready.
        """
        raise NotImplementedError


class Link:
    """Carries whole frames, and never waits."""

    frame_bytes = 20
    """The largest frame that `send` takes."""
    wired = False
    connection = 0
    """Changes whenever a laptop comes or goes."""

    def receive(self) -> "bytes | None":
        """The next frame from a laptop that may command this board."""
        raise NotImplementedError

    def send(self, frame: bytes) -> bool:
        """False if the link is busy and the frame should be offered again."""
        raise NotImplementedError


class Board:
    name = ""
    simulated = False
    storage: "Storage"
    pairing: "Any" = None
    """Holds the pairing code, on a board with a radio."""

    def boot_id(self) -> str:
        """Tells one power-on from another."""
        from binascii import hexlify
        from os import urandom

        return hexlify(urandom(4)).decode()

    def unique_id(self) -> str:
        raise NotImplementedError

    def ticks_ms(self) -> int:
        raise NotImplementedError

    def sleep_ms(self, ms: int) -> None:
        raise NotImplementedError

    def set_motor(self, level_pct: int) -> None:
        raise NotImplementedError

    def battery_pct(self) -> "int | None":
        """None where the battery is not measured."""
        return None

    def open_links(self, firmware: "Firmware") -> "list[Link]":
        raise NotImplementedError

    def warnings(self) -> "list[str]":
        """Sentences about parts that did not start."""
        return []

    def start_watchdog(self) -> None:
        pass

    def feed_watchdog(self) -> None:
        pass

    def release_watchdog(self) -> None:
        """Gives someone at the REPL as much time as the port allows."""

    def reset(self) -> None:
        raise NotImplementedError

    def collect_garbage(self) -> None:
        """Called at moments when a pause delays no cue."""
        import gc

        gc.collect()

    def open_sensor(self, instrument: "Any") -> Sensor:
        sensor: Sensor = instrument.open_sensor(self)
        return sensor

    # What instruments build their sensors from. Each raises OSError if the part is absent or not wired.

    def imu(self) -> Imu:
        raise NotImplementedError

    def analog(self, role: str) -> "Any":
        raise NotImplementedError

    def pin(self, role: str, output: bool) -> "Any":
        raise NotImplementedError

    def i2c(self) -> "Any":
        raise NotImplementedError
