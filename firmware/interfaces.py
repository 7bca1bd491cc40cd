"""What the firmware is handed. Real boards and the simulator subclass these.

What every subclass must supply is declared for the type checker only, and so takes no memory on a board.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any, Protocol

    from firmware.storage import Storage

    class Gauge(Protocol):
        battery_pct: int | None

    class SensorOwner(Protocol):
        def open_sensor(self, board: "Board") -> "Sensor": ...

    class Stream(Protocol):
        """Where samples and rows go while a laptop watches."""

        server: Any

        def add_sample(self, tick: int, index: int, sample: array[int]) -> None: ...
        def add_row(self, table: int, tick: int, values: array[int], columns: int) -> None: ...


class Sensor:
    """An instrument's samples, with the time of each."""

    overruns = 0
    may_lack_channels = False
    """True for a played recording. A chip always gives all of its channels."""
    resting = False
    """True while silence is no fault, as when a simulator has nothing to play."""

    def start(self) -> None:
        """Raises OSError if the sensor does not answer. It is called again to retry."""

    if TYPE_CHECKING:

        def read(self, values: "array[int]") -> int:
            """Fills `values` and returns the tick at which they were taken, or -1 if no sample is ready."""


class Imu:
    """A chip that queues gyro and accelerometer samples at its own pace."""

    period_us = 10_000
    overruns = 0

    if TYPE_CHECKING:

        def start(self) -> None:
            """Checks the chip's identity and sets it going. Raises OSError if it does not answer."""

        def read(self, values: "array[int]") -> int:
            """Fills gyro x, y, z (0.1 deg/s) and acceleration x, y, z (mg).

            Returns how many samples wait behind this one, or -1 if none was ready.
            """


class Link:
    """Carries whole frames, and never waits."""

    frame_bytes = 20
    """The largest frame that `send` takes."""
    wired = False
    connection = 0
    """Changes whenever a laptop comes or goes."""

    if TYPE_CHECKING:

        def receive(self) -> "bytes | None":
            """The next frame from a laptop that may command this board."""

        def send(self, frame: bytes) -> bool:
            """False if the link is busy and the frame should be offered again."""


class Board:
    name = ""
    simulated = False
    storage: "Storage"
    pairing: "Any" = None
    """Holds the pairing code, on a board with a radio."""

    if TYPE_CHECKING:

        def unique_id(self) -> str: ...
        def ticks_ms(self) -> int: ...
        def sleep_ms(self, ms: int) -> None: ...
        def set_motor(self, level_pct: int) -> None: ...
        def open_links(self, gauge: "Gauge") -> "list[Link]": ...
        def reset(self) -> None: ...

        def boot_id(self) -> str:
            """Tells one power-on from another."""

        def battery_pct(self) -> "int | None":
            """None where the battery is not measured."""

        def collect_garbage(self) -> None:
            """Called at moments when a pause delays no cue."""

        def open_sensor(self, instrument: "SensorOwner") -> Sensor: ...

        # What instruments build their sensors from. Each raises OSError if the part is absent or not wired.
        def imu(self) -> Imu: ...
        def analog(self, role: str) -> "Any": ...
        def pin(self, role: str, output: bool) -> "Any": ...
        def i2c(self) -> "Any": ...

    def warnings(self) -> "list[str]":
        """Sentences about parts that did not start."""
        return []

    def start_watchdog(self) -> None:
        pass

    def feed_watchdog(self) -> None:
        pass

    def release_watchdog(self) -> None:
        """Gives someone at the REPL as much time as the port allows."""
