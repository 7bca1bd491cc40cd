"""What the firmware is handed. Real boards and the simulator subclass these.

What every subclass must supply is declared for the type checker only, and so takes no memory on a board.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable
    from typing import Any, Protocol

    from firmware.storage import Storage

    class Gauge(Protocol):
        battery_pct: int | None

    class SensorOwner(Protocol):
        def open_sensor(self, board: "Board") -> "Sensor": ...

    class ClockChip(Protocol):
        def read(self) -> int | None: ...
        def write(self, unix_s: int) -> bool: ...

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

    def stop(self) -> None:
        """Switches off what draws current, until `start`."""

    def wait_ms(self, now: int) -> int:
        """How long the board may sleep before it reads again."""
        return 2

    def doze(self, is_still: "Callable[[array[int]], bool] | None") -> None:
        """Allows the sensor to give only a few samples a second, until one is not still. None ends that."""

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

        def stop(self) -> None: ...
        def empty_queue(self) -> None: ...

        def read_newest(self, values: "array[int]") -> None:
            """Leaves the queue as it is."""

        def read(self, values: "array[int]", recount: bool = True) -> int:
            """Fills gyro x, y, z (0.1 deg/s) and acceleration x, y, z (mg).

            Returns how many samples wait behind this one, or -1 if none was ready. Without `recount`, only those
            that the chip held at the last count.
            """


class Link:
    """Carries whole frames, and never waits."""

    frame_bytes = 20
    """The largest frame that `send` takes."""
    wired = False
    connection = 0
    """Changes whenever a laptop comes or goes."""
    connected = False
    """True while a laptop holds the radio, or is heard on the cable."""

    def set_awake(self, awake: bool) -> None:
        """Switches a radio on or off."""

    if TYPE_CHECKING:

        def receive(self) -> "bytes | None":
            """The next frame from a laptop that may command this board."""

        def send(self, frame: bytes) -> bool:
            """False if the link is busy and the frame should be offered again."""


class Board:
    name = ""
    simulated = False
    woke_from_deep_sleep = False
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

    def wait(self, ms: int, unattended: bool) -> None:
        """Waits about so long at little cost. Where `unattended`, the links and the motor may stand still meanwhile."""
        if ms > 0:
            self.sleep_ms(ms)

    def sleep_deeply(self, ms: int) -> None:
        """Either returns within so long, or restarts the board with `woke_from_deep_sleep` set."""
        self.sleep_ms(ms)

    def slow_down(self, slow: bool) -> None:
        """Lowers the processor's clock, or puts it back."""

    def has_usb_power(self) -> bool:
        """False also where it cannot be known."""
        return False

    def button_is_pressed(self) -> bool:
        return False

    def clock_chip(self) -> "ClockChip | None":
        return None

    def keep(self, note: "list[Any]") -> None:
        """Keeps a note through a restart, but not through a loss of power."""

    def kept(self) -> "tuple[list[Any], int] | None":
        """The note from before the restart, and its age in ms."""
        return None

    def give_up_radio(self) -> None:
        """The firmware ran out of memory. Until it is next switched on, the board starts without its radio."""

    def about(self) -> "dict[str, Any]":
        """What the board tells `gaithost device check` about itself."""
        return {"interpreter": "a computer", "free_heap_bytes": None, "system_free_bytes": None}

    def start_watchdog(self) -> None:
        pass

    def feed_watchdog(self) -> None:
        pass

    def release_watchdog(self) -> None:
        """Gives someone at the REPL as much time as the port allows."""
